"""NumPy's interface to the exact laws. Start at `methods`; the others read its arguments as NumPy does."""
