"""The `size` argument of the samplers that return objects."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import TypeVar, overload

from exactsample import arguments
from exactsample.runtime.memory import require_memory
from exactsample.runtime.progress import ProgressBar
from exactsample.runtime.workers import Workers
from exactsample.text import brief

Sample = TypeVar("Sample")

_SMALL = 10**4


@overload
def batch(
    draw: Callable[[], Sample], size: int, workers: Workers, what: str, bytes_each: int
) -> list[Sample]: ...
@overload
def batch(
    draw: Callable[[], Sample], size: int | None, workers: Workers, what: str, bytes_each: int
) -> Sample | list[Sample]: ...
def batch(
    draw: Callable[[], Sample], size: int | None, workers: Workers, what: str, bytes_each: int
) -> Sample | list[Sample]:
    """One draw, or a list of `size`. `what` names them in the plural."""
    with workers:
        samples = repeated(draw, batch_length(size, what, bytes_each), workers.bar)
    return samples[0] if size is None else samples


def batch_length(size: int | None, what: str, bytes_each: int) -> int:
    """How many to draw, if there is room for them."""
    count = 1 if size is None else arguments.integer(size, "size", 0)
    if count > 1:
        way_out = "lower size, or draw them one at a time from one Source"
        require_memory(count * bytes_each, f"a list of {brief(count)} {what}", way_out)
    return count


def cached_when_small(prepare: Callable[[int, int], Sample]) -> Callable[[int, int], Sample]:
    """Keeps the last few samplers for a small first argument, where preparing one is most of the work."""
    cached = lru_cache(maxsize=16)(prepare)
    return wraps(prepare)(lambda n, other: (cached if n <= _SMALL else prepare)(n, other))


def repeated(draw: Callable[[], Sample], count: int, bar: ProgressBar) -> list[Sample]:
    samples: list[Sample] = []
    while len(samples) < count:
        if count > 1:
            bar.update("batch", "samples", len(samples), count)
        samples.append(draw())
    return samples
