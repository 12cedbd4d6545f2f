"""Samples as files: how each kind is written, and how it is read back and checked."""
