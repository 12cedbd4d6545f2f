"""The classical distributions as ratio laws. Where there is a real t, the weights are G(m) t^m."""

from exactsample.distributions.staircases.ratio_law import RatioLaw

# t is the odds p/(1 - p).
BINOMIAL = RatioLaw(
    ("n",),
    ("n >= 0", "t > 0"),
    (
        "F(m) = binomial(n, m) * t^m",
        "P(m) = (n - m)*t",
        "Q(m) = m + 1",
        "upper = n",
        "M = ceil((n + 1)*t/(1 + t)) - 1",
    ),
)

# t is the mean.
POISSON = RatioLaw((), ("t > 0",), ("F(m) = t^m/factorial(m)", "P(m) = t", "Q(m) = m + 1", "M = ceil(t) - 1"))

# The failures, of probability t, before success number r. r need not be an integer.
NEGATIVE_BINOMIAL = RatioLaw(
    (),
    ("r >= 1", "0 < t < 1"),
    (
        "F(m) = binomial(m + r - 1, m) * t^m",
        "P(m) = (m + r)*t",
        "Q(m) = m + 1",
        "M = max(0, ceil((r*t - 1)/(1 - t)))",
    ),
)

# The good items among s that are drawn from g good and b bad ones.
HYPERGEOMETRIC = RatioLaw(
    ("g", "b", "s"),
    ("g >= 0", "0 <= s <= b"),
    (
        "F(m) = binomial(g, m) * binomial(b, s - m)",
        "P(m) = (g - m)*(s - m)",
        "Q(m) = (m + 1)*(b - s + m + 1)",
        "upper = min(g, s)",
        "M = ceil((g + 1)*(s + 1)/(g + b + 2)) - 1",
    ),
)
