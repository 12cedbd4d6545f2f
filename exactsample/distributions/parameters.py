"""Reads the parameters of a law on numbers, alone or in arrays, and broadcasts them as NumPy does."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, partial
from math import inf, nextafter, prod
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from exactsample import arguments
from exactsample.arithmetic.float_bounds import Floats, to_float
from exactsample.arithmetic.reals import Threshold
from exactsample.distributions.arrays import Size
from exactsample.distributions.probability import non_negative, probability
from exactsample.errors import ArgumentValueError, LimitError
from exactsample.runtime.memory import require_memory
from exactsample.text import brief
from exactsample.values import narrowed

Many: TypeAlias = NDArray[Any] | list[Any] | tuple[Any, ...] | range
OneOrMany: TypeAlias = object  # a number in any form, or `Many`, for which the stubs have an overload

INTS = {int, np.int64, np.int32, np.int16, np.int8, np.uint32, np.uint16, np.uint8}
FLOATS = {float, np.float64, np.float32, np.float16}
INT64_MAX = 2**63 - 1
_REAL_BITS = 128
_BYTES_EACH = 64  # for an entry's parameters and its value


class Real(NamedTuple):
    """A number between two doubles. Only if they differ is it kept, as `lazy`."""

    lo: float
    hi: float
    lazy: Threshold | None = None

    @property
    def exact(self) -> Threshold:
        return Fraction(self.lo) if self.lazy is None else self.lazy


class RealArray(NamedTuple):
    """Numbers between doubles. `exact(k)` is the one at a flat index, and is seldom asked for."""

    lo: Floats
    hi: Floats
    exact: Callable[[int], Threshold]

    def flat(self, shape: tuple[int, ...]) -> "RealArray":
        """With an entry for each draw."""
        places = cache(lambda: flat(np.arange(self.lo.size).reshape(self.lo.shape), shape))
        return RealArray(flat(self.lo, shape), flat(self.hi, shape), lambda k: self.exact(int(places()[k])))

    def chosen(self, indices: NDArray[np.intp]) -> "RealArray":
        return RealArray(self.lo[indices], self.hi[indices], lambda k: self.exact(int(indices[k])))


def is_array(value: object) -> bool:
    return type(value) not in (int, float) and (_is_sequence(value) or getattr(value, "ndim", 0) > 0)


def _is_sequence(value: object) -> bool:
    return isinstance(value, Sequence) and not isinstance(value, str | bytes | bytearray)


def read_real(value: object, name: str, most: int | None = None) -> Real:
    """A number from 0 on, in any form. `most` is 1 for a probability."""
    if (isinstance(value, float) and 0 <= value <= (most or 2**1000)) or (
        type(value) is int and 0 <= value <= (most or 2**53)
    ):
        return Real(float(value), float(value))
    return between_doubles((probability if most else non_negative)(value, name), most)


def between_doubles(number: Threshold, most: int | None = None) -> Real:
    ends = (
        [number] * 2
        if isinstance(number, Fraction)
        else [Fraction(end, 2**_REAL_BITS) for end in number(_REAL_BITS)]
    )
    if ends[1] > 2**1000:
        return Real(0.0, float(most or inf), number)
    least, greatest = (min(max(end, Fraction(0)), most or inf) for end in ends)
    lo, hi = to_float(least), to_float(greatest)
    lo, hi = nextafter(lo, 0) if lo > least else lo, nextafter(hi, inf) if hi < greatest else hi
    return Real(lo, hi, None if lo == hi else number)


def read_reals(values: object, name: str, most: int | None = None) -> RealArray:
    """As `read_real`, for an array or a single number."""
    array = _as_array(values, name)
    if array.dtype.kind in "iuf" and array.dtype.itemsize <= 8:
        limit = most or (np.finfo(float).max if array.dtype.kind == "f" else 2**53)
        if not array.size or 0 <= array.min().item() <= array.max().item() <= limit:
            doubles = array.astype(float, copy=False)
            return RealArray(doubles, doubles, lambda k: Fraction(doubles.item(k)))
        _read_first(
            ~((array >= 0) & (array <= np.float64(limit))),
            array,
            name,
            partial(read_real, most=most),
        )
    reals = _each(array, name, partial(read_real, most=most))
    lo, hi = (np.array([real[end] for real in reals], float).reshape(array.shape) for end in (0, 1))
    return RealArray(lo, hi, lambda k: reals[k].exact)


def read_wholes(values: object, name: str, least: int | None = 0) -> NDArray[Any]:
    """Integers, as int64 if they all fit and otherwise as Python ints."""
    array = _as_array(values, name)
    if array.dtype.kind in "iuf":
        is_bad = np.zeros((), bool) if least is None else array < least
        if array.dtype.kind == "f":
            is_bad = is_bad | ~np.isfinite(array) | (array != np.floor(array))
        _read_first(is_bad, array, name, partial(arguments.integer, minimum=least))
        if array.dtype.kind == "i" or float(np.abs(array).max(initial=0)) < 2**63:
            return array.astype(np.int64, copy=False)
    return narrowed(_each(array, name, partial(arguments.integer, minimum=least))).reshape(array.shape)


def _as_array(values: Any, name: str) -> NDArray[Any]:
    """Items of a list keep their own types, unless NumPy's would hold each of them exactly."""
    if np.ma.is_masked(values):
        raise ArgumentValueError(f"{name} has masked entries")
    if hasattr(values, "ndim"):
        return np.asarray(values)
    if not _is_sequence(values):
        return np.fromiter([values], object, 1).reshape(())
    ragged = ArgumentValueError(f"{name} must have rows of equal lengths")
    listed = values if isinstance(values, list | tuple) else arguments.listed(values, name)
    try:
        items = np.array(listed, object)
    except ValueError:
        raise ragged from None
    types = set(map(type, items.reshape(-1)))
    if types <= FLOATS:
        return items.astype(float)
    if types <= INTS:
        return narrowed(items)
    if types <= INTS | FLOATS:
        with suppress(OverflowError):
            if np.abs(doubles := items.astype(float)).max() < 2**53:  # so no integer was rounded
                return doubles
    if types & {list, tuple, np.ndarray} and any(map(is_array, items.reshape(-1))):
        raise ragged
    return items


