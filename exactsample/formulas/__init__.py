"""Formulas as trees. Start at `syntax`, which reads them from text or sympy, and then `evaluation`."""
