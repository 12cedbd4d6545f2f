"""The distributions, beside NumPy's inexact ones, and beside fldr if it is installed."""

from collections.abc import Callable, Iterator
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
    yield from weighted_rows()


def weighted_rows() -> Iterator[Row]:
    numpy = np.random.default_rng(1)

    def row(job: str, own: Callable[..., object], peer: Callable[[], object], target: float | None) -> Row:
        jobs = partial(own, rng=xs.Source(1)), peer
        ours, theirs = (min(seconds(each) for _ in range(9)) for each in jobs)
        return Row(job, f"{shown(ours)}, NumPy {shown(theirs)}", ours / theirs, "times", target)

    p = numpy.dirichlet(np.ones(10**4))
    yield row("choice, 10^4 float weights", partial(xs.choice, p), partial(numpy.choice, len(p), p=p), 2)
    spread = numpy.random(SIZE)
    for name, weights in {"equal": np.ones(SIZE), "random": spread, "skewed": 1e-300**spread}.items():
        p = weights / weights.sum()
        for power in (1, 6, 12):
            calls = (partial(each.multinomial, 10**power, p) for each in (xs, numpy))
            yield row(f"multinomial(10^{power}), 10^6 {name} weights", *calls, 3)
    for size, job in ((None, "one"), (10**5, "10^5 of")):
        calls = (partial(each.multinomial, 100, [1 / 6] * 6, size=size) for each in (xs, numpy))
        yield row(f"{job} multinomial(100), 6 weights", *calls, None)
    colors = numpy.integers(0, 1000, SIZE)
    calls = (partial(each.multivariate_hypergeometric, colors, 10**8) for each in (xs, numpy))
    yield row("multivariate_hypergeometric, 10^8 from 10^6 colours", *calls, None)


def fldr_time(weights: list[int]) -> float | None:
    try:
        from fldr import fldr_preprocess, fldr_sample
    except ImportError:
        return None
    table = fldr_preprocess(weights)
    return min(seconds(lambda: [fldr_sample(table) for _ in range(SIZE)]) for _ in range(3))
