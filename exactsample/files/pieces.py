"""Numbers and cells as pieces of text that are small enough to stream."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactsample.text import digits
from exactsample.values import python_ints

_PIECE = 2**15  # numbers in one piece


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


def table(prefix: str, *columns: NDArray[Any], blank: str | None = None) -> Iterator[str]:
    if prefix and not len(columns[0]):  # a row for an empty sample too, or it would be lost
        yield f"{prefix}{blank or ',' * (len(columns) - 1)}\n"
    row = prefix + ",".join(["%d"] * len(columns)) + "\n"
    for start in range(0, len(columns[0]), _PIECE):
        cells = np.column_stack([column[start : start + _PIECE] for column in columns])
        yield _filled(row * len(cells), tuple(cells.ravel().tolist()))


def text_row(prefix: str, *cells: str) -> Iterable[str]:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL).writerow(map(as_text, cells))
    return [prefix, text.getvalue()]


def as_text(cell: str) -> str:
    """A cell that does not begin with a letter gets an apostrophe, or a spreadsheet might compute with it."""
    return cell if re.match(r"[^\W\d_]|\Z", cell) and cell.upper() not in ("TRUE", "FALSE") else f"'{cell}"
