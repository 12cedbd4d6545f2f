"""Sources of bits, and the primitives through which every sampler makes its choices.

Start at `chooser`. `sources` reads the argument `rng`, and `batches` the other shared ones.
"""
