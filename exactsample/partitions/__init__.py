"""Integer partitions.

Start at `sampler`, the public call. Without constraints it goes to `self_similar/`, the headline method, and
with them to `constrained/`. `classes/` says what a constraint means, `counting/` counts, and `storage/`
writes files. `partition` is the result type, `stream` its form beyond memory, `numbers` p(n), and `family`
the record.
"""
