"""The distributions, beside NumPy's inexact ones, and beside fldr if it is installed."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import numpy as np
from measuring import Bench, Row, cold_time, seconds, shown

import exactsample as xs

SIZE = 10**6
BATCHES = {"binomial": (10**9, Fraction(3, 10)), "poisson": (1000,), "geometric": (Fraction(1, 1000),)}


def rows(bench: Bench) -> Iterator[Row]:
    for job, arguments in {
        "binomial(10**30, 3/10)": (10**30, Fraction(3, 10)),
        "poisson(10**30)": (10**30,),
    }.items():
        own = cold_time(getattr(xs, job.partition("(")[0]), *arguments)
        yield Row(job, shown(own), own / bench.y, "Y", 0.01)
    for name, arguments in BATCHES.items():
        inexact = [float(each) if isinstance(each, Fraction) else each for each in arguments]
        peer = min(seconds(partial(getattr(np.random.default_rng(), name), *inexact, SIZE)) for _ in range(5))
        own = cold_time(getattr(xs, name), *arguments, size=SIZE)
        job = f"10^6 of {name}({', '.join(map(str, arguments))})"
        yield Row(job, f"{shown(own)}, NumPy {shown(peer)}", own / peer, "times", 5)
    weights = np.random.default_rng(1).integers(1, 1001, 1000).tolist()
    own, peer = cold_time(xs.choice, weights, size=SIZE), fldr_time(weights)
    measured = f"{shown(own)}, fldr {shown(peer)}" if peer else shown(own)
    yield Row(
        "10^6 of choice, 1000 weights", measured, peer and peer / own, "times faster", 50, at_least=True
    )


def fldr_time(weights: list[int]) -> float | None:
    try:
        from fldr import fldr_preprocess, fldr_sample
    except ImportError:
        return None
    table = fldr_preprocess(weights)
    return min(seconds(lambda: [fldr_sample(table) for _ in range(SIZE)]) for _ in range(3))
