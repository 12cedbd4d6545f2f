"""Integer partitions: the result type, the counts and the samplers."""
