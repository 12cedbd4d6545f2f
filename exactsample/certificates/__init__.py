"""Writes the certificate of a partition's draw, which `verifier` checks. Start at `writing`."""
