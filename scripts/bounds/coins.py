"""The coins of a partition proposal: their bounds in fixed point, and how a coin is settled from them."""

from operator import eq
from random import Random
from types import SimpleNamespace
from typing import Any
from unittest.mock import patch

import flint
import numpy as np
import z3
from c_numbers import INT, UINT32, UINT64, Int, floor_of
from claims import claim
from kernel_text import Kernel, Trim, python_function
from solver import PathEndsError, Term, between, check, either, number, path, two

from exactsample.arithmetic.interval import two_to_the
from exactsample.kernel.partition_coins import ROW
from exactsample.partitions.self_similar import proposal
from exactsample.partitions.self_similar.coins import CoinLayout

HIGHEST = 2**34  # of a bound


def coins(trim: Trim | None) -> Kernel:
    return Kernel("partition_coins.pxd", "partition_coins.pyx", trim=trim)


@claim(("words.append(lo >> 97)", "words.append((lo >> 97) + 1)"))
def roots_of_two(trim: Trim | None) -> None:
    """Every entry."""
    table = python_function(
        "partitions/self_similar/proposal.py", "roots_of_two", trim, two_to_the=two_to_the, np=np
    )
    with flint.ctx.workprec(200):
        for (place, digit), root in np.ndenumerate(np.frombuffer(table(), np.uint32).reshape(4, 256)):
            true = flint.arb(2) ** (31 - flint.arb(digit) / 256 ** (place + 1))
            check(int(root) <= true < int(root) + 1, "a root is the floor")


@claim(("count < 64", "count < 65"), ("count < 64", "count < 63"))
def shift_down(trim: Trim | None) -> None:
    """It is floor(value/2^count). That is 0 for every count from 64 on."""
    kernel = coins(trim)
    for count in range(65):
        path.forget()
        value = UINT64.any(*UINT64.ends)
        path.require(
            kernel.shift_down(value, count).term == floor_of(value.term, two(count)), "it is the floor"
        )
    path.require(kernel.shift_down(value, UINT64.any(65, UINT64.ends[1])).term == 0, "it is 0")


class _Roots:
    """One row of the table. It notes the digit that is asked for, and the true root."""

    def __init__(self, asked: list[tuple[int, Term, Term]], place: int) -> None:
        self._asked, self._place = asked, place

    def __getitem__(self, digit: Int) -> Int:
        path.require(between(0, digit.term, 255), "the table has the entry")
        root, true = UINT32.any(2**30, 2**31, "root"), path.real("true")
        path.assume(root.term <= true * 2**31, true * 2**31 < root.term + 1, true <= 1)
        self._asked.append((self._place, digit.term, true))
        return root


