"""Bassino and Sportiello, "Linear-time exact sampling of sum-constrained random variables": the modes N*."""

from collections.abc import Iterator

from exactsample.lemmas.catalogue.entry import Entry, Setting
from exactsample.methods import base_laws

BERNOULLI = Setting("bernoulli", "sums", ("m", "N"), ("m >= 1", "0 < b < 1"), base_laws.BERNOULLI)
GEOMETRIC = Setting("geometric", "sums", ("m", "N"), ("m >= 1", "b > 0"), base_laws.GEOMETRIC)
POISSON = Setting("poisson", "sums", ("m",), ("m >= 1",), base_laws.POISSON)


def entries() -> Iterator[Entry]:
    yield BERNOULLI.entry("bernoulli-inside", "the peak lies where G is positive", "peak >= m")
    yield BERNOULLI.entry(
        "bernoulli", "G rises up to the peak and then falls", "iff(G(N + 1) >= G(N), N < peak)", "N >= m"
    )
    yield GEOMETRIC.entry("geometric-inside", "the peak lies where G is positive", "peak >= 1")
    yield GEOMETRIC.entry(
        "geometric", "G rises up to the peak and then falls", "iff(G(N + 1) > G(N), N < peak)", "N >= 1"
    )
    yield POISSON.entry(
        "poisson", "log G rises up to the peak and then falls", "iff(slope(N) > 0, N < peak)", "N > 0"
    )
