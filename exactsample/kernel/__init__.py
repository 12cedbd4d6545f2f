"""The compiled loops (`native`), and the plain-Python twin of their generator (`chacha`)."""
