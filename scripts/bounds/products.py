"""`by_product`: the error of the tilt, of one step and of all of them, and the margins of its verdict."""

from fractions import Fraction
from math import prod
from typing import Any

import z3
from c_numbers import INT64, Double
from claims import claim
from estimates import Estimate
from kernel_text import Trim
from laws import KINDS, any_law, any_parameters, blank_law, variates
from solver import PathEndsError, Term, between, check, constant, either, number, path, two, within

TILT_ERROR = Fraction(1, 2**39) + Fraction(1, 2**50)
STEP_ERROR = Fraction(1, 2**39) + Fraction(1, 2**47)
TILTS = Fraction(1, 2**201), 2**61


@claim(("least * 2.0**-40", "least * 2.0**-39"), ("min(law.lo, 1 - law.hi)", "law.lo"))
def tilt(trim: Trim | None) -> None:
    """For whatever `fit` finds narrow enough. A hypergeometric law has the tilt 1."""
    kernel, kind = variates(trim), either("POISSON", "BINOMIAL", "NEGATIVE_BINOMIAL")
    law, is_narrow = blank_law(kernel), kernel.is_narrow

    def then_the_tilt(*bounds: Double) -> bool:
        if not is_narrow(*bounds):
            return False
        t, true = path.real("t"), path.real("tilt")
        path.assume(between(law.lo.term, t, law.hi.term))
        path.assume({"POISSON": true == t, "BINOMIAL": true * (1 - t) == t}.get(kind, true == 1 - t))
        path.require(between(TILTS[0], true, TILTS[1]), "the tilt is in range")
        path.require(within(kernel.rough_tilt(law).term, true, true * number(TILT_ERROR)), "the tilt is near")
        raise PathEndsError

    kernel.replace(is_narrow=then_the_tilt)
    kernel.fit(law, getattr(kernel, kind), any_parameters(kernel, kind))


@claim(("(law.rising[1] + i + 1)", "(law.rising[1] + i)"), ("law.order + <double>", "law.order - <double>"))
def step_ratio(trim: Trim | None) -> None:
    kernel, kind, is_left = variates(trim, Estimate), either(*KINDS), either(False, True)
    law, true, order = any_law(kernel, kind), path.real("tilt"), path.real("order")
    law.order = Estimate.positive(order, 0, 1, 2**50)
    i = INT64.any(*((-kernel.LONGEST_PRODUCT, -1) if is_left else (0, kernel.LONGEST_PRODUCT)))
    above = [true, *(each.term - i.term for each in law.falling)]
    above += [order + law.mode.term + i.term] * (kind == "NEGATIVE_BINOMIAL")
    beneath = [each.term + i.term + 1 for each in law.rising]
    path.assume(order >= 1, *(each > 0 for each in above + beneath))  # both ends of the step are in range
    ratio = kernel.step_ratio(law, Estimate.positive(true, TILT_ERROR, *TILTS), i)
    ratio.require_near(prod(beneath) / prod(above) if is_left else prod(above) / prod(beneath), STEP_ERROR)


def _is_near(product: Term, true: Term, steps: int) -> Term:
    """The second term is for underflow."""
    return within(product, true, true * number((steps + 1) * STEP_ERROR * 65 / 64) + two(2 * steps - 1020))


def require_verdict(kernel: Any, verdict: Any, scaled: Term, u: Term) -> None:
    """`scaled` is 2^32 times the threshold."""
    if verdict == kernel.ACCEPTED:
        path.require(scaled > u + 1 + two(-20), "an accepted U is below the threshold")
    elif verdict == kernel.REJECTED:
        path.require(scaled < u - two(-20), "a rejected U is above the threshold")


@claim(("u + 3 < product", "u + 1 < product"), ("u - 2 > product", "u > product"))
def by_product(trim: Trim | None) -> None:
    """The longest product on each side. A shorter one begins it, and has less error. No ratio passes 2."""
    kernel, sign = variates(trim), either(1, -1)
    scale, u = path.real("scale"), INT64.any(0, 2**32 - 1, "u")
    path.assume(between(two(-8), scale, two(32)))
    true, visited = scale * 2**32, []

    def one_step(law: None, tilt: Double, i: Any) -> Double:
        nonlocal true
        visited.append(constant(i.term))
        ratio, rough = path.real("ratio"), path.real("rough")
        path.assume(between(0, ratio, 2), within(rough, ratio, ratio * number(STEP_ERROR)))
        true *= ratio
        return Double(rough)

    def in_bounds(product: Double, steps: int, _: Any) -> Double:
        nonlocal true
        path.require(_is_near(product.term, true, steps), "the product is near")
        true, fresh = path.real("true"), path.real("product")
        path.assume(true >= 0, _is_near(fresh, true, steps))
        return Double(fresh)

    kernel.replace(step_ratio=one_step, rough_tilt=lambda law: 1)
    kernel.replace(range=lambda *ends: map(INT64.__pow__, range(*ends)))
    kernel.watch(product=in_bounds)
    verdict = kernel.by_product(None, sign * kernel.LONGEST_PRODUCT, Double.rounding(scale), u)
    steps = range(kernel.LONGEST_PRODUCT)
    check(visited == [step if sign > 0 else -1 - step for step in steps], "each step is taken once")
    path.assume(true <= 2**32)
    require_verdict(kernel, verdict, true, u.term)


@claim(("1.5 * 2.0**-32", "0.5 * 2.0**-32"), ("if gap.mid > gap.rad", "if gap.mid > 0"))
def by_stirling(trim: Trim | None) -> None:
    """The ball for U holds its cell and 2^-20 of a cell on each side, and a verdict holds for all the gap."""
    kernel, u, scale, true = (
        variates(trim),
        INT64.any(0, 2**32 - 1, "u"),
        path.real("scale"),
        path.real("gap"),
    )
    gap = kernel.Ball(Double(path.real("mid")), Double(path.real("rad")))
    path.assume(within(true, gap.mid.term, gap.rad.term))

    def over(cell: Any, divisor: Any) -> None:
        for end in (u.term - two(-20), u.term + 1 + two(-20)):
            path.require(within(end * two(-32), cell.mid.term, cell.rad.term), "the ball holds U's cell")
        path.require(within(scale, divisor.mid.term, divisor.rad.term), "the ball holds the scale")

    kernel.replace(over=over, log_relative=lambda *_: None, logarithm=lambda _: None, minus=lambda *_: gap)
    verdict = kernel.by_stirling(None, 0, Double.rounding(scale), u).term
    path.require(z3.Implies(verdict == kernel.ACCEPTED, true > 0), "an accepted gap is positive")
    path.require(z3.Implies(verdict == kernel.REJECTED, true < 0), "a rejected gap is negative")
