"""The formulas that the lemmas are proved about, against counts that owe them nothing."""

from functools import cache
from itertools import product

import pytest
import sympy

from exactsample.methods import base_laws, ratios


@cache
def paths(length, height, flat_length):
    """Paths that stay at or above 0, with steps up, down and flat."""
    if length <= 0 or height < 0:
        return int(length == height == 0)
    steps = [(1, 1), (1, -1), (flat_length, 0)]
    return sum(paths(length - run, height - rise, flat_length) for run, rise in steps)


def partial_injections(n):
    return sum(len({*images} - {-1}) == n - images.count(-1) for images in product(range(-1, n), repeat=n))


CASES = [
    *((ratios.FAIR_BINOMIAL, {"n": n}, 2**n) for n in range(9)),
    *(
        (ratios.BIASED_BINOMIAL, {"M": m, "k": 3, "alpha": a}, 4 ** (4 * m + a))
        for m in range(3)
        for a in range(3)
    ),
    *((ratios.FIBONACCI, {"n": n}, int(sympy.fibonacci(n + 1))) for n in range(15)),
    *((ratios.MOTZKIN, {"n": n}, paths(n, 0, 1)) for n in range(15)),
    *((ratios.SCHROEDER, {"n": n}, paths(2 * n, 0, 2)) for n in range(15)),
    *((ratios.LEFT_FACTOR, {"n": n, "h": h}, paths(n, h, 1)) for n in range(11) for h in range(n + 1)),
    *(
        (law, {"n": n}, partial_injections(n))
        for law in (ratios.INJECTION_BY_DOMAIN, ratios.INJECTION_BY_GAPS)
        for n in range(6)
    ),
]


@pytest.mark.parametrize(("law", "point", "total"), CASES)
def test_weights_add_up_to_the_count_and_peak_at_the_mode(law, point, total):
    weights = [law.value("F(m)", point | {"m": m}) for m in range(law.value("upper", point) + 1)]
    assert sum(weights) == total
    assert weights.index(max(weights)) == law.value("M", point)


def test_the_mode_is_exact_at_any_size():
    point = {"n": 10**60, "h": 10**59}
    mode = ratios.LEFT_FACTOR.value("M", point)
    excess = [ratios.LEFT_FACTOR.value("P(m) - Q(m)", point | {"m": m}) for m in (mode - 1, mode)]
    assert excess[0] > 0 >= excess[1]


def test_base_laws_are_sums_of_copies():
    z, b = sympy.Symbol("z"), sympy.Rational(2, 5)
    for law, generating in ((base_laws.BERNOULLI, 1 - b + b * z), (base_laws.GEOMETRIC, 1 / (1 + b - b * z))):
        formula = sympy.sympify(law[0].partition("=")[2], locals={"N": sympy.Symbol("N")})
        for copies, m in product(range(3, 6), range(1, 4)):
            chance = sympy.diff(generating**copies, z, m).subs(z, 0) / sympy.factorial(m)
            assert formula.subs({sympy.Symbol("N"): copies, "m": m, "b": b}) == chance


def test_the_poisson_slope():
    copies, m = sympy.symbols("N m", positive=True)
    slope = sympy.sympify(base_laws.POISSON[0].partition("=")[2], locals={"N": copies, "m": m})
    assert sympy.simplify(sympy.log(sympy.exp(-copies) * copies**m).diff(copies) - slope) == 0
