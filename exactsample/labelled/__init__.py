"""Structures on the labelled points 0..n-1.

Start at `permutations`, `injections` or `set_sampler`. `set_partition` is a result type, and `family` has the
records. The others draw the sizes of blocks, or draw and count by the number of blocks or cycles.
"""
