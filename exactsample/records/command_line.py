"""How a family's arguments are written on the command line, and read from that text."""

import re
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import chain
from typing import Any, Literal, NamedTuple

from exactsample import arguments
from exactsample.arithmetic.expressions import read_text
from exactsample.errors import ArgumentValueError
from exactsample.text import brief

Form = Literal["place", "place or name", "the rest", "option", "repeated option", "flag"]


class Argument(NamedTuple):
    name: str  # as the sampler has it
    form: Form
    read: Callable[[Any, str], object] = lambda text, _: text  # from the text or texts, and a name for errors
    help: str = ""
    metavar: str = "TEXT"


def whole(name: str, least: int | None = 0, help: str = "", form: Form = "place") -> Argument:
    """An integer. One that has a help text is an option."""
    return Argument(name, "option" if help else form, partial(read_integer, minimum=least), help, "INTEGER")


def read_integer(text: str, name: str, minimum: int | None) -> int:
    wanted = "an integer such as 100, 2^50 or 1e12"
    number = None if re.search(r"(?<![\d.])[^\W\d]", text) else read_text(text, name, wanted)  # no names
    if not isinstance(number, Fraction) or number.denominator != 1:
        raise ArgumentValueError(f"{name} must be {wanted}, not {brief(text)}")
    return arguments.integer(number, name, minimum)


def read_sizes(texts: tuple[str, ...], option: str) -> range | list[int]:
    """Positive integers from lists such as "1,5,10..50:10", whose commas never group digits."""
    text = " ".join(texts)
    if doubtful := re.search(r"[\d,]*\.\.\d{1,3},\d{3}\b", text):
        raise ArgumentValueError(
            f"{option} is ambiguous at {brief(doubtful[0])}: drop the last comma, or put a space after it"
        )
    ranges = [_read_range(item, option) for item in re.findall(r"[^,\s]+", text)]
    if len(ranges) == 1:
        return ranges[0]
    return arguments.listed(chain(*[arguments.listed(each, option) for each in ranges]), option)


def _read_range(item: str, option: str) -> range:
    ends, colon, step = item.partition(":")
    first, dots, last = ends.partition("..")
    misspelt = ArgumentValueError(f"a range in {option} must be written as 1..9 or 1..9:2, not {brief(item)}")
    if (colon and not dots) or re.fullmatch(r"\d+-\d+", ends):
        raise misspelt
    start, stop = (read_integer(end, f"each size in {option}", 1) for end in (first, last if dots else first))
    if start > stop:
        raise misspelt
    return range(start, stop + 1, read_integer(step or "1", f"a step in {option}", 1))


N = whole("n")
