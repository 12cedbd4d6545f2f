"""Reproduces the tables of Alonso's second paper, on rejection with a trivial majorant.

For each case it counts the loops and the tests of the method "uniform", beside their expectations and the
means that the paper prints for 1000 trials.
"""

import sys
from math import prod
from typing import NamedTuple

import click
import numpy as np
from numpy.typing import NDArray
from rich.console import Console
from rich.table import Table
from scipy.linalg import solve_banded

from exactsample.arithmetic.polynomials import value_at
from exactsample.distributions.staircases.ratio_law import RatioLaw
from exactsample.kernel.streams import BitStream
from exactsample.methods import plans, ratios
from exactsample.methods.selection import Plan, plan_of
from exactsample.randomness.chooser import BitChooser
from exactsample.randomness.sources import Source

BLOCK = 2**20  # steps that are summed at once


class Case(NamedTuple):
    plan: Plan
    printed: tuple[float, float | None] | None = None  # the paper's means, where they could be read


def plain(law: RatioLaw, n: int) -> Plan:
    return plan_of(law.weights({"n": n}))


def power(exponent: int) -> str:
    return f"10^{exponent}".removesuffix("^1")


BINOMIAL = {
    1: (2.633, 2.916),
    3: (26.431, 66.95),
    5: (252.936, 942.231),
    7: (2478.474, 12002.12),
    9: (25613.349, 152499.464),
}
LEFT_FACTOR = {
    0: (355.675, 552.752),
    10_000: (305.894, 528.14),
    20_000: (264.341, 501.912),
    50_000: (154.633, 396.291),
    80_000: (55.144, 181.797),
    90_000: (26.436, 92.282),
    100_000: (2.927, None),
}
INJECTION = {
    1: (2.447, 2.462),
    3: (6.833, 12.117),
    5: (20.161, 49.338),
    7: (64.305, 196.472),
    9: (206.651, 754.928),
}
SECTION_4 = {
    "fibonacci": ratios.FIBONACCI,
    "motzkin": ratios.MOTZKIN,
    "schroeder": ratios.SCHROEDER,
    "injection by domain": ratios.INJECTION_BY_DOMAIN,
}

CASES = {
    **{
        f"binomial n={power(e)}": Case(plain(ratios.FAIR_BINOMIAL, 10**e), means)
        for e, means in BINOMIAL.items()
    },
    **{f"{name} n={power(e)}": Case(plain(law, 10**e)) for name, law in SECTION_4.items() for e in (3, 7)},
    **{
        f"biased binomial M=10^5 q={k} alpha={alpha}": Case(
            plan_of(ratios.BIASED_BINOMIAL.weights({"M": 10**5, "k": k, "alpha": alpha}), trail=2 * 10**5 + 1)
        )
        for k, alpha in ((2, 0), (1000, 999))
    },
    **{
        f"left factor n=10^5 h={h}": Case(plans.left_factor_plan(10**5, h), means)
        for h, means in LEFT_FACTOR.items()
    },
    **{
        f"injection by gaps n={power(e)}": Case(plans.injection_plan(10**e), means)
        for e, means in INJECTION.items()
    },
}


def expected(plan: Plan) -> tuple[float, float]:
    """The mean loops and tests of a draw, summed in floating point.

    A proposal m costs s(m) = 1 + c s(m') tests, where m' is the next value towards the mode, and c is the
    chance that the step to it passes. Over the proposal's weights B, a draw takes sum(B) F(M)/sum(F) loops
    and sum(B s) F(M)/sum(F) tests.
    """
    law, mode = plan.law, plan.law.mode
    trail = plan.upper if plan.trail is None else plan.trail
    weights, tests = 1.0, 0.0
    for steps in (range(mode - 1, -1, -1), range(mode, min(plan.upper, trail + 64))):  # B is then 2^-64
        weight, cost = 1.0, 0.0
        for block in (steps[start : start + BLOCK] for start in range(0, len(steps), BLOCK)):
            m = np.arange(block.start, block.stop, block.step, dtype=float)
            above, below = (prod(value_at(each, m) for each in side) for side in (law.above, law.below))
            factors = (above / below) ** block.step
            chances = factors * np.where(m >= trail, 2, 1)
            ones = np.ones_like(m)
            costs = solve_banded(
                (1, 0), [ones, -np.roll(chances, -1)], np.append(1 + chances[0] * cost, ones[1:])
            )
            tests += costs @ 0.5 ** np.maximum(0, m + 1 - trail)
            cost = costs[-1]
            if weight > 1e-30:
                running = weight * np.exp(np.maximum(np.cumsum(np.log(factors)), -99))
                weights, weight = weights + running.sum(), running[-1]
    return (trail + (1 if plan.trail is None else 2)) / weights, tests / weights


class Counting(BitChooser):
    """Each loop makes one call of `below`, and each test one of `chance`."""

    loops = tests = 0

    def below(self, bound: int) -> int:
        self.loops += 1
        return super().below(bound)

    def chance(self, favourable: int, possible: int) -> bool:
        self.tests += 1
        return super().chance(favourable, possible)


def measured(plan: Plan, trials: int, seed: int) -> NDArray[np.int64]:
    """The loops of each of so many draws, and their tests."""
    chooser, draw = (
        Counting(BitStream.keyed(Source(seed).bits(256).to_bytes(32)), may_key=True),
        plan.sampler("uniform"),
    )
    totals = [(0, 0)]
    for _ in range(trials):
        draw(chooser)
        totals.append((chooser.loops, chooser.tests))
    return np.diff(totals, axis=0).T


@click.command(help=__doc__)
@click.option("--trials", type=click.IntRange(2), default=1000, show_default=True)
@click.option("--seed", type=click.IntRange(0), default=1, show_default=True)
@click.option("--all", "everything", is_flag=True, help="Include the cases that take minutes.")
def main(trials: int, seed: int, everything: bool) -> None:
    table = Table("case", "counted", "expected", "mean", "z", "min", "max", "printed", box=None)
    for name, (plan, printed) in CASES.items():
        if not everything and (plan.trail or plan.upper) > 10**6:
            continue
        columns = ("loops", "tests"), expected(plan), measured(plan, trials, seed), printed or (None, None)
        for counted, mean, counts, paper in zip(*columns, strict=True):
            error = counts.std(ddof=1) / trials**0.5
            score = f"{(counts.mean() - mean) / error:+.1f}" if error else ""
            figures = f"{mean:.3f}", f"{counts.mean():.3f}", score, counts.min(), counts.max(), paper or ""
            table.add_row(name, counted, *map(str, figures))
    Console(width=None if sys.stdout.isatty() else 160).print(table)


if __name__ == "__main__":
    main()
