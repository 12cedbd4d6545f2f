"""Numbers as pieces of text that are small enough to stream."""

import json
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactsample.text import digits
from exactsample.values import python_ints

_PIECE = 2**15  # numbers in one piece


class Pieces(NamedTuple):
    """A flat array that is never whole in memory. No entry is above `bound`."""

    arrays: Iterable[NDArray[Any]]
    length: int
    bound: int


def json_value(value: object) -> Iterable[str]:
    if isinstance(value, np.ndarray):
        value = iter([value])
    if isinstance(value, Iterator):  # of arrays
        return chain("[", joined(", ", chain.from_iterable(map(python_ints, value))), "]")
    return [digits(value) if isinstance(value, int) else json.dumps(value)]


def _filled(template: str, numbers: tuple[int, ...]) -> str:
    try:
        return template % numbers
    except ValueError:  # beyond Python's limit on digits
        return template.replace("%d", "%s") % tuple(map(digits, numbers))


def joined(separator: str, numbers: Iterable[int]) -> Iterator[str]:
    """As `separator.join(map(str, numbers))`, at twice the speed."""
    remaining, before = iter(numbers), ""
    while piece := tuple(islice(remaining, _PIECE)):
        yield before + _filled(f"%d{separator}" * len(piece), piece).removesuffix(separator)
        before = separator


def groups(numbers: Iterable[Iterable[int]]) -> Iterator[str]:
    for place, group in enumerate(numbers):
        yield from chain([" | "] * bool(place), joined(" ", group))


def by_rows(template: str, *columns: NDArray[Any]) -> Iterator[str]:
    """The template, which has a `%d` for each column, filled with each row."""
    for start in range(0, len(columns[0]), _PIECE):
        cells = np.column_stack([column[start : start + _PIECE] for column in columns])
        yield _filled(template * len(cells), tuple(cells.ravel().tolist()))
