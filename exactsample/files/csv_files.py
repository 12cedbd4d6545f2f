"""Reads CSV, as it was written or as a spreadsheet has saved it again."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice, product
from threading import Lock
from typing import Any, NamedTuple

import gmpy2
import numpy as np

from exactsample.distributions.arrays import narrowed
from exactsample.files.rebuilding import FROM_COLUMNS, TEXT_COLUMNS, Array, DamagedError, require, samples_in
from exactsample.runtime.files import plain_lines
from exactsample.text import brief, digits

_DELIMITERS = ",;\t|"
_HEADER_WITHIN = 50  # lines
_SHEET_DIGITS = 15  # a spreadsheet keeps no more digits of a number,
_SHEET_ROWS = 2**20  # and no more rows
_LAYOUT_OF_NAMES = {frozenset(columns.split(",")): columns for columns in FROM_COLUMNS}
_DIGITS_AS_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)
_CELL_LIMIT = Lock()


class _Header(NamedTuple):
    columns: str  # a key of FROM_COLUMNS
    places: dict[str, int]
    width: int
    delimiter: str
    line: int
    end: int  # in the text


def read_csv(saved: str, encoding: str) -> Any:
    """A sample, or a list if there is a column `sample`."""
    text = plain_lines(saved)
    header = _find_header(text)
    body = text[header.end :]
    numbers = _plain_numbers(body, header)
    columns, blanks = _cell_by_cell(body, header) if numbers is None else (numbers, None)
    if encoding != "utf-8" or not saved.startswith((f"{header.columns}\n", f"sample,{header.columns}\n")):
        _require_nothing_lost(columns, header.line + body.count("\n") + (body[-1:] not in "\n"))

    def sample(rows: Array | slice) -> Any:
        kept = rows if blanks is None else np.arange(len(blanks))[rows][~blanks[rows]]
        cells = [columns[name][rows if name in TEXT_COLUMNS else kept] for name in header.columns.split(",")]
        return FROM_COLUMNS[header.columns](*cells)

    return list(map(sample, samples_in(columns["sample"]))) if "sample" in columns else sample(slice(None))


def _find_header(text: str) -> _Header:
    """The first line that names a known set of columns, in any order and case. A title may precede it."""
    require(text.strip(), "it is empty")
    lines = enumerate(islice(re.finditer(r"(?m)^.*\n?", text), _HEADER_WITHIN), 1)
    nearly = None
    for (number, line), delimiter in product(lines, _DELIMITERS):
        cells = [
            re.sub(r"[\s-]+", "_", cell.strip().strip('"').strip().lower())
            for cell in line[0][:999].split(delimiter)
        ]
        names = [cell for cell in cells if cell]
        columns = _LAYOUT_OF_NAMES.get(frozenset(names) - {"sample"})
        if columns and len(set(names)) == len(names):
            return _Header(
                columns,
                {name: cells.index(name) for name in names},
                len(cells),
                delimiter,
                number,
                line.end(),
            )
        if not nearly and (fault := _fault_of_header(names)):
            nearly = f"the header on line {number} {fault}"
    first = brief(text.lstrip()[:200].partition("\n")[0])
    raise DamagedError(
        nearly or f"it begins with {first}, and has no header of a sample, such as 'size,multiplicity'"
    )


def _fault_of_header(names: list[str]) -> str | None:
    """What keeps these from being the nearest header. No column is passed over, lest it mattered."""
    given = set(names) - {"sample"}
    nearest = max(_LAYOUT_OF_NAMES, key=lambda known: (len(known & given), -len(known - given)))
    if len(names) < 2 or not nearest & given:
        return None
    if missing := sorted(nearest - given):
        return f"lacks the column {missing[0]!r} of {_LAYOUT_OF_NAMES[nearest]!r}"
    if others := sorted(given - nearest):
        return f"has the unknown column {brief(others[0])}; remove the column, or just its name"
    return f"has the column {max(names, key=names.count)!r} twice"


def _plain_numbers(body: str, header: _Header) -> dict[str, Array] | None:
    """The columns, many times faster, if every cell is a short integer and nothing else."""
    shape = body.encode().translate(_DIGITS_AS_ZEROS)
    is_plain = not shape.translate(None, f"0-\n{header.delimiter}".encode()) and b"0" * 19 not in shape
    if not is_plain or b"0" not in shape or TEXT_COLUMNS & header.places.keys():
        return None
    del shape
    try:
        table = np.loadtxt(io.BytesIO(body.encode()), np.int64, None, header.delimiter, ndmin=2, unpack=True)
    except ValueError:  # an empty cell, or a row of another length
        return None
    return (
        {name: table[place] for name, place in header.places.items()} if len(table) == header.width else None
    )


def _cell_by_cell(body: str, header: _Header) -> tuple[dict[str, Array], Array]:
    """The columns, and which rows have no numbers. Such a row stands for an empty sample."""
    columns: dict[str, list[Any]] = {name: [] for name in header.places}
    numeric, blanks = [name for name in columns if name not in TEXT_COLUMNS and name != "sample"], []
    for line, row in _rows(body, header):
        row += [""] * (header.width - len(row))
        require(not any(row[header.width :]), f"line {line} has more cells than the header")
        is_blank = bool(numeric) and not any(row[header.places[name]] for name in numeric)
        may_be_blank = "sample" in columns or "shape" in columns
        for name, place in header.places.items():
            if name in TEXT_COLUMNS:
                columns[name].append(row[place].removeprefix("'"))
            elif is_blank and may_be_blank and name != "sample":
                columns[name].append(0)
            else:
                columns[name].append(_integer(row[place], header.delimiter, f"line {line}: {name}"))
        blanks.append(is_blank)
    arrays = {
        name: np.array(cells, object) if name in TEXT_COLUMNS else narrowed(cells)
        for name, cells in columns.items()
    }
    return arrays, np.array(blanks, bool)


def _rows(body: str, header: _Header) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not empty, with its line."""
    reader = csv.reader(io.StringIO(body), delimiter=header.delimiter, skipinitialspace=True)
    with _cells_of_any_length():
        try:
            rows = [(header.line + reader.line_num, [cell.strip() for cell in row]) for row in reader]
        except csv.Error as error:
            raise DamagedError(f"line {header.line + reader.line_num} is not CSV: {error}") from None
    return ((line, row) for line, row in rows if any(row))