@claim(
    ("power - 1,", "power,"),
    ("1, power + 7", "1, power + 6"),
    ("shift_down(below, q) + 1", "shift_down(below, q)"),
    ("shift_down(above, q))", "shift_down(above, q) + 1)"),
    ("fraction >> 8 & 255", "fraction >> 9 & 255"),
)
def bounds_at(trim: Trim | None) -> None:
    """For every index, half-life and scale <= index/h. It takes max(1/2, 1 - x) <= 2^-x <= 1 for x < 1."""
    kernel, asked = coins(trim), list[tuple[int, Term, Term]]()
    index, h, scale = UINT64.any(*UINT64.ends, "index"), UINT64.any(1, UINT64.ends[1], "h"), INT.any(0, 64)
    q, fraction = UINT64.any(*UINT64.ends, "q"), UINT64.any(0, 2**32 - 1, "fraction")
    v = path.real("v")  # in units of 2^-31, like the product
    product, octaves, rest = (
        number(2**31),
        path.integer("octaves"),
        path.integer("rest"),
    )  # 2^q, 2^(q - scale)
    path.assume(scale.term <= q.term, octaves >= 1, rest >= 1)
    whole: list[Term] = []

    def whole_octaves(value: Int, *_: Any) -> Int:
        whole.append(value.term)
        return q

    def floor_of_the_rest(value: Int, *_: Any) -> Int:
        scaled = (index.term - whole[0] * h.term) * 2**32
        path.require(
            between(value.term * h.term, scaled, (value.term + 1) * h.term - 1), "the fraction is right"
        )
        path.require(between(0, value.term, 2**32 - 1), "the fraction has 32 bits")
        return fraction

    def near_the_product(value: Int, count: int, _: Any) -> Int:
        nonlocal product
        true, lost = product * asked[count][2], 2 * count + 1
        path.require(z3.And(value.term <= true, true < value.term + lost, true <= 2**31), "the power is near")
        product, power = path.real("product"), UINT64.any(0, 2**31, "power")
        path.assume(power.term <= product, product < power.term + lost, between(2**30, product, 2**31))
        return power

    def below(value: Int, *_: Any) -> Int:
        check([place for place, _, _ in asked] == [0, 1, 2, 3], "each row gives one root")
        path.require(
            sum(d * 256 ** (3 - place) for place, d, _ in asked) == fraction.term, "the digits are right"
        )
        is_v = between(product * (1 - two(-32)), v, product)
        path.require(z3.Implies(is_v, between(2**29, value.term, v)), "`below` is below")
        return _around(v, -1)

    def above(value: Int, *_: Any) -> Int:
        path.require(between(product, value.term, 2**32 - 1), "`above` is above")
        return _around(v, 1)

    def shifted(value: Int, count: Int) -> Int:
        is_q = z3.is_true(z3.simplify(count.term == q.term))
        path.require(z3.Or(is_q, count.term == q.term - scale.term), "the shift is by q, or by q - scale")
        return Int(floor_of(value.term, octaves if is_q else rest), UINT64)

    kernel.replace(shift_down=shifted)
    kernel.watch(q=whole_octaves, fraction=floor_of_the_rest)
    kernel.watch(power=near_the_product, below=below, above=above)
    table = SimpleNamespace(half_life=h, roots=[_Roots(asked, place) for place in range(4)])
    bounds = kernel.bounds_at(table, index, scale)
    path.require(between(whole[0] * h.term, index.term, (whole[0] + 1) * h.term - 1), "q is right")
    dividend, divisor = 2**32 * v * octaves, (2**31 * octaves + v) * rest  # of 2^32 t
    path.require(bounds.low.term * divisor <= dividend, "the lower bound holds")
    path.require(dividend < (bounds.high.term + 1) * divisor, "the upper bound holds")
    path.require(bounds.high.term <= HIGHEST, "the upper bound is not huge")


