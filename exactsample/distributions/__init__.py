"""Exact laws on numbers."""
