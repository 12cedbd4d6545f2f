"""The section "The file": a certificate's fields, each checked for its type."""

import re
from collections.abc import Mapping
from typing import Any, TypeAlias

from flint import fmpz

from exactsample.errors import ArgumentValueError
from exactsample.text import brief

MAX_N = 2**112

Place: TypeAlias = tuple[str | int, ...]

_NUMBER, _HASH, _BINARY = "a decimal number in quotes", "64 hexadecimal digits", "a string of 0 and 1"
_PATTERNS = {_NUMBER: "0|[1-9][0-9]*", _HASH: "[0-9a-f]{64}", _BINARY: "[01]*"}
_PLAIN = {int: "an integer", bool: "true or false", str: "text", list: "a list", dict: "an object"}

_PROPOSAL = {
    **{"key": _HASH, "sum": _NUMBER, "stretches": [_NUMBER]},
    **{"u": _BINARY, "bits": int, "lo": _NUMBER, "hi": _NUMBER, "accepted": bool},
}
_CERTIFICATE = {
    **{"format": str, "version": int, "scheme": int, "seed": _NUMBER, "n": _NUMBER},
    "levels": [{"n": _NUMBER, "half_life": _NUMBER, "peak": _NUMBER, "proposals": [_PROPOSAL]}],
    "rest": {"n": _NUMBER, "rank": _NUMBER},
    "output": {
        **dict.fromkeys(("n", "num_parts", "num_sizes", "largest"), _NUMBER),
        **dict.fromkeys(("sizes_sha256", "multiplicities_sha256"), _HASH),
    },
}


class MismatchError(Exception):
    """The certificate, or the data, is not what the scheme gives."""


def seed_and_n(document: object) -> tuple[int, int]:
    """Raises ArgumentValueError for a JSON value that does not even open as a certificate of scheme 1."""
    name = document.get("format") if isinstance(document, dict) else document
    if not isinstance(document, dict) or name != "exactsample.partition-certificate":
        raise ArgumentValueError(f"it holds {brief(name)}, and not a certificate")
    try:
        version, scheme, seed, n = (
            _typed(document.get(field), _CERTIFICATE[field], (field,))
            for field in ("version", "scheme", "seed", "n")
        )
    except MismatchError as error:
        raise ArgumentValueError(str(error)) from None
    if (version, scheme) != (1, 1):
        found = f"version {brief(version)} and scheme {brief(scheme)}"
        raise ArgumentValueError(f"it has {found}, and this release knows only 1; upgrade exactsample")
    if n > MAX_N:
        raise ArgumentValueError(f"its n is {brief(n)}, and the scheme ends at 2^112")
    return seed, n


class Record:
    """A certificate that has exactly its fields, with its decimal strings as ints."""

    def __init__(self, document: object) -> None:
        self._fields = _typed(document, _CERTIFICATE, ())

    def __getitem__(self, place: Place) -> Any:
        value = self._fields
        for depth, step in enumerate(place, 1):
            if isinstance(step, int) and step >= len(value):
                raise MismatchError(f"{spelt(place[:depth])} is missing")
            value = value[step]
        return value

    def require(self, place: Place, true: Mapping[Any, object]) -> None:
        """That the object or list at a place has these entries."""
        for step, value in true.items():
            if (claim := self[*place, step]) != value:
                raise MismatchError(
                    f"{spelt((*place, step))} is {shown(claim)}, and should be {shown(value)}"
                )

    def require_length(self, place: Place, length: int) -> None:
        if (found := len(self[place])) != length:
            raise MismatchError(f"{spelt(place)} has {found} entries, and should have {length}")


def _typed(value: Any, form: Any, place: Place) -> Any:
    if isinstance(form, str):
        if not isinstance(value, str) or not re.fullmatch(_PATTERNS[form], value):
            raise MismatchError(f"{spelt(place)} must be {form}, not {brief(value)}")
        return int(fmpz(value)) if form == _NUMBER else value
    kind: Any = form if isinstance(form, type) else type(form)
    if type(value) is not kind:
        raise MismatchError(f"{spelt(place)} must be {_PLAIN[kind]}, not {brief(value)}")
    if kind is list:
        return [_typed(item, form[0], (*place, number)) for number, item in enumerate(value)]
    if kind is dict:
        for name in sorted(value.keys() ^ form.keys()):
            raise MismatchError(
                f"{spelt((*place, name))} {'is missing' if name in form else 'does not belong'}"
            )
        return {name: _typed(value[name], form[name], (*place, name)) for name in form}
    return value


def spelt(place: Place) -> str:
    """Such as levels[0].peak. A name that the file made up cannot add a line to the report."""
    steps = (f"[{step}]" if isinstance(step, int) else f".{ascii(step[:40])[1:-1]}" for step in place)
    return "".join(steps).removeprefix(".")


def shown(value: object) -> str:
    return f'"{value}"' if isinstance(value, str) and len(value) <= 64 else brief(value)
