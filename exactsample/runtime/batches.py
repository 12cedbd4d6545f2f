"""The `size` argument of the samplers that return objects."""

from collections.abc import Callable
from typing import TypeVar

from exactsample import arguments
from exactsample.runtime.memory import require_memory
from exactsample.runtime.workers import Workers
from exactsample.text import brief

Sample = TypeVar("Sample")


def batch(
    draw: Callable[[], Sample], size: int | None, workers: Workers, what: str, bytes_each: int
) -> Sample | list[Sample]:
    """One draw, or a list of `size`. `what` names them in the plural."""
    with workers:
        if size is None:
            return draw()
        count = arguments.integer(size, "size", 0)
        if count > 1:
            way_out = "lower size, or draw them one at a time from one Source"
            require_memory(count * bytes_each, f"a list of {brief(count)} {what}", way_out)
        samples: list[Sample] = []
        while len(samples) < count:
            workers.bar.update("batch", "samples", len(samples), count)
            samples.append(draw())
        return samples
