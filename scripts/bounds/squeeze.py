"""The squeeze in `decide`, given the bounds by curvature that proofs/variates.md derives."""

import re
from fractions import Fraction
from types import SimpleNamespace
from typing import Any

import flint
import z3
from c_numbers import INT, INT64, Double, Int
from claims import claim
from estimates import ROUNDING, Estimate
from kernel_text import Trim, read
from laws import KINDS, any_law, variates
from solver import PathEndsError, Term, between, check, either, number, path, two, within

from exactsample.distributions.variates.rejection import kernel as compiled

CURVATURE_ERROR = Fraction(1, 2**49)
LOG_ERROR = -40  # as a power of two


def _is_below(least: Term, fall: Term) -> Term:
    return z3.And(z3.Or(least <= fall + two(-30), fall >= 100), least <= two(400))


def _is_above(most: Term, fall: Term) -> Term:
    return z3.Or(most >= fall - two(-30), most >= 100)


@claim((" + 1 / <double>law.falling[1]", ""))
def spread_inverse(trim: Trim | None) -> None:
    """A count of 0 makes it infinite, and then the squeeze is not used."""
    kernel = variates(trim, Estimate)
    law = any_law(kernel, either(*KINDS[:3]), least_count=1)
    kernel.spread_inverse(law).require_near(
        sum(1 / c.term for c in law.rising + law.falling), CURVATURE_ERROR
    )


@claim((" - 2 * curvature", " - curvature"), ("(1 + 2 * drift)", "(1 + drift)"))
def fall_by_curvature(trim: Trim | None) -> None:
    d, h, fall = path.real("D"), path.real("H"), path.real("fall")
    e = (d + 2) * h
    path.assume(between(0, d, 2**63), h > 0, e <= 0.5)
    path.assume(between(h * (1 - e) * d * (d - 3) / 2 - 2 * h, fall, h * (1 + 2 * e) * d * (d + 3) / 2))
    steps, curvature = (
        Estimate.positive(d, ROUNDING, 1, 2**63),
        Estimate.positive(h, CURVATURE_ERROR, 2**-63, 4),
    )
    least, most = variates(trim, Estimate).fall_by_curvature(steps, curvature)
    check(max(least.error, most.error) <= 2**-45, "the roundings add up to no more than is allowed")
    path.require(_is_below(least.true + least.size * two(-45), fall), "the lower bound holds")
    path.require(_is_above(most.true - most.size * two(-45), fall), "the upper bound holds")


class _Logs:
    """The table, with a symbol for each true logarithm."""

    def __init__(self) -> None:
        self._true: dict[str, Term] = {}

    def true(self, k: Term) -> Term:
        if (name := str(z3.simplify(k))) not in self._true:
            self._true[name] = log = path.real("ln")
            path.define(log, between(0, log, 7))
        return self._true[name]

    def __getitem__(self, index: Int | int) -> Double:
        k, entry = Int.of(index), path.real("entry")
        path.require(between(0, k.term, len(compiled().logs) - 1), "the table has the entry")
        if k == 0:
            return Double.of(compiled().logs[0])
        return Double(path.define(entry, within(entry, self.true(k.term), two(LOG_ERROR))))