@claim(("1, power + 7", "1, power + 8"))
def the_text_is_what_runs(trim: Trim | None) -> None:
    """A test of the reading of Cython, and no proof: on seeded numbers it agrees with the compiled code."""
    kernel, pick = coins(trim), Random(1)
    rows = np.frombuffer(proposal.roots_of_two(), np.uint32).reshape(4, 256).tolist()
    roots = [[UINT32**root for root in row] for row in rows]
    for _ in range(20):
        half_life = pick.randrange(1, 2 ** pick.randrange(1, 50))
        index = pick.randrange(70 * half_life)
        scale = pick.randint(0, min(index // half_life, 63))
        bounds = kernel.bounds_at(SimpleNamespace(half_life=UINT64**half_life, roots=roots), index, scale)
        compiled = proposal.coin_kernel(CoinLayout.of(2**63 - 1, half_life)).threshold_bounds(index, scale)
        check((int(bounds.low), int(bounds.high)) == compiled, "the text and the compiled code agree")


def _around(v: Term, side: int) -> Int:
    bound = UINT64.any(2**29, 2**32 - 1, "bound")
    path.assume(v >= 2**29, side * (bound.term - v) >= 0)
    return bound


def _bounds_on(kernel: Kernel, floor: Term) -> Any:
    return kernel.Bounds(UINT64.any(0, floor, "low"), UINT64.any(floor, HIGHEST, "high"))


@claim(
    ("prefix - low > high - low", "prefix - low >= high - low"),
    ("if low == high:", "if low + 1 >= high:"),
    ("4 - shift // 8", "3 - shift // 8"),
)
def settle(trim: Trim | None) -> None:
    """From any bounds that hold, a digit is read only after equal ones, and the verdict is theirs."""
    kernel, floor, digits = coins(trim), UINT64.any(0, 2**32 - 1, "floor"), [UINT64.any(0, 255, "digit")]

    def leading(count: int) -> tuple[Term, Term]:
        """So many digits of U, and of t."""
        of_u = sum((each.term * 256**place for place, each in enumerate(digits[:count][::-1])), number(0))
        return of_u, floor_of(floor.term, two(32 - 8 * count))

    def take(stream: None, bits: int) -> Int:
        check(bits == 8, "a digit is a byte")
        path.require(eq(*leading(len(digits))), "the digits so far are those of t")
        digits.append(UINT64.any(0, 255, "digit"))
        return digits[-1]

    def exactly(stream: None, index: Int, scale: Int, digit: Int, place: Int) -> None:
        path.require(z3.And(place.term == len(digits), digit.term == digits[-1].term), "it goes on from here")
        path.require(eq(*leading(len(digits) - 1)), "the earlier digits are those of t")
        raise PathEndsError

    kernel.replace(take=take)
    this = SimpleNamespace(settle_exactly=exactly, bounds_at=lambda *_: _bounds_on(kernel, floor.term))
    with patch.object(Int, "wraps", True):
        head = kernel.settle(this, None, 0, 0, digits[0], _bounds_on(kernel, floor.term), either(0, 1))
    of_u, of_t = leading(len(digits))
    path.require(of_u < of_t if head else of_u > of_t, "the verdict is right")


class _Memory:
    """An array whose contents are not followed."""

    def __add__(self, offset: Any) -> "_Memory":
        return self


@claim(("row + 64 * (first + span), 0", "row + 64 * (first + span) - 2, 0"), ("0x7FFFFFFF", "0x7EFFFFFF"))
def group_bounds(trim: Trim | None) -> None:
    """By induction on the groups of a row, given that t falls with the index, and is below 1/2 from 1 on."""
    kernel, row_bits = coins(trim), ROW
    row, first = UINT64.any(0, 2**63, "row"), UINT64.any(0, row_bits // 64, "first")
    index, floor = UINT64.any(1, 2**64, "index"), UINT64.any(0, 2**31 - 1, "floor")  # any coin
    places: dict[int, Term] = {}

    def bounds_at(at: Int, scale: int) -> Any:
        there = path.integer("floor")
        path.assume(z3.If(at.term <= index.term, there >= floor.term, there >= 0))
        path.assume(z3.If(at.term >= index.term, there <= floor.term, there <= 2**31))
        places[id(bounds := _bounds_on(kernel, there))] = at.term
        return bounds

    def upper(bounds: Any, count: int, _: Any) -> Any:
        if not count:
            path.require(places[id(bounds)] == row.term, "the first group begins the row")
            return bounds_at(row + 64 * first, 0)
        return None

    def advanced(value: Int, count: int, variables: dict[str, Any]) -> Int:
        if not count:
            path.require(value.term == 0, "the first group begins the row")
            return first
        path.require(places[id(variables["upper"])] == row.term + 64 * value.term, "the next group follows")
        raise PathEndsError

    groups: list[Any] = []

    def classify(digits: _Memory, span: Int, low: Int, high: Int, *_: _Memory) -> int:
        start, group = row.term + 64 * first.term, groups[0]
        path.assume(between(start, index.term, start + 64 * span.term - 1))
        path.require(between(group.low.term, floor.term, group.high.term), "the group's bounds hold")
        path.require(between(low.term, (floor >> 24).term, high.term), "its digits hold")
        path.require(high.term < 128, "the vector loops can take them")
        return 0

    kernel.replace(ROW_BITS=row_bits, ROW_WORDS=row_bits // 64, unset=lambda kind: _Memory())
    kernel.replace(memset=lambda *_: None, take_bytes=lambda *_: None)
    kernel.watch(upper=upper, first=advanced, group=lambda group, *_: groups.append(group))
    lanes, length = SimpleNamespace(classify=classify), UINT64.any(1, row_bits, "length")
    path.assume(z3.Or(row.term >= 1, length.term >= 2))
    this = SimpleNamespace(half_life=UINT64.any(1, UINT64.ends[1]), bounds_at=bounds_at, lanes=lanes)
    kernel.toss_row(this, None, row, length, _Memory())
