"""Real numbers as Arb's balls, made ever tighter until they settle an integer."""

from collections.abc import Callable
from math import isqrt
from threading import RLock

from flint import arb, ctx, fmpq, fmpz

_PRECISION = RLock()  # Arb has one for the whole process


def floor(ball: Callable[[], arb]) -> int:
    """Of the number that `ball()` encloses. If that is an integer, the ball must become exact."""
    with _PRECISION:
        before, ctx.prec = ctx.prec, 128
        try:
            while (found := ball().floor().unique_fmpz()) is None:
                ctx.prec *= 2
        finally:
            ctx.prec = before
    return int(found)


def ceiling(ball: Callable[[], arb]) -> int:
    return -floor(lambda: -ball())


def two_to_the(numerator: int, denominator: int) -> arb:
    """Exact if the exponent is an integer."""
    whole, part = divmod(numerator, denominator)
    return arb((1, whole)) * (arb(2) ** fmpq(part, denominator) if part else 1)


def partition_number(n: int) -> arb:
    """Exact once the precision can hold it, as p(n) < 2^(4 sqrt(n) + 1)."""
    return arb(fmpz(n).partitions_p()) if 4 * isqrt(n) + 5 <= ctx.prec else arb.partitions_p(n)
