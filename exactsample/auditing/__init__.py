"""Computes the law of a sampler by following every one of its decisions."""
