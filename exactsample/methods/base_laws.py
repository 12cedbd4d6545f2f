"""How likely N copies of a base law are to add up to m, and the N at which that is greatest.

Sampling sum-constrained variables accepts with G(N)/G(peak). As with `ratios`, the lemmas are proved about
this text. See Bassino and Sportiello, "Linear-time exact sampling of sum-constrained random variables".
"""

BERNOULLI = ("G(N) = binomial(N, m) * b^m * (1 - b)^(N - m)", "peak = floor(m/b)")  # for N >= m

# The geometric law on 0, 1, 2, ... with mean b.
GEOMETRIC = ("G(N) = binomial(N + m - 1, m) * b^m/(1 + b)^(N + m)", "peak = ceil(m/b)")  # for N >= 1

# G(N) = exp(-N) N^m/m! for real N > 0. `slope` is the derivative of its logarithm.
POISSON = ("slope(N) = m/N - 1", "peak = m")
