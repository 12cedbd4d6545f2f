import contextlib
from fractions import Fraction

import flint
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from support import arb_precision, encloses

import exactsample as xs
from exactsample.arithmetic.expressions import read_sympy, read_text


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2^50", 2**50),
        ("2**50", 2**50),
        ("1e12", 10**12),
        ("1E+30", 10**30),
        ("1.5e3", 1500),
        ("1_000_000", 10**6),
        ("1,000,000", 10**6),
        (" 007\n", 7),
        ("+5", 5),
        ("2^3^2", 512),
        ("-2^2", -4),
        ("15 * 10^6 - (2 + 1)", 15 * 10**6 - 3),
        ("0.1", Fraction(1, 10)),
        (".5", Fraction(1, 2)),
        ("5.", 5),
        ("1/10", Fraction(1, 10)),
        ("10^-20", Fraction(1, 10**20)),
        ("5e-17", Fraction(5, 10**17)),
        ("1^(10^100)", 1),
        pytest.param("9" * 10_000, 10**10_000 - 1, id="long"),
    ],
)
def test_rationals_are_read_exactly(text, value):
    assert read_text(text, "x") == value


@pytest.mark.parametrize(
    "text",
    [
        *(
            "",
            " ",
            "abc",
            "1,5",
            "0,500",
            "1,0000",
            "1 000",
            "1__0",
            "1_",
            "_0",
            "1+_0",
            "0x10",
            "1j",
            "1e",
            "1.2.3",
        ),
        *(
            "2^",
            "(1",
            "5%",
            "1//2",
            "1 # 2",
            "nan",
            "inf",
            "True",
            "2\N{SUPERSCRIPT FIVE}",
            "1 if 1 else 2",
            "1\0",
        ),
        *("__import__('os')", "exit(1)", "exp(1, 2)", "exp", "exp(*pi)", "pi.real", "1/0", "0^-1", "2pi"),
    ],
)
def test_anything_else_is_refused_by_name(text):
    with pytest.raises(ValueError, match=r"^x ") as error:
        read_text(text, "x")
    assert isinstance(error.value, xs.ExactSampleError)


@pytest.mark.parametrize(
    "text", ["9^9^9", "1e999999999", "(" * 300 + "1" + ")" * 300, "1" + "+1" * 1001, "-" * 900 + "1"]
)
def test_limits_are_stated(text):
    with pytest.raises(xs.LimitError, match="limit"):
        read_text(text, "x")


def test_the_deepest_text_that_is_allowed():
    assert read_text("-" * 100 + "1", "x") == 1
    assert read_text("1" + "+pi-pi" * 500, "x")(90).bracket() == (0, 2)
    assert read_text("abs(" * 100 + "1" + ")" * 100, "x")(30).bracket() == (1, 1)


@given(st.lists(st.sampled_from([*"0123.,_e+-*/^() ", "pi", "exp(", "**", "log("]), max_size=12).map("".join))
def test_no_text_raises_a_foreign_error(text):
    with contextlib.suppress(xs.ExactSampleError):
        assert xs.bernoulli(text, rng=1) in (True, False)


CONSTANTS = {
    "exp(-1/3)": lambda one: (-one / 3).exp(),
    "6/pi^2": lambda one: 6 / flint.arb.pi() ** 2,
    "1/zeta(3)": lambda one: 1 / (3 * one).zeta(),
    "sqrt(2) - 1": lambda one: (2 * one).sqrt() - 1,
    "2^(-1/3)": lambda one: 2 ** (-one / 3),
    "log(2)^pi": lambda one: (2 * one).log() ** flint.arb.pi(),
    "sin(1)*cos(2) + tan(1/2)": lambda one: one.sin() * (2 * one).cos() + (one / 2).tan(),
    "atan(1/2) + erf(1) - tanh(2)": lambda one: (one / 2).atan() + one.erf() - (2 * one).tanh(),
    "abs(EulerGamma - Catalan)/E": lambda one: (
        (flint.arb.const_catalan() - flint.arb.const_euler()) / one.exp()
    ),
    "1/GoldenRatio": lambda one: 2 / (1 + (5 * one).sqrt()),
    "(1 - 1/10^9)^(10^9)": lambda one: (1 - one / 10**9) ** 10**9,
    "exp(-10^30)": lambda one: (-one * 10**30).exp(),
}


@pytest.mark.parametrize("text", CONSTANTS)
def test_real_constants_in_text_and_in_sympy(text):
    for enclose in (read_text(text, "x"), read_sympy(sympy.sympify(text, evaluate="10^9" not in text), "x")):
        interval = enclose(200)
        with arb_precision(800):
            assert encloses(interval, CONSTANTS[text](flint.arb(1)))
        assert interval.narrower_than(interval.magnitude() - 160)


@pytest.mark.parametrize(
    "expression",
    [
        sympy.Symbol("x"),
        sympy.I,
        sympy.oo,
        sympy.nan,
        sympy.besselj(0, 1),
        sympy.Function("exp")(1),
        sympy.asinh(2),
    ],
)
def test_other_sympy_expressions_are_refused(expression):
    with pytest.raises(ValueError, match=r"^x (must be a constant|holds|uses)"):
        read_sympy(expression, "x")
