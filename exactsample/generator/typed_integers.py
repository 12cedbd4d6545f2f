"""Uniform integers of a given NumPy type."""

from functools import cache
from math import inf
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from exactsample import arguments
from exactsample.distributions.arrays import Size, empty
from exactsample.distributions.elementary import integers
from exactsample.distributions.parameters import is_array, read_wholes
from exactsample.errors import ArgumentTypeError, ArgumentValueError, EmptyClassError
from exactsample.randomness.chooser import BitChooser
from exactsample.randomness.sources import Source, chooser_of
from exactsample.runtime.memory import require_memory
from exactsample.text import brief


def typed_integers(
    source: Source, low: Any, high: Any, size: Size | None, dtype: DTypeLike, endpoint: bool
) -> Any:
    """See `Generator.integers`."""
    kind = np.dtype(dtype)
    least, greatest = _limits(kind)
    if size is not None and 0 in arguments.shape(size):  # NumPy then takes any range, even an empty one
        return empty(size, kind, 0)
    if is_varied := is_array(low) or is_array(high):
        low, high = read_wholes(low, "low", None), read_wholes(high, "high", None)
        lowest, highest = int(low.min(initial=0)), int(high.max(initial=0)) + endpoint
        high = (high.astype(object) if highest == 2**63 else high) + endpoint
    else:
        low, high = lowest, highest = (
            arguments.integer(low, "low"),
            arguments.integer(high, "high") + endpoint,
        )
        if low >= high:
            relation = "be at least" if endpoint else "exceed"
            found = f"low is {brief(low)} and high is {brief(high - endpoint)}"
            raise EmptyClassError(f"high must {relation} low, but {found}")
    if lowest < least or highest - 1 > greatest:
        name, end = ("low", lowest) if lowest < least else ("high", highest - endpoint)
        raise ArgumentValueError(f"{name} = {brief(end)} is beyond {kind}; dtype=object holds any integer")
    if not is_varied and size is not None and max(high, high - low) > 2**63 and not kind.hasobject:
        words = _words_below(source, high - low, size)
        words += np.uint64(low % 2**64)  # it wraps around, to a value that is known to fit
        return words.view(kind)
    drawn = integers(low, high, rng=source, size=size)
    if isinstance(drawn, np.ndarray):
        return drawn.astype(kind, copy=False)
    return drawn if dtype is int else bool(drawn) if dtype is bool else kind.type(drawn)


@cache
def _limits(kind: np.dtype[Any]) -> tuple[float, float]:
    """The least and the greatest integer that it holds."""
    if kind.kind not in "iubO":
        raise ArgumentTypeError(f"dtype must be an integer type, bool or object, not {kind}")
    if not kind.isnative:
        raise ArgumentValueError(f"dtype must have this machine's byte order, unlike {kind}")
    if kind.kind in "iu":
        return np.iinfo(kind).min, np.iinfo(kind).max
    return (-inf, inf) if kind.hasobject else (0, 1)


def _words_below(source: Source, span: int, size: Size) -> NDArray[np.uint64]:
    """For span <= 2^64. Past the reach of int64, words of 64 bits are drawn and kept if they are below it."""
    if span <= 2**63:
        return np.asarray(integers(0, span, rng=source, size=size)).view(np.uint64)
    out = empty(size, np.uint64, 32)
    flat, done = out.reshape(-1), 0
    while missing := len(flat) - done:
        words = np.frombuffer(next_bytes(source, 8 * missing), ">u8")
        kept = words[words <= np.uint64(span - 1)]
        flat[done : done + len(kept)] = kept
        done += len(kept)
    return out


def next_bytes(source: Source, length: int) -> bytes:
    require_memory(length, f"a string of {brief(length)} bytes", "ask for fewer at a time")
    if isinstance(chooser := chooser_of(source), BitChooser):
        return chooser.stream.take_bytes(length)
    return source.bits(8 * length).to_bytes(length)
