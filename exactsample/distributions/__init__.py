"""Exact laws on numbers.

Start at `classical`. Each of its laws is a `ratio_law`, whose `weights` get an `envelope` and are drawn under
a `staircase`. `family` has the records.
"""
