"""The command that counts a family."""

from inspect import signature
from typing import Any

import click

from exactsample.arithmetic.decimals import decimal_bounds
from exactsample.cli import formats, options, signals
from exactsample.cli.destination import Destination
from exactsample.cli.families import Family
from exactsample.partitions.numbers import enclose_count
from exactsample.text import digits

BITS = click.option(
    "--bits", **options.whole_number(0), help="Print bounds lo and hi, with hi/lo - 1 <= 2^-BITS, for any N."
)


def count(family: Family, destination: Destination, bits: int | None = None, **keywords: Any) -> int:
    if bits is not None and (others := sorted(keywords.keys() - {"n"})):
        raise click.UsageError(f"--bits cannot honour --{others[0].replace('_', '-')}.")
    with signals.interrupt_at_once():
        if bits is None:
            result = {"count": digits(family.counter(**keywords))}
        else:  # half of the width is left for rounding the two ends to decimal
            lo, hi = decimal_bounds(enclose_count(keywords["n"], bits + 1), bits * 30103 // 100000 + 3)
            result = {"lo": lo, "hi": hi}
    if destination.format == "text":
        destination.write(f"{number}\n" for number in result.values())
    else:
        given = {
            name: _spelt(keywords[name]) for name in signature(family.counter).parameters if name in keywords
        }
        row = {"family": family.name, **given, **result}
        destination.write(formats.records("count", [row], destination.format))
    return 0


def _spelt(value: int | range | list[int]) -> str:
    """An argument as the command would read it."""
    if isinstance(value, range):
        return f"{digits(value.start)}..{digits(value.stop - 1)}:{digits(value.step)}"
    if isinstance(value, list):
        return " ".join(map(digits, value))
    return "true" if value is True else digits(value)
