"""Formulas as trees: reading them from text or sympy, and evaluating them exactly."""
