"""What the result types that are stored as arrays have in common."""

import zlib
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from exactsample import arguments
from exactsample.errors import ArgumentTypeError, ArgumentValueError
from exactsample.text import brief

Array = TypeVar("Array", bound=NDArray[Any])


class ArrayValue(ABC):
    """Immutable, and equal to another of its class when their contents are."""

    __slots__ = ()

    @abstractmethod
    def _contents(self) -> tuple[NDArray[Any] | int, ...]:
        """Contiguous arrays, of the same dtypes in equal values, and integers."""

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        return all(map(np.array_equal, self._contents(), other._contents()))

    def __hash__(self) -> int:
        return hash(tuple(map(_digest, self._contents())))


class ArrayLike(ArrayValue):
    """One that `numpy.asarray` turns into the array that it can be built from."""

    __slots__ = ()

    @abstractmethod
    def _as_array(self) -> NDArray[Any]:
        """A read-only view of what is stored, or a new array."""

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        array = self._as_array()
        if copy is False and array.flags.writeable:
            raise ArgumentValueError(f"the array of a {type(self).__name__} is always a copy")
        return np.array(array, dtype, copy=None if array.flags.writeable else copy)


def _digest(content: NDArray[Any] | int) -> int:
    if isinstance(content, int):
        return content
    return hash(tuple(content)) if content.dtype == object else zlib.crc32(content.data)


def exact_sum(counts: Any) -> int:
    """Of an array of integers >= 0, which int64 might not hold."""
    fits = counts.dtype != object and int(counts.max(initial=0)) * len(counts) < 2**63
    return int(counts.sum(dtype=np.int64 if fits else object))


def python_ints(array: NDArray[Any]) -> Iterable[int]:
    """The entries of a flat array, without a list of them all."""
    return array if array.dtype == object else array.data


def read_only(array: Array) -> Array:
    array.setflags(write=False)
    return array


def integer_array(values: object, name: str, least: int, most: int = 2**63 - 1) -> NDArray[Any]:
    """A flat array of integers in a range, from any sequence of them. It may be the caller's own array."""
    if isinstance(values, str | Mapping | Set) or not isinstance(values, Iterable):
        raise ArgumentTypeError(f"{name} must be a sequence of integers, not {brief(values)}")
    if type(values) is not np.ndarray or values.dtype.kind not in "iu" or values.ndim != 1:
        items = arguments.listed(values, name)
        values = np.array([arguments.integer(each, f"each of {name}") for each in items], object)
    for extreme in (int(values.min()), int(values.max())) if len(values) else ():
        if not least <= extreme <= most:
            raise ArgumentValueError(f"{name} must lie between {least} and {most}, not at {brief(extreme)}")
    return values


def narrowed(numbers: NDArray[np.object_] | Sequence[int]) -> NDArray[Any]:
    """As int64 if every entry fits, and otherwise as Python ints."""
    numbers = np.asarray(numbers, object)
    try:
        return numbers.astype(np.int64)
    except OverflowError:
        return numbers
