"""Checks a partition's certificate, by a second implementation of scheme 1 in docs/certificates.md.

It shares no code with the sampler, and takes p(n) and every other real number from Arb. Only `compiled`
calls the kernel, to toss many blocks quickly. Start at `checks`.
"""
