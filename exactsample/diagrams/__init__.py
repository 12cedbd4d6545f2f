"""Young diagrams with more structure: plane partitions and cores.

Start at `plane_sampler` or `cores`. `plane_partition` is a result type, and `family` has the records.
"""
