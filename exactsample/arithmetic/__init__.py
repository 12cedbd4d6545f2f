"""Certified real arithmetic: intervals, lazily refined reals and the series for p(n)."""
