"""Writes the certificate of a partition's draw. The package `verifier` checks it."""
