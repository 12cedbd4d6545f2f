"""Exact counts. Each function has the name and the arguments of its sampler."""

from exactsample.partitions.counts import count_partitions as partition

__all__ = ["partition"]
