"""Structures on the labelled points 0..n-1."""