def _each(array: NDArray[Any], name: str, read: Callable[[Any, str], Any]) -> list[Any]:
    return [read(array.item(index), entry_name(name, index)) for index in np.ndindex(array.shape)]


def _read_first(
    is_bad: NDArray[np.bool_], array: NDArray[Any], name: str, read: Callable[[Any, str], Any]
) -> None:
    """Let the reader of one number name the fault."""
    if (index := first_where(is_bad)) is not None:
        read(array.item(index), entry_name(name, index))


def first_where(is_bad: NDArray[np.bool_]) -> tuple[int, ...] | None:
    return tuple(map(int, np.unravel_index(is_bad.argmax(), is_bad.shape))) if is_bad.any() else None


def entry_name(name: str, index: tuple[int, ...]) -> str:
    return f"{name}[{', '.join(map(str, index))}]" if index else name


def common_shape(size: Size | None, **arrays: NDArray[Any]) -> tuple[int, ...]:
    """That of the result, if there is room for it. The arrays must broadcast to `size`, or else together."""
    wanted = None if size is None else arguments.shape(size)
    require_memory(
        prod(wanted or ()) * _BYTES_EACH, f"an array of {brief(prod(wanted or ()))} draws", "lower size"
    )
    shapes = [array.shape for array in arrays.values()]
    # NumPy's own function would refuse shapes of more than 32 axes, and some that hold no entry.
    padded = [
        (1,) * (max(map(len, [*shapes, wanted or ()])) - len(each)) + each for each in (*shapes, wanted or ())
    ]
    lengths = [set(axis) - {1} for axis in zip(*padded, strict=True)]
    shape = tuple(min(each, default=1) for each in lengths)
    if any(len(each) > 1 for each in lengths) or wanted not in (None, shape):
        found = " and ".join(f"{name} has the shape {array.shape}" for name, array in arrays.items())
        goal = "together" if wanted is None else f"to size {wanted}"
        raise ArgumentValueError(f"{found}, which cannot be broadcast {goal}")
    require_memory(prod(shape) * _BYTES_EACH, f"an array of {brief(prod(shape))} draws", "lower size")
    if len(shape) > 64 or prod(filter(None, shape)) >= 2**59:
        raise LimitError("size is beyond NumPy's limits")
    return shape


def flat(array: NDArray[Any], shape: tuple[int, ...]) -> NDArray[Any]:
    """An entry for each draw. It may be a read-only view."""
    return np.broadcast_to(array, shape).reshape(-1)


def broadcast(*arrays: NDArray[Any]) -> list[NDArray[Any]]:
    """For arrays that have a `common_shape`. NumPy's own function takes at most 32 axes."""
    shape = common_shape(None, **{str(place): array for place, array in enumerate(arrays)})
    return [np.broadcast_to(array, shape) for array in arrays]
