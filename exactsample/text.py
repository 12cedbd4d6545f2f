"""Numbers and values as text, at any size and whatever Python's limit on digits."""

import reprlib
from fractions import Fraction

import gmpy2


def digits(number: int) -> str:
    """Every decimal digit of an integer."""
    return str(gmpy2.mpz(number))


class _Brief(reprlib.Repr):
    def __init__(self) -> None:
        super().__init__()
        self.maxlevel = 2

    def repr_int(self, x: int, level: int) -> str:
        return brief(x)


def brief(value: object) -> str:
    """A short, one-line form of a value, for a message."""
    if isinstance(value, bool) or not isinstance(value, int | Fraction):
        return " ".join(_Brief().repr(value).split())
    if value.denominator != 1:
        return f"{brief(value.numerator)}/{brief(value.denominator)}"
    number = value.numerator
    if number.bit_length() <= 160:
        return str(number)
    return f"about {'-' if number < 0 else ''}2^{number.bit_length() - 1}"


def byte_size(count: int) -> str:
    """An approximate amount of memory."""
    for power, unit in ((6, "MB"), (9, "GB"), (12, "TB"), (15, "PB"), (18, "EB")):
        if count < 999 * 10**power:
            return f"{count / 10**power:.3g} {unit}"
    return f"2^{count.bit_length() - 1} bytes"
