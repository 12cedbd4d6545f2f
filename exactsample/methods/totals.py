"""The exact sum of a ratio law's weights."""

from gmpy2 import divexact, mpz

from exactsample.errors import LimitError
from exactsample.methods.selection import Plan
from exactsample.runtime.memory import require_memory

_MAX_BITS = 2**35  # GMP ends the process at 2^37
_LEAF = 32  # terms that are added one by one


def require_count_bits(bits: int) -> None:
    """Refuse a count that works with integers of about so many bits, if they cannot be had."""
    require_memory(2 * bits, "this count", "lower n")
    if bits > _MAX_BITS:
        raise LimitError("this count needs integers of more than 2^35 bits, which is the limit; lower n")


def total_weight(plan: Plan, first: int = 1) -> int:
    """F(0) + ... + F(upper), for integer weights with F(0) = `first`.

    Cost: by binary splitting, nearly linear in the digits of the product of all the ratios.
    """
    require_count_bits(plan.upper * max(plan.law.ratio(plan.upper // 2)).bit_length())

    def split(start: int, stop: int) -> tuple[mpz, mpz, mpz]:
        """p, q and t, where p/q = F(stop)/F(start) and t/q = (F(start + 1) + ... + F(stop))/F(start)."""
        if stop - start <= _LEAF:
            p, q, t = 1, 1, 0
            for above, below in map(plan.law.ratio, range(start, stop)):
                p, q = p * above, q * below
                t = t * below + p
            return mpz(p), mpz(q), mpz(t)
        middle = (start + stop) // 2
        (p1, q1, t1), (p2, q2, t2) = split(start, middle), split(middle, stop)
        return p1 * p2, q1 * q2, t1 * q2 + p1 * t2

    _, denominator, later = split(0, plan.upper)
    return int(divexact((denominator + later) * first, denominator))
