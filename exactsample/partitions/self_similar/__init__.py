"""Uniform partitions without constraints, by the recursion of Arratia and DeSalvo.

Start at `levels`. `coins` defines a proposal, `proposal` tosses it in the kernel, and `merging` adds up the
levels. The two `keyed_` modules keep keys in place of heads, for streams. `odd_sizes` is the paper's other
recursion, and `distinct_and_odd` reaches those classes by bijections.
"""
