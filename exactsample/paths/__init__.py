"""Lattice paths, the trees that they spell, and Fibonacci words."""
