"""Reads CSV, as it was written or as a spreadsheet has saved it again."""

import csv
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from threading import Lock
from typing import Any, NamedTuple

import gmpy2
import numpy as np

from exactsample.families import kinds
from exactsample.records.csv_rows import GUARD
from exactsample.records.rebuilding import Array, DamagedError, require, samples_in
from exactsample.records.room import require_room
from exactsample.records.sample_kind import SampleKind
from exactsample.runtime.reading import lines_in
from exactsample.text import brief, digits
from exactsample.values import narrowed

_DELIMITERS = ",;\t|"
_HEADER_WITHIN = 50  # lines
_SHEET_DIGITS = 15  # a spreadsheet keeps no more digits of a number,
_SHEET_ROWS = 2**20  # and no more rows
_DIGITS_AS_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)
_CELL_LIMIT = Lock()
_PIECE = 2**18  # characters
_IS_PLAIN = re.compile(r"-?[0-9]{1,600}").fullmatch
_WAY_OUT = "load the original file, or import the column as text"

_Row = tuple[int, list[str]]  # a line's number, and cells
_Table = tuple[dict[str, Array], Array]  # the columns, and which rows have no numbers


class Header(NamedTuple):
    places: dict[str, int]  # of the columns that have a name
    width: int
    delimiter: str
    texts: tuple[str, ...] = ()  # the columns that hold no integers


