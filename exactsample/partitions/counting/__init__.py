"""Counts the partitions in a class, and unranks them.

Start at `cheapest`, which picks among a table built `size_by_size`, the formulas for `boxes`, and the method
for `few_sizes`. `series` holds their tables.
"""
