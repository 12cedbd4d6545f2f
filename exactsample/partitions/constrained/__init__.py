"""Chooses and runs a route to a class of partitions.

Start at `named_methods`, and then `planner`, which picks the cheapest of the `routes`. Most of those that
reject are in `small_and_large`, which proposes independent `multiplicities` at the `saddle_point`.
"""
