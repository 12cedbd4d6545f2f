"""Reads JSON strictly: numbers must be whole, and no field may occur twice."""

import json
import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import gmpy2

from exactsample.records.rebuilding import DamagedError, require
from exactsample.text import brief

_SPACE = re.compile(r"\s*")


def documents(text: str) -> Iterator[Any]:
    """The values in a text, and the items of those that are lists. Numbers must be whole."""
    end = 0
    while (start := _SPACE.match(text, end).end()) < len(text):  # type: ignore[union-attr]
        try:
            value, end = _decoded(text, start)
        except json.JSONDecodeError as error:
            cause = "it is cut short" if not text[error.pos :].strip() else f"it is not JSON ({error.msg})"
            raise DamagedError(f"{cause} at line {error.lineno}, column {error.colno}") from None
        except RecursionError:
            raise DamagedError("its lists are nested far more deeply than in any sample") from None
        yield from value if isinstance(value, list) else [value]


def _decoded(text: str, start: int) -> tuple[Any, int]:
    try:
        return _decoder(None).raw_decode(text, start)
    except (json.JSONDecodeError, DamagedError):
        raise
    except ValueError:  # beyond Python's limit on digits
        return _decoder(_long_integer).raw_decode(text, start)


def _long_integer(number: str) -> int:
    return int(gmpy2.mpz(number))


@cache
def _decoder(parse_int: Callable[[str], int] | None) -> json.JSONDecoder:
    return json.JSONDecoder(
        parse_int=parse_int, parse_float=_whole, parse_constant=_whole, object_pairs_hook=_without_repeats
    )


def _whole(number: str) -> int:
    is_exact = re.fullmatch(r"-?[0-9]{1,15}\.0+", number)
    require(is_exact, f"{brief(number)} is no integer; if a tool rounded it, its digits were lost")
    return int(number.partition(".")[0])


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    require(len(fields := dict(pairs)) == len(pairs), "a field occurs twice in one object")
    return fields
