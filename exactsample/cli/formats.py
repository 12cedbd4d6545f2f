"""The output formats of counts, laws and verdicts. docs/command-line.md describes them."""

import json
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from exactsample.records import csv_rows
from exactsample.records.rebuilding import header
from exactsample.text import digits


def records(kind: str, rows: Sequence[Mapping[str, object]], chosen_format: str) -> Iterable[str]:
    """Rows with the same fields, as JSON lines or as CSV."""
    if chosen_format == "json":
        return (json.dumps({**header(kind), **row}) + "\n" for row in rows)
    return map(csv_rows.row, [rows[0], *([row.get(name) for name in rows[0]] for row in rows)])


def law_table(rows: Sequence[tuple[str, Fraction, Fraction]]) -> list[str]:
    """Outcomes with their probabilities, given bounds on those."""
    width = max(len("outcome"), *(len(outcome) for outcome, _, _ in rows))
    lines = [f"{outcome:{width}}  {ratio(lo) if lo == hi else _decimal(lo)}\n" for outcome, lo, hi in rows]
    return [f"{'outcome':{width}}  probability\n", *lines]


def _decimal(number: Fraction) -> str:
    return format(float(number), ".15f" if number * 10**12 >= 1 else ".3e")


def ratio(number: int | Fraction) -> str:
    """Every digit of a rational number."""
    return f"{digits(number.numerator)}/{digits(number.denominator)}".removesuffix("/1")