def read_csv(text: str, is_as_written: bool) -> Any:
    """A sample, or a list if there is a column `sample`.

    `text` has plain lines. `is_as_written` says whether its encoding and its line ends were ours.
    """
    header, kind, line, start = _find_header(text)
    names, rebuild, lines = kind.columns, kind.from_columns, text.count("\n") + (not text.endswith("\n"))
    # Each number is held in a piece, in its column and in its sample, and each text once as a cell.
    cells = min(lines * len(header.places), len(text) // 2)
    require_room(24 * cells + 2 * len(text) * bool(header.texts), "use .npz or .parquet")
    with cells_of_any_length():
        columns, blanks = _columns(text, start, line, header)
    if not is_as_written or not text.startswith((f"{names}\n", f"sample,{names}\n")):
        _require_nothing_lost(columns, header, lines)
    wanted = [(columns[name], name in header.texts) for name in names.split(",")]
    has_blanks = blanks.any()

    def sample(rows: Array) -> Any:
        kept = rows[~blanks[rows]] if has_blanks else rows
        return rebuild(*[column[rows if is_text else kept] for column, is_text in wanted])

    if "sample" in columns:
        return list(map(sample, samples_in(columns["sample"], kind.least_bytes)))
    return sample(np.arange(len(blanks))) if has_blanks else rebuild(*[column for column, _ in wanted])


def kind_with(names: Iterable[str]) -> SampleKind | None:
    """The kind that has these columns, in any order."""
    given = set(names) - {"sample"}
    return next((kind for kind in kinds() if given == set(kind.columns.split(","))), None)


def as_headers(line: str) -> Iterator[tuple[Header, list[str]]]:
    """A line read as a header with each delimiter in turn, and the names in it. Their case is free."""
    for delimiter in _DELIMITERS:
        bare = (cell.strip().strip('"').strip() for cell in line[:999].split(delimiter))
        cells = [re.sub(r"[\s-]+", "_", cell.lower()) for cell in bare]
        names = [cell for cell in cells if cell]
        yield Header({name: cells.index(name) for name in names}, len(cells), delimiter), names


def _find_header(text: str) -> tuple[Header, SampleKind, int, int]:
    """The first line that names the columns of a kind, with its number and end. A title may precede it."""
    require(begun := re.search(r"\S.{0,199}", text), "it is empty")
    nearly = None
    for number, line in enumerate(islice(re.finditer(r"(?m)^.*\n?", text), _HEADER_WITHIN), 1):
        for header, names in as_headers(line[0]):
            if (kind := kind_with(names)) and len(header.places) == len(names):
                return header._replace(texts=kind.text_columns), kind, number, line.end()
            if not nearly and (fault := _fault_of_header(names)):
                nearly = f"the header on line {number} {fault}"
    first = brief(begun and begun[0])
    lack = f"it begins with {first}, and has no header of a sample, such as 'size,multiplicity'"
    raise DamagedError(nearly or lack)


def _fault_of_header(names: list[str]) -> str | None:
    """What keeps these from being the nearest header. No column is passed over, lest it mattered."""
    given = set(names) - {"sample"}
    headers = {frozenset(kind.columns.split(",")): kind.columns for kind in kinds()}
    nearest = max(headers, key=lambda known: (len(known & given), -len(known - given)))
    if len(names) < 2 or not nearest & given:
        return None
    if missing := sorted(nearest - given):
        return f"lacks the column {missing[0]!r} of {headers[nearest]!r}"
    if others := sorted(given - nearest):
        return f"has the unknown column {brief(others[0])}; remove the column, or just its name"
    return f"has the column {max(names, key=names.count)!r} twice"


def _columns(text: str, start: int, line: int, header: Header) -> _Table:
    """The rows from `start` on, which follow so many lines. Only a piece at a time is held as cells."""
    tables = [_cell_by_cell([], header)]
    while start < len(text):
        piece = text[start : text.find("\n", start + _PIECE) + 1 or len(text)]
        if (table := _plain_numbers(piece, header)) is not None:
            start, line = start + len(piece), line + piece.count("\n")
        else:  # a quoted cell may go on beyond the piece
            rows, start, line = _rows(text, start, start + len(piece), line, header)
            table = _cell_by_cell(rows, header)
        tables.append(table)
    columns = {name: np.concatenate([each.pop(name) for each, _ in tables]) for name in header.places}
    return columns, np.concatenate([blanks for _, blanks in tables])


def _plain_numbers(piece: str, header: Header) -> _Table | None:
    """Many times faster, if every cell is a short integer and nothing else."""
    if header.texts or len(piece) > 2 * _PIECE:
        return None
    shape = piece.encode().translate(_DIGITS_AS_ZEROS)
    if shape.translate(None, f"0-\n{header.delimiter}".encode()) or b"0" * 19 in shape or b"0" not in shape:
        return None
    lines = piece.split("\n")
    if f"\n{header.delimiter}" in f"\n{piece}":
        lines = [line for line in lines if line.strip(header.delimiter)]
    try:
        table = np.loadtxt(lines, np.int64, None, header.delimiter, ndmin=2, unpack=True)
    except ValueError:  # an empty cell, or a row of another length
        return None
    if len(table) != header.width:
        return None
    columns = {name: table[place].copy() for name, place in header.places.items()}
    return columns, np.zeros(table.shape[1], bool)


def _rows(text: str, start: int, stop: int, line: int, header: Header) -> tuple[list[_Row], int, int]:
    """The rows that begin between two places and are not empty, the place after them, and its line."""

    def lines() -> Iterator[str]:
        nonlocal start
        for each in lines_in(text, start):
            start += len(each)
            yield each

    rows = []
    for number, cells in rows_in(lines(), line, header):
        if any(cells):
            if any(cells[header.width :]):
                raise DamagedError(f"line {number} has more cells than the header")
            cells += [""] * (header.width - len(cells))
            rows.append((number, [cells[place] for place in header.places.values()]))
        if start >= stop:
            return rows, start, number
    return rows, start, line


def rows_in(lines: Iterator[str], line: int, header: Header) -> Iterator[_Row]:
    """The cells of each row without their spaces, and its last line, given the number of lines before."""
    reader = csv.reader(lines, delimiter=header.delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield line + reader.line_num, list(map(str.strip, cells))
    except csv.Error as error:
        raise DamagedError(f"line {line + reader.line_num} is not CSV: {error}") from None


def _cell_by_cell(rows: list[_Row], header: Header) -> _Table:
    """From the cells that have a name. A row without numbers stands for an empty sample."""
    lines = [line for line, _ in rows]
    cells = {name: [row[place] for _, row in rows] for place, name in enumerate(header.places)}
    numeric = [column for name, column in cells.items() if name not in header.texts and name != "sample"]
    blanks = [not any(row) for row in zip(*numeric, strict=True)] if numeric else [False] * len(rows)
    columns: dict[str, Array] = {}
    for name, column in cells.items():
        if name in header.texts:
            shared = {cell: cell.removeprefix(GUARD) for cell in set(column)}
            columns[name] = np.array(list(map(shared.__getitem__, column)), object)
            continue
        if name != "sample" and ("sample" in cells or "shape" in cells):
            column = ["0" if is_blank else cell for cell, is_blank in zip(column, blanks, strict=True)]
        numbers = [
            int(cell) if _IS_PLAIN(cell) else _integer(cell, header.delimiter, f"line {line}: {name}")
            for cell, line in zip(column, lines, strict=True)
        ]
        columns[name] = narrowed(numbers)
    return columns, np.array(blanks, bool)


@contextmanager
def cells_of_any_length() -> Iterator[None]:
    with _CELL_LIMIT:
        before = csv.field_size_limit(2**62)
        try:
            yield
        finally:
            csv.field_size_limit(before)


def _unlock() -> None:
    """The thread that held the lock does not exist in a forked process."""
    global _CELL_LIMIT
    _CELL_LIMIT = Lock()


os.register_at_fork(after_in_child=_unlock)


def _integer(cell: str, delimiter: str, where: str) -> int:
    """Digits may be grouped, and followed by a decimal mark and zeros."""
    number = re.sub(r"[\s'\u2019]", "", cell).replace("\u2212", "-")
    require(number, f"{where} is empty")
    if re.fullmatch(r"[+-]?[0-9][0-9.,]*e[+-]?[0-9]+", number, re.IGNORECASE):
        raise DamagedError(
            f"{where} is {brief(cell)}: a spreadsheet has rounded it, and its digits were lost; {_WAY_OUT}"
        )
    # Between commas the decimal mark is a point. Between other delimiters it may be either.
    if re.fullmatch(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}", number) and (delimiter != "," or "." in number):
        raise DamagedError(
            f"{where} is {brief(cell)}, where the mark may group digits or begin decimals; remove it"
        )
    grouped = r"[1-9][0-9]{0,2}(?P<mark>[.,])[0-9]{3}(?:(?P=mark)[0-9]{3})*+"
    found = re.fullmatch(rf"([+-]?)({grouped}|[0-9]+)(?:[.,]0*)?", number)
    if not found:
        raise DamagedError(f"{where} must be an integer, not {brief(cell)}")
    return int(gmpy2.mpz(found[1].strip("+") + re.sub("[.,]", "", found[2]), 10))


def _require_nothing_lost(columns: dict[str, Array], header: Header, lines: int) -> None:
    """For a file that some program has saved again."""
    require(lines != _SHEET_ROWS, f"it ends at row {lines}, where a spreadsheet cuts off the rest")
    for name, column in columns.items():
        long = column[:0] if name in header.texts else column[abs(column) >= 10**_SHEET_DIGITS]
        if len(long) and all(len(digits(abs(int(each))).rstrip("0")) <= _SHEET_DIGITS for each in long):
            first = brief(int(long[0]))
            raise DamagedError(
                f"{name} has {first}, and the file was saved again by a program that may keep only "
                f"{_SHEET_DIGITS} digits, so digits were probably lost; {_WAY_OUT}"
            )
