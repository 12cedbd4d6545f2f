"""Laws whose parameters change at every draw, beside NumPy's inexact ones."""

import statistics
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from measuring import SEEDS, Bench, Row, seconds, shown

import exactsample as xs

SIZE, CALLS = 10**6, 10**4
PICK = np.random.default_rng(1)


def spread(least: float, most: float) -> np.ndarray:
    """Evenly on a logarithmic scale, between two powers of ten."""
    return 10 ** PICK.uniform(least, most, SIZE)


def binomials(least: float, most: float) -> tuple[np.ndarray, ...]:
    if most <= 0:
        return spread(1, 3).astype(np.int64), spread(least - 3, most - 3)
    return spread(max(least, 0), most).astype(np.int64), PICK.random(SIZE)


def hypergeometrics(least: float, most: float) -> tuple[np.ndarray, ...]:
    good, bad = (spread(least, most).astype(np.int64) for _ in range(2))
    return good, bad, PICK.integers(0, good + bad + 1)


def parameters() -> Iterator[tuple[str, str, tuple[np.ndarray, ...], float | None]]:
    """A sampler, its range in words, its arguments, and its target."""
    for ends in [(-3, 0), (0, 1), (1, 2), (2, 4), (4, 8), (8, 12), (-3, 12)]:
        yield (
            "binomial",
            "{} from 10^{} to 10^{}".format("means" if ends[1] <= 0 else "n", *ends),
            binomials(*ends),
            3,
        )
        yield "poisson", "means from 10^{} to 10^{}".format(*ends), (spread(*ends),), 3
    for ends in [(0, 1), (1, 2), (2, 4), (4, 8), (0, 8)]:
        yield "hypergeometric", "items from 10^{} to 10^{}".format(*ends), hypergeometrics(*ends), 3
    yield "geometric", "p from 10^-12 to 1", (spread(-12, 0),), None
    yield "negative_binomial", "n from 1 to 10^4, p from 10^-4 to 1", (spread(0, 4), spread(-4, 0)), None
    yield "negative_binomial", "n from 0.1 to 1, p from 0.01 to 1", (spread(-1, 0), spread(-2, 0)), None


def beside(
    job: str, own: Callable[..., object], peer: Callable[..., object], target: float | None, calls: int = 1
) -> Row:
    """Each takes a source or a generator. They take turns, and each seed is the best of three."""
    pairs = [
        [
            min(seconds(partial(draw, make(seed))) for _ in range(3)) / calls
            for draw, make in ((own, xs.Source), (peer, np.random.default_rng))
        ]
        for seed in SEEDS
    ]
    ours, theirs = map(statistics.median, zip(*pairs, strict=True))
    return Row(job, f"{shown(ours)}, NumPy {shown(theirs)}", ours / theirs, "times", target)


def in_one_call(name: str, arguments: tuple[object, ...]) -> tuple[Callable[..., object], ...]:
    return lambda rng: getattr(xs, name)(*arguments, rng=rng), lambda rng: getattr(rng, name)(*arguments)


def one_by_one(name: str, arguments: tuple[np.ndarray, ...]) -> tuple[Callable[..., object], ...]:
    calls, own = list(zip(*(each[:CALLS].tolist() for each in arguments), strict=True)), getattr(xs, name)

    def peer(rng: np.random.Generator) -> object:
        draw = getattr(rng, name)
        return [draw(*each) for each in calls]

    return lambda rng: [own(*each, rng=rng) for each in calls], peer


def rows(_: Bench) -> Iterator[Row]:
    widest = {}
    for name, words, arguments, target in parameters():
        yield beside(f"10^6 of {name}, {words}", *in_one_call(name, arguments), target)
        widest[name] = widest.get(name, arguments) if name == "negative_binomial" else arguments
    for name, arguments in widest.items():
        yield beside(f"one call of {name}", *one_by_one(name, arguments), 15, CALLS)
