"""Three margins in Python that samples cannot reach, given that MPFR and mpmath round as they are asked."""

from types import SimpleNamespace
from typing import Any

import flint
import z3
from c_numbers import Int, IntType
from claims import claim
from kernel_text import Trim, python_function
from solver import Term, between, check, path, two, within

PRECISION = 64  # everything below is in proportion to 2^-precision, so one stands for all
LONG = IntType(4096, True)  # for Python's int


class _Anything:
    """An interval of which nothing is known."""

    def __getattr__(self, name: str) -> Any:
        return self._same

    def _same(self, *_: Any) -> "_Anything":
        return self

    __add__ = __sub__ = __mul__ = __truediv__ = _same

    def bracket(self) -> tuple[None, Int]:
        return None, LONG.any(-(2**256), 2**256)


@claim(("max(0, half_life - 2)", "0"), ("max(0, half_life - 2)", "max(0, half_life - 3)"))
def peak_exponent(trim: Trim | None) -> None:
    """It is at least 0 and the value of g at j = 1, whatever the formula for the other peak gives."""
    names = {"Interval": _Anything(), "constant": _Anything()._same}
    h: Any = LONG.any(1, 2**256, "h")
    h.bit_length = lambda: 1  # it chooses only a precision
    result = Int.of(
        python_function("partitions/self_similar/levels.py", "peak_exponent", trim, **names)(h)
    ).term
    log = (flint.arb(12).sqrt() / 23).log() + flint.arb.pi() * flint.arb(23).sqrt() / 6
    check(log / flint.arb(2).log() < 0.9, "Rademacher's bound on p(1) is below 2^0.9")
    path.require(z3.And(result >= 0, result >= h.term * 0.9 - 2), "it covers j = 0 and j = 1")


@claim(
    ("_power_of_two(-precision), precision, UP)", "_power_of_two(-precision - 1), precision, UP)"),
    (
        "libmp.mpf_add(libmp.mpf_sub(hi, lo, precision, UP)",
        "libmp.mpf_add(libmp.mpf_sub(hi, lo, precision, DOWN)",
    ),
    ("(value, error, precision, UP)", "(value, error, precision, DOWN)"),
)
def wave(trim: Trim | None) -> None:
    """For a slope of at most 1 in size, and a value at `lo` that loses at most 2^-precision."""
    lo, hi, x, at_lo, at_x = (path.real(name) for name in ("lo", "hi", "x", "first", "true"))
    path.assume(between(lo, x, hi), within(at_x, at_lo, x - lo))

    def rounded(true: Term, direction: int) -> Term:
        result = path.real("rounded")
        return path.define(result, direction * (result - true) >= 0)

    def mpfr(function: str, precision: int, direction: int, argument: Term) -> Term:
        check(argument.eq(lo), "the function is taken at `lo`")
        value = rounded(at_lo, direction)
        return path.define(value, within(value, at_lo, two(-precision)))

    libmp = SimpleNamespace(
        mpf_add=lambda a, b, _, direction: rounded(a + b, direction),
        mpf_sub=lambda a, b, _, direction: rounded(a - b, direction),
    )
    names = {"libmp": libmp, "_mpfr": mpfr, "_power_of_two": two, "UP": 1, "DOWN": -1, "_MAX_REDUCTION": 0}
    function = python_function("arithmetic/interval.py", "_wave", trim, Interval=lambda *ends: ends, **names)
    narrow = {"narrower_than": lambda _: True, "magnitude": lambda: 0, "_ends_for_mpfr": lambda: (lo, hi)}
    below, above, _ = function(SimpleNamespace(precision=PRECISION, **narrow), "cos")
    path.require(between(below, at_x, above), "the interval holds the value")


@claim(("error = 3 *", "error = 1 *"))
def cosine_sum(trim: Trim | None) -> None:
    """Each term is off by less than 2 units, so the last of the 3 is slack.

    A short angle raises its cosine, and rounding lowers it, so the two errors do not add.
    """
    pi, true, angle = path.real("pi"), path.real("true"), path.real("angle")  # all in units
    m, denominator, floor = LONG.any(0, 2**256, "m"), LONG.any(1, 2**256, "d"), LONG.any(3, 2**256, "floor")
    path.assume(2 * m.term <= denominator.term, floor.term <= pi, pi < floor.term + 1)
    path.define(angle, angle * denominator.term == pi * m.term)

    def cos(rough: Int) -> Any:
        """Up to pi/2 it falls with a slope of at most 1. Two more bits round it down by under a quarter."""
        path.require(between(0, rough.term, angle), "the angle is short")
        path.require(angle - rough.term <= 1.5, "the angle is near")
        value, quarters = path.real("cosine"), LONG.any(0, 2 ** (PRECISION + 2), "quarters")
        path.assume(between(true, value, true + 1.5), between(quarters.term, 4 * value, quarters.term + 1))
        return SimpleNamespace(as_mantissa_exp=lambda: (quarters, -PRECISION - 2))

    context = SimpleNamespace(div_2exp=lambda value, _: value, cos=cos)
    names = {
        "mpfr_context": lambda *_: context,
        "gmpy2": SimpleNamespace(mpz=lambda value: value),
        "DOWN": None,
    }
    names |= {"_pi_in_units": lambda _: floor, "Interval": SimpleNamespace(from_units=lambda *ends: ends)}
    term = SimpleNamespace(items=lambda: [(m, 1)], values=lambda: [1])
    function = python_function("arithmetic/interval.py", "cosine_sum", trim, **names)
    below, above, *_ = function(term, denominator, PRECISION)
    path.require(between(below.term, true, above.term), "the interval holds the term")
    path.require(within(true, (below.term + above.term) / 2, 1.5), "the term is off by at most 3/2")
