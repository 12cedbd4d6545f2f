"""Reproduces the expected numbers of proposals in Arratia and DeSalvo, "Probabilistic divide-and-conquer".

For each method it gives the expectation at the paper's x, that at the x which the library uses, and the mean
that it counts. For the two recursive methods these are for the first level.
"""

import sys
from collections.abc import Callable, Hashable
from math import exp, log, pi, sqrt

import click
import mpmath
import numpy as np
from numpy.typing import NDArray
from rich.console import Console
from rich.table import Table

import exactsample as xs
from exactsample.kernel.streams import BitStream
from exactsample.partitions.classes.sizes import Sizes
from exactsample.partitions.constrained.saddle_point import Model
from exactsample.partitions.self_similar import levels
from exactsample.randomness.chooser import BitChooser, Outcome
from exactsample.randomness.sources import source_of

METHODS = ("rejection", "deterministic", "self-similar-odd", "self-similar")


def log_count(n: int) -> float:
    return float(mpmath.log(xs.partition_number_bounds(n, 60)[0]))


def expected(method: str, n: int, decay: float, log_peak: float) -> float:
    """At x = exp(-decay). The recursive methods divide p(j) x^(2j) by exp(log_peak)."""
    powers = np.exp(-decay * np.arange(1, n + 1))
    log_hit = log_count(n) - decay * n  # of p(n) x^n, which the proposal's normaliser turns into a chance
    if method in ("rejection", "deterministic"):
        return exp(-log_hit - np.log1p(-powers[method == "deterministic" :]).sum())
    return exp(log_peak - log_hit + np.log1p(powers[method == "self-similar" :]).sum())


def at_papers_x(method: str, n: int) -> float:
    decay = pi / sqrt(6 * n)
    near = round(n / 4 - 1 / decay)
    return expected(method, n, decay, max(log_count(j) - 2 * j * decay for j in range(near - 3, near + 4)))


def at_own_x(method: str, n: int) -> float:
    if method in ("rejection", "deterministic"):
        stretch, half_life = Model(n, Sizes.between(1, n), False).rate
        return expected(method, n, log(2) * stretch / half_life, 0)
    half_life = levels.best_half_life(n)
    return expected(method, n, log(2) / half_life, log(2) * levels.peak_exponent(half_life) / half_life)


class Counting(BitChooser):
    """Counts the trials of each rejection loop."""

    loops: list[int]

    def until(self, trial: Callable[[], Outcome | None], law: Hashable = None) -> Outcome:
        trials = 1
        while (outcome := trial()) is None:
            trials += 1
        self.loops.append(trials)
        return outcome


def measured(method: str, n: int, draws: int, seed: int) -> NDArray[np.int64]:
    chooser, counts = Counting(BitStream.keyed(xs.Source(seed).bits(256).to_bytes(32)), may_key=True), []
    for _ in range(draws):
        chooser.loops = []
        xs.partition(n, rng=source_of(chooser), method=method)
        counts.append(chooser.loops[0])
    return np.array(counts)


@click.command(help=__doc__)
@click.option("--draws", type=click.IntRange(2), default=200, show_default=True)
@click.option("--seed", type=click.IntRange(0), default=1, show_default=True)
@click.option("--all", "everything", is_flag=True, help="Count the cases that take minutes too.")
def main(draws: int, seed: int, everything: bool) -> None:
    table = Table("method", "n", "paper's x", "own x", "mean", "z", box=None)
    for method in METHODS:
        for power in range(3, 7):
            n, counted = 10**power, ["", ""]
            own = at_own_x(method, n)
            if everything or own < 10**4:
                counts = measured(method, n, draws, seed)
                counted = [
                    f"{counts.mean():.6g}",
                    f"{(counts.mean() - own) * sqrt(draws) / counts.std(ddof=1):+.1f}",
                ]
            table.add_row(method, f"10^{power}", f"{at_papers_x(method, n):.7g}", f"{own:.7g}", *counted)
    Console(width=None if sys.stdout.isatty() else 160).print(table)


if __name__ == "__main__":
    main()
