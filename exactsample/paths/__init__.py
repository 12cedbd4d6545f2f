"""Lattice paths and Fibonacci words.

Start at `words`, the shortest sampler, and then `samplers` and the `cycle_lemma`. `path` is the result type,
and `family` has the records.
"""
