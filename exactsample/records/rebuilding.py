"""What every reader needs to make a sample from the fields or the columns of a file, and to check them."""

import re
from collections.abc import Iterator, Mapping
from itertools import chain, pairwise
from typing import Any

import gmpy2
import numpy as np
from numpy.typing import NDArray

from exactsample.errors import ArgumentValueError
from exactsample.records.room import ARRAY_BYTES, INT_BYTES, require_room
from exactsample.text import brief
from exactsample.values import narrowed

Array = NDArray[Any]

VERSION = 1


class DamagedError(ArgumentValueError):
    """What a file holds is not what it should. The message is completed with the file's name."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise DamagedError(complaint)


def header(kind: str) -> dict[str, object]:
    """The fields that open every JSON object, archive and Parquet file."""
    return {"format": f"exactsample.{kind}", "version": VERSION}


class Fields:
    """Named values from JSON or from an archive, each checked for its type when it is asked for."""

    def __init__(self, values: object) -> None:
        if not isinstance(values, Mapping):
            raise DamagedError(f"it holds {brief(values)} where an object with fields should be")
        self._values = values

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def __getitem__(self, name: str) -> Any:
        if name not in self._values:
            raise DamagedError(f"the field {name!r} is missing")
        value = self._values[name]
        return value.item() if isinstance(value, np.ndarray) and not value.ndim else value

    def kind(self) -> str:
        """What `header` named."""
        name = "format" in self and self["format"]
        require(isinstance(name, str) and name.startswith("exactsample."), "exactsample did not write it")
        version = self.integer("version")
        if version > VERSION:
            raise DamagedError(f"it has version {brief(version)} of its format; upgrade exactsample")
        if version < 1:
            raise DamagedError(f"there is no version {brief(version)} of its format")
        return str(name).removeprefix("exactsample.")

    def integer(self, name: str) -> int:
        value = self[name]
        if isinstance(value, str) and re.fullmatch("-?[0-9]+", value):
            return int(gmpy2.mpz(value))
        if type(value) is not int:
            raise DamagedError(f"{name} must be an integer, not {brief(value)}")
        return value

    def text(self, name: str) -> str:
        if not isinstance(value := self[name], str):
            raise DamagedError(f"{name} must be text, not {brief(value)}")
        return value

    def integers(self, name: str) -> Array:
        return integers(self[name], name)

    def listed(self, name: str, kind: type) -> list[Any]:
        return _list_of(self[name], name, kind, kind.__name__)

    def rows(self, name: str) -> list[Array] | Array:
        value = self[name]
        if isinstance(value, np.ndarray) and value.ndim == 2:
            return integers(value.reshape(-1), name).reshape(value.shape)
        require_room(2 * ARRAY_BYTES * len(rows := self.listed(name, list)))
        return [integers(row, name) for row in rows]


def _list_of(values: object, name: str, kind: type, plural: str) -> list[Any]:
    """From a list, or an array that is flat or empty. Any other is of the wrong type for every field."""
    if isinstance(values, np.ndarray) and (values.ndim == 1 or not len(values)):
        require_room(values.size * (8 if values.dtype.kind in "bO" else INT_BYTES))
        values = values.tolist()
    if not isinstance(values, list) or not set(map(type, values)) <= {kind}:
        raise DamagedError(f"{name} must be a list of {plural}, not {brief(values)}")
    return values


def integers(values: object, name: str) -> Array:
    """A flat array: int64 if every entry fits, and otherwise Python ints."""
    if isinstance(values, np.ndarray) and values.ndim == 1:
        kind = values.dtype.kind
        if kind == "i" or (kind == "u" and values.max(initial=0) < 2**63):
            return values.astype(np.int64, copy=False)
    return narrowed(_list_of(values, name, int, "integers"))


def samples_in(numbers: Array, bytes_each: int, name: str = "sample") -> Iterator[Array]:
    """The rows of each sample, given the column `sample`, or another that counts from 0."""
    require_room(17 * len(numbers))
    order = np.argsort(numbers, kind="stable")
    ascending, is_first = numbers[order], np.ones(len(numbers), bool)
    is_first[1:] = ascending[1:] != ascending[:-1]
    require_room(bytes_each * int(np.count_nonzero(is_first)))
    starts = np.flatnonzero(is_first)
    _require_counting(ascending[starts], name)
    return (order[start:stop] for start, stop in pairwise(chain(starts.data, [len(numbers)])))


def _require_counting(numbers: Array, name: str) -> None:
    if len(wrong := np.flatnonzero(numbers != np.arange(len(numbers)))):
        found = brief(int(numbers[wrong[0]]))
        raise DamagedError(f"{name} must count from 0, but has {found} where {wrong[0]} should be")


def by_index(name: str, indices: Array, values: Array) -> Array:
    order = np.argsort(indices, kind="stable")
    _require_counting(indices[order], name)
    return narrowed(values[order]) if values.dtype == object else values[order]


def only(column: Array) -> Any:
    require(len(column) == 1, f"it has {len(column)} rows for one sample")
    return column.item()


def of_length(length: int, text: str) -> str:
    require(len(text) == length, f"a cell has {len(text)} letters of {brief(length)}: it was cut or changed")
    return text
