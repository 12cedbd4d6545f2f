"""The laws of Alonso's samplers.

See Alonso, "Uniform random generations and rejection method(I) with binomial majorant" and
"(II) with trivial majorant".
"""

from exactsample.distributions.staircases.ratio_law import RatioLaw

FAIR_BINOMIAL = RatioLaw(
    ("n",),
    ("n >= 0",),
    ("F(m) = binomial(n, m)", "P(m) = n - m", "Q(m) = m + 1", "upper = n", "M = floor(n/2)"),
)

# The heads among (k + 1) M + alpha coins of probability 1/(k + 1). Here the mode is a parameter.
BIASED_BINOMIAL = RatioLaw(
    ("M", "k", "alpha"),
    ("M >= 0", "0 <= alpha <= k - 1"),
    (
        "upper = (k + 1)*M + alpha",
        "F(m) = binomial(upper, m) * k^(upper - m)",
        "P(m) = upper - m",
        "Q(m) = k*(m + 1)",
    ),
)

# Words of weight n with m letters of weight 2.
FIBONACCI = RatioLaw(
    ("n",),
    ("n >= 0",),
    (
        "F(m) = binomial(n - m, m)",
        "P(m) = (n - 2*m)*(n - 1 - 2*m)",
        "Q(m) = (m + 1)*(n - m)",
        "upper = floor(n/2)",
        "root = (5*n - 3 - sqrt(5*n^2 + 10*n + 9))/10",
        "M = ceil(root)",
    ),
)

# Paths of n steps that end at height 0, with m steps down.
MOTZKIN = RatioLaw(
    ("n",),
    ("n >= 0",),
    (
        "F(m) = factorial(n)/(factorial(m) * factorial(m + 1) * factorial(n - 2*m))",
        "P(m) = (n - 2*m)*(n - 2*m - 1)",
        "Q(m) = (m + 1)*(m + 2)",
        "upper = floor(n/2)",
        "M = floor(n/3)",
    ),
)

# Paths of semilength n with m steps down.
SCHROEDER = RatioLaw(
    ("n",),
    ("n >= 0",),
    (
        "F(m) = factorial(n + m)/(factorial(m) * factorial(m + 1) * factorial(n - m))",
        "P(m) = (n + m + 1)*(n - m)",
        "Q(m) = (m + 1)*(m + 2)",
        "upper = n",
        "root = sqrt(2*n^2 + 2*n)/2 - 1",
        "M = max(0, ceil(root))",
    ),
)

# Motzkin paths of n steps that end at height h, with m steps down. k and alpha are for M >= 2.
LEFT_FACTOR = RatioLaw(
    ("n", "h"),
    ("0 <= h <= n",),
    (
        "F(m) = (h + 1) * factorial(n)/(factorial(m) * factorial(m + h + 1) * factorial(n - h - 2*m))",
        "P(m) = (n - h - 2*m)*(n - h - 2*m - 1)",
        "Q(m) = (m + 1)*(m + h + 2)",
        "upper = floor((n - h)/2)",
        "root = (4*n + 1 - 3*h - sqrt((2*n + 5)^2 - 3*h*(h + 2)))/6",
        "M = ceil(root)",
        "k = ceil((n - h)/(2*root)) - 1",
        "alpha = min(k - 1, floor(k - k*(M - root)))",
    ),
)

# Partial injections of n points that are defined at m of them.
INJECTION_BY_DOMAIN = RatioLaw(
    ("n",),
    ("n >= 0",),
    (
        "F(m) = binomial(n, m)^2 * factorial(m)",
        "P(m) = (n - m)^2",
        "Q(m) = m + 1",
        "upper = n",
        "root = (2*n + 1 - sqrt(4*n + 5))/2",
        "M = ceil(root)",
    ),
)

# Partial injections of n points that are undefined at m of them. k and alpha are for n >= 2.
INJECTION_BY_GAPS = RatioLaw(
    ("n",),
    ("n >= 0",),
    (
        "F(m) = binomial(n, m)^2 * factorial(n - m)",
        "P(m) = n - m",
        "Q(m) = (m + 1)^2",
        "upper = n",
        "root = (sqrt(4*n + 5) - 3)/2",
        "M = ceil(root)",
        "k = ceil(sqrt(n)) + 1",
        "alpha = min(k - 1, floor(k - k*(M - root)))",
    ),
)
