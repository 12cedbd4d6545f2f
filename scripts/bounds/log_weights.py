"""The ball around ln(F(k)/F(mode)) is put together from the right parts, and its integers do not overflow."""

from math import prod
from typing import Any

import z3
from balls import is_nearly
from c_numbers import INT64, Double
from claims import claim
from kernel_text import Trim
from laws import FILES, KINDS, any_law
from series import Point, on_points
from solver import Term, between, check, constant, either, path, two


class _Function:
    """A symbol for each of its values."""

    def __init__(self) -> None:
        self._values: dict[str, Term] = {}

    def __call__(self, argument: Term) -> Term:
        name = z3.simplify(argument, som=True, sort_sums=True).sexpr()
        return self._values.setdefault(name, path.real("value"))


@claim(
    ("whole(law.falling[j] + 1)", "whole(law.falling[j])"),
    ("rounded(law.lo, law.hi - law.lo)", "rounded(law.lo, 0)"),
    ("log_ratio(start, excess)", "log_ratio(end, excess)"),
)
def log_relative(trim: Trim | None) -> None:
    kernel, kind, ln, ln_gamma = on_points(trim, files=FILES), either(*KINDS), _Function(), _Function()
    law, distance = any_law(kernel, kind), INT64.any(-(2**60), 2**60, "distance")
    order, lo, hi, t = (path.real(name) for name in ("order", "lo", "hi", "t"))
    law.order, law.lo, law.hi, d = Double(order), Double(lo), Double(hi), distance.term
    rising, falling = ([each.term + 1 for each in side] for side in (law.rising, law.falling))
    path.assume(between(1, order, two(50)), lo > 0, between(lo, t, hi), z3.Or(kind == "POISSON", hi < 1))
    path.assume(*(each + d >= 1 for each in rising), *(each - d >= 1 for each in falling))
    tilt = {"POISSON": t, "BINOMIAL": t / (1 - t), "HYPERGEOMETRIC": z3.RealVal(1)}.get(kind, 1 - t)
    start, real = rising[0], Point(t)

    def rounded(mid: Double, rad: Any) -> Point:
        path.require(z3.And(mid.term == lo, is_nearly(Double.of(rad).term, hi - lo)), "the ball holds t")
        return real

    def negative(mid: Double, rad: Any) -> Point:
        check(rad is real.rad and constant(mid.term + real.mid.term) == 0, "the ball holds -t")
        return Point(-t)

    def exact(value: Any) -> Point:
        value = Double.of(value)
        path.require(value.term == value.unrounded, "the number is exact")
        return Point(value.unrounded)

    def log_gamma_excess(a: Point, step: Point, b: Point) -> Point:
        path.require(
            z3.And(b.true == a.true + step.true, a.true >= 1, b.true >= 1), "the arguments are valid"
        )
        return Point(ln_gamma(b.true) - ln_gamma(a.true) - step.true * ln(a.true))

    def log_ratio(a: Point, step: Point) -> Point:
        path.require(z3.And(a.true > 0, a.true + step.true > 0), "the arguments are valid")
        return Point(ln(a.true + step.true) - (0 if constant(a.true) == 1 else ln(a.true)))

    def logarithm(x: Point) -> Point:
        above, beneath = ([start + d], [start]) if kind == "NEGATIVE_BINOMIAL" else ([tilt, *falling], rising)
        path.require(x.true * prod(beneath) == prod(above), "the logarithm is of the right quotient")
        return Point(sum(map(ln, above)) - sum(map(ln, beneath)))

    kernel.replace(rounded=rounded, Ball=negative, exact=exact, whole=lambda value: Point(value.term))
    kernel.replace(log_gamma_excess=log_gamma_excess, log_ratio=log_ratio, logarithm=logarithm)
    result = kernel.log_relative(law, distance).true
    true = d * ln(tilt) + sum(ln_gamma(each) - ln_gamma(each + d) for each in rising)
    true += sum(ln_gamma(each) - ln_gamma(each - d) for each in falling)
    if kind == "NEGATIVE_BINOMIAL":
        shift = 0 if law.order == 1 else order - 1
        true += ln_gamma(start + shift + d) - ln_gamma(start + shift)
    path.require(result == true, "the parts add up")
