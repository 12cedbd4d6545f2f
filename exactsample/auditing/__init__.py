"""Computes a sampler's law by following all its decisions. Start at `audit`, and then `enumerator`."""
