"""Independent variables that are conditioned on their sum, and compositions.

Start at `conditioned` or `compositions`. `selection` picks a method, and `family` has the records.
"""