@contextmanager
def _cells_of_any_length() -> Iterator[None]:
    with _CELL_LIMIT:
        before = csv.field_size_limit(2**62)
        try:
            yield
        finally:
            csv.field_size_limit(before)


def _integer(cell: str, delimiter: str, where: str) -> int:
    """Digits may be grouped, and followed by a decimal mark and zeros."""
    if cell.isascii() and cell.isdigit() and len(cell) < 600:
        return int(cell)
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
    grouped = r"[1-9][0-9]{0,2}(?P<mark>[.,])[0-9]{3}(?:(?P=mark)[0-9]{3})*"
    found = re.fullmatch(rf"([+-]?)({grouped}|[0-9]+)(?:[.,]0*)?", number)
    if not found:
        raise DamagedError(f"{where} must be an integer, not {brief(cell)}")
    return int(gmpy2.mpz(found[1].strip("+") + re.sub("[.,]", "", found[2]), 10))


_WAY_OUT = "load the original file, or import the column as text"


def _require_nothing_lost(columns: dict[str, Array], lines: int) -> None:
    """For a file that some program has saved again."""
    require(lines != _SHEET_ROWS, f"it ends at row {lines}, where a spreadsheet cuts off the rest")
    for name, column in columns.items():
        long = [] if name in TEXT_COLUMNS else column[abs(column) >= 10**_SHEET_DIGITS].tolist()
        if long and all(len(digits(abs(number)).rstrip("0")) <= _SHEET_DIGITS for number in long):
            raise DamagedError(
                f"{name} has {brief(long[0])}, and the file was saved again by a program that may keep only "
                f"{_SHEET_DIGITS} digits, so digits were probably lost; {_WAY_OUT}"
            )
