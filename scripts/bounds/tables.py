"""The fixed-point steps of the draws from tables: staircases, arrays of coins and a grammar's ceilings."""

from unittest.mock import patch

import z3
from c_numbers import INT64, UINT32, UINT128, Int
from claims import claim
from kernel_text import Kernel, Trim
from solver import PathEndsError, between, either, path, two

from exactsample.kernel.bulk_draws import MAX_SLOPE


@claim(
    ("prefix + 3 <=", "prefix + 2 <="), ("(along + 1) >>", "along >>"), ("if prefix > (", "if prefix >= (")
)
def staircase_squeeze(trim: Trim | None) -> None:
    """Given the two lines of a step, a verdict holds with a unit to spare."""
    kernel, x, scaled = Kernel("bulk_draws.pyx", trim=trim), path.real("x"), path.real("scaled")
    low, steep, gentle = (INT64.any(0, MAX_SLOPE, name) for name in ("low", "steep", "gentle"))
    along, prefix = INT64.any(0, 2**kernel.ALONG_BITS - 1, "along"), INT64.any(0, 2**32 - 1, "prefix")
    path.assume(between(along.term, x * 2**kernel.ALONG_BITS, along.term + 1))
    path.assume(between(low.term - steep.term * x, scaled, two(kernel.SQUEEZE_DEPTH) - gentle.term * x))
    verdict = kernel.squeeze(kernel.Step(low=low, steep=steep, gentle=gentle), along, prefix)
    if verdict == kernel.ACCEPTED:
        path.require(scaled >= prefix.term + 2, "an accepted U is below the threshold")
    elif verdict == kernel.REJECTED:
        path.require(scaled <= prefix.term - 1, "a rejected U is above the threshold")


@claim(("prefix - low >= high - low", "prefix - low >= high - low - (high > low)"))
def toss_between(trim: Trim | None) -> None:
    kernel, scaled = Kernel("bulk_draws.pyx", trim=trim), path.real("scaled")
    low, high, prefix = (UINT32.any(0, 2**kernel.VARIED_DEPTH, name) for name in ("low", "high", "prefix"))
    path.assume(between(low.term, scaled, high.term))

    def finish(*_: Int) -> None:
        raise PathEndsError

    kernel.replace(take=lambda *_: prefix)
    with patch.object(Int, "wraps", True):
        head = kernel.toss_between(None, low, high, finish, 0)
    path.require(prefix.term + 1 <= scaled if head else prefix.term >= scaled, "the verdict is right")


@claim((" + (not is_exact[0])", ""), ("shift >= 124", "shift >= 123"))
def quota(trim: Trim | None) -> None:
    """It is the ceiling, and says whether that is exact. From a shift of 124 on, that is 0 or 1."""
    kernel = Kernel("derivations.pyx", trim=trim)
    shift = either(*range(125, 61, -1))
    mantissa, is_exact = UINT128.any(0, 2**124 - 1, "mantissa"), [False]
    with patch.object(Int, "wraps", True):
        units = kernel.quota(kernel.Term(mantissa, 0), shift, is_exact).term * 2**shift
    path.require(z3.And(units - 2**shift < mantissa.term, mantissa.term <= units), "it is the ceiling")
    path.require((units == mantissa.term) == is_exact[0], "it says whether it is exact")
