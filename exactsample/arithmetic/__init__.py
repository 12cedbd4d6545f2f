"""Certified real arithmetic. Start at `interval` and `reals`; `rademacher` has the series for p(n)."""