@claim(
    ("< 0.49", "< 0.5"),
    ("most + 2.0**-20", "most"),
    ("least - 2.0**-20", "least"),
    ("self.logs[cell + 1]", "self.logs[cell]"),
    ("steps * law.hi / (1 - law.hi)", "steps * law.hi"),
)
def decide(trim: Trim | None) -> None:
    """A verdict puts ln(threshold) 2^-21 beyond the first 10 bits of U, and so a unit beyond its first 32."""
    kernel, logs, is_geometric = variates(trim), _Logs(), either(False, True)
    distance, u = INT64.any(0 if is_geometric else -(2**60), 2**60, "distance"), INT64.any(0, 2**32 - 1, "u")
    d, order = (
        distance if distance >= 0 else -distance,
        Double(number(1) if is_geometric else path.real("order")),
    )
    kind = INT.any(kernel.NEGATIVE_BINOMIAL if is_geometric else 0, kernel.NEGATIVE_BINOMIAL)
    path.assume(z3.Or(is_geometric, order.term != 1))
    h, fall, lo, hi = (path.real(name) for name in ("H", "fall", "lo", "hi"))
    first, height, is_unsure = INT.any(2, 255), INT.any(1, 255), INT.any(0, 1)
    law = kernel.Law(kind=kind, width=2, is_unsure=is_unsure, order=order, lo=Double(lo), hi=Double(hi))
    path.assume(fall >= -1)
    if is_geometric:
        path.assume(between(two(-50), lo, hi), hi <= 1 - two(-53))
        path.assume(d.term * lo <= fall, fall * (1 - hi) <= d.term * hi)

    def curvature(law: Any) -> Double:
        rough = path.real("curvature")
        path.assume(h >= two(-62), within(rough, h, h * number(CURVATURE_ERROR)))
        return Double(rough)

    def bound(holds: Any) -> Double:
        fresh = path.real("bound")
        return Double(path.define(fresh, holds(fresh, fall)))

    def by_curvature(*_: Double) -> tuple[Double, Double]:
        path.require((d.term + 2) * h <= 0.5, "the bounds by curvature apply")
        return bound(_is_below), bound(_is_above)

    def only(holds: Any) -> Any:
        def watcher(value: Double, *_: Any) -> Double:
            path.require(holds(value.term, fall), "a bound holds")
            return bound(holds)

        return watcher

    def undecided(*_: Any) -> None:
        raise PathEndsError

    kernel.replace(spread_inverse=curvature, fall_by_curvature=by_curvature)
    kernel.watch(least=only(_is_below), most=only(_is_above), scale=undecided)
    cells: list[Int] = []
    kernel.watch(cell=lambda cell, *_: cells.append(cell))
    shape, trial = kernel.Shape(heights=[first, height]), kernel.Trial(False, 1, distance, u)
    verdict = kernel.decide(SimpleNamespace(logs=logs), law, shape, trial, 0)
    cell, count = cells[0].term, number(kernel.LOGS)
    path.require(between(cell * 2**32, u.term * count, (cell + 1) * 2**32 - count), "the cell holds U")
    level = logs.true(first.term - is_unsure.term) - logs.true(height.term) + logs.true(count) - fall
    if verdict == kernel.ACCEPTED:
        path.require(level > logs.true(cell + 1) + two(-21), "an accepted U is below the threshold")
    else:
        path.require(z3.And(cell >= 1, level < logs.true(cell) - two(-21)), "a rejected U is above it")


@claim(("within 2^-40 of ln(k)", "within 2^-60 of ln(k)"))
def table_of_logs(trim: Trim | None) -> None:
    """Every entry of the compiled table, against the bound in its comment."""
    (stated,) = re.findall(r"within 2\^(-\d+) of ln\(k\)", read("kernel/variates.pyx", trim=trim))
    check(int(stated) <= LOG_ERROR, "the table is as near as `decide` needs")
    with flint.ctx.workprec(200):
        for k, entry in list(enumerate(compiled().logs))[1:]:
            check(abs(flint.arb(k).log() - entry) < 2.0 ** int(stated), f"ln({k})")


@claim(
    ("steps <= LONGEST_PRODUCT", "steps <= LONGEST_PRODUCT + 1"),
    ("ldexp(top, halvings)", "ldexp(top, halvings - 1)"),
)
def beyond_the_squeeze(trim: Trim | None) -> None:
    """`decide` hands on top/height after one rounding, and no product longer than the one that is proved."""
    kernel, distance, height = variates(trim), INT64.any(-(2**60), 2**60, "distance"), INT.any(1, 255)
    halvings, first, is_unsure = either(0, 1, kernel.DEEPEST), INT.any(2, 255), INT.any(0, 1)
    true = (first.term - is_unsure.term) * (2**halvings if halvings else 1 / height.term)

    def by_stirling(law: Any, at: Int, scale: Double, u: Int) -> int:
        path.require(z3.And(at.term == distance.term, scale.unrounded == true), "the scale is right")
        path.require(between(two(-8), true, two(32)), "the scale is in range")
        return int(kernel.OPEN)

    def by_product(*arguments: Any) -> int:
        path.require(within(distance.term, 0, kernel.LONGEST_PRODUCT), "the product is short")
        return by_stirling(*arguments)

    kernel.replace(by_product=by_product, by_stirling=by_stirling)
    kernel.replace(ldexp=lambda whole, places: Double(whole.term * two(int(places))))
    law, shape = kernel.Law(width=1, is_unsure=is_unsure), kernel.Shape(heights=[first, height])
    kernel.decide(None, law, shape, kernel.Trial(False, 1, distance, 0), halvings)
