import random
from fractions import Fraction

import flint
import pytest
from support import arb_precision

from exactsample.formulas import surds
from exactsample.formulas.definitions import Definitions
from exactsample.formulas.evaluation import Formula, UndefinedError
from exactsample.formulas.syntax import parse


def value(text, condition=False, **point):
    return Formula(Definitions().expand(parse(text, "x", "a formula"), "x", condition=condition))(point)


def random_number(pick, depth):
    """The same number, exactly and as a ball."""
    if depth == 0:
        whole = pick.randrange(-9, 10 ** pick.choice([1, 1, 20]))
        return whole, flint.arb(whole)
    (a, near_a), (b, near_b) = random_number(pick, depth - 1), random_number(pick, pick.randrange(depth))
    operation = pick.choice("+*/rr")
    if operation == "r":
        return surds.sqrt(a * a + 1), (near_a * near_a + 1).sqrt()
    if operation == "/" and surds.sign(b):
        return a * surds.reciprocal(b), near_a / near_b
    return (a * b, near_a * near_b) if operation == "*" else (a + b, near_a + near_b)


@pytest.mark.parametrize("seed", range(150))
def test_floors_of_nested_roots(seed):
    with arb_precision(4000):
        number, ball = random_number(random.Random(seed), 3)
        below = surds.floor(number * 2**70)
        assert below - flint.arb(2) ** -500 < ball * 2**70 < below + 1


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(2)*sqrt(3) == sqrt(6)",
        "sqrt(8) == 2*sqrt(2)",
        "sqrt(3 + 2*sqrt(2)) == 1 + sqrt(2)",
        "1/(sqrt(8) + 2*sqrt(2)) == sqrt(2)/8",  # its conjugate is 0
        "floor(sqrt(2)*sqrt(8)) == 4 == ceil(sqrt(2)*sqrt(8))",
        "floor(sqrt(10^100 - 1)) == 10^50 - 1",
        "floor(-sqrt(10^100 + 1)) == -10^50 - 1",
        "sqrt(10^40 + 1) - 10^20 < 1/(2*10^20)",
        "-7 % 3 == 2 and 7 % -3 == -2 and -7 // 2 == -4",
        "(-2/2)^(10^100 + 1) == -1 and (0/2)^(10^100) == 0",
        "4^(3/2) == 8 and 0^0 == 1 and 2^-2 == 0.25",
        "binomial(5, 2) == 10 and binomial(2, 5) == 0 and binomial(1/2, 2) == -1/8",
        "min(1, sqrt(2), -3) == -abs(3) and max(1, sqrt(2)) > 1",
        "iff(1 > 2, 2 > 3) and implies(1 > 2, 1 > 3) and not (1 != 1)",
    ],
)
def test_exact_truths(text):
    assert value(text, condition=True) is True


@pytest.mark.parametrize(
    "text",
    [
        "1/(sqrt(8) - 2*sqrt(2))",
        "sqrt(1 - sqrt(2))",
        "0^-1",
        "factorial(-1)",
        "factorial(1/2)",
        "2^(1/3)",
        "1 % 0",
    ],
)
def test_undefined_values(text):
    with pytest.raises(UndefinedError):
        value(text)


@pytest.mark.parametrize(
    "text",
    ["3^(10^9)", "factorial(10^9)", "binomial(10^400, 4000)", " + ".join(f"sqrt({k})" for k in range(2, 40))],
)
def test_what_would_take_too_long_is_refused(text):
    with pytest.raises(OverflowError):
        value(text)


def test_a_formula_follows_its_variables():
    formula = Formula(parse("floor(x/2) + y/4", "x", "a formula"))
    found = [formula({"x": x, "y": y}) for x, y in ((5, 1), (5, 2), (7, 2), (5, 2))]
    assert found == [Fraction(9, 4), Fraction(5, 2), Fraction(7, 2), Fraction(5, 2)]
