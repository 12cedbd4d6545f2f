"""Writes the rows of every CSV file, so that a spreadsheet computes with no cell."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from typing import Any

from numpy.typing import NDArray

from exactsample.records.pieces import by_rows

GUARD = "'"

_IS_NO_FORMULA = re.compile(r"[^\W_]|(-[0-9]+)?\Z")
_STAYS_TEXT = re.compile(r"(?!(true|false)\Z)([^\W\d_]|\Z)", re.IGNORECASE)


class Verbatim(str):
    """A user's own text, which must not pass for a number, a date or a truth value either."""

    __slots__ = ()


def row(cells: Iterable[object], *, quote_all: bool = False) -> str:
    """One line. A cell that could be a formula gets an apostrophe in front, and none can spill over."""
    guarded, line = list(map(_guarded, cells)), io.StringIO()
    # In some countries a spreadsheet splits at semicolons.
    quote_all = quote_all or any(";" in cell or "\t" in cell for cell in guarded)
    # Of the two line ends, the writer quotes only those that its own terminator has.
    writer = csv.writer(
        line, lineterminator="\r\n", quoting=csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL
    )
    writer.writerow(guarded)
    return line.getvalue().removesuffix("\r\n") + "\n"


def _guarded(cell: object) -> str:
    text = "" if cell is None else str(cell)
    harmless = _STAYS_TEXT if isinstance(cell, Verbatim) else _IS_NO_FORMULA
    return text if harmless.match(text) else GUARD + text


def text_row(prefix: str, *cells: str) -> Iterable[str]:
    """A sample that is text, after its number in a batch."""
    return [prefix, row(map(Verbatim, cells), quote_all=True)]


def table(prefix: str, *columns: NDArray[Any], blank: str | None = None) -> Iterator[str]:
    """A sample that is columns of integers, which need neither quotes nor a guard."""
    if prefix and not len(columns[0]):  # a row for an empty sample too, or it would be lost
        yield f"{prefix}{blank or ',' * (len(columns) - 1)}\n"
    yield from by_rows(prefix + ",".join(["%d"] * len(columns)) + "\n", *columns)
