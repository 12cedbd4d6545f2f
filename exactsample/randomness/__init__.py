"""Sources of bits, and the primitives through which every sampler makes its choices."""
