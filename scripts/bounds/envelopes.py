"""The integer formulas of envelopes.pxd and of `variate`: nothing overflows, and each gives what it says."""

from collections.abc import Callable
from fractions import Fraction
from itertools import accumulate
from operator import mul
from types import SimpleNamespace
from typing import Any

import flint
import z3
from c_numbers import INT, INT64, UINT64, UINT128, Double, Int, floor_of
from claims import claim
from kernel_text import Kernel, Trim, python_function
from laws import KINDS, LARGEST_COUNT, WIDEST_BLOCK, any_law, any_parameters, blank_law, variates
from solver import PathEndsError, Term, between, check, constant, either, number, path, two, within

from exactsample.distributions.variates import shapes

LOG_TWO = 0.6932  # from above


@claim(("min(-places, 127)", "min(-places, 126)"), ("min(-places, 127)", "-places"))
def shifted(trim: Trim | None) -> None:
    """It is floor(number 2^places), for a positive number below 2^127 whose result fits."""
    kernel = variates(trim)
    for places in range(-128, 128):
        path.forget()
        value = UINT128.any(1, 2 ** min(127, 128 - places) - 1)
        floor = value.term * 2**places if places >= 0 else floor_of(value.term, two(-places))
        path.require(kernel.shifted(value, places).term == floor, "it is the floor")
    path.require(kernel.shifted(UINT128.any(1, 2**127 - 1), INT.any(-4096, -129)).term == 0, "it is 0")


@claim(("(root - 1) >= number", "(root - 1) > number"))
def root_above(trim: Trim | None) -> None:
    """By induction on each loop, from any guess up to 2^31 + 1."""
    kernel, value, guess = variates(trim), UINT64.any(1, 2**62), path.real("guess")
    path.assume(between(0, guess, 2**31 + 1))
    current: list[Term] = []

    def turned(root: Int, count: int, _: Any) -> Int | None:
        if count == 1:
            path.require(between(1, root.term, 2**31 + 2), "the guess is in range")
            current.append((root := UINT64.any(1, 2**31 + 2, "root")).term)
            return root
        if count:
            path.require(between(1, root.term, 2**31 + 2), "the root stays in range")
            is_enough = root.term * root.term >= value.term
            path.require(z3.Or(root.term > current[0], is_enough), "the first loop need not run again")
            raise PathEndsError
        return None

    kernel.replace(sqrt=lambda _: Double(guess))
    kernel.watch(root=turned)
    root = kernel.root_above(value).term
    path.require(_is_root(root, value.term), "it is the ceiling")
    for places in (26, 31):
        path.require(z3.Implies(value.term <= 4**places, root < 2**places + 1), "it is small")


def _is_root(root: Term, value: Term) -> Term:
    return z3.And(root >= 1, between((root - 1) * (root - 1) + 1, value, root * root))


def _is_harmonic(result: Term, a: Term, b: Term) -> Term:
    return z3.And(between((result - 1) * (a + b) + 1, a * b, result * (a + b)), result >= 1)


@claim((">> 31 == 0", ">> 33 == 0"), ("(a * b + a + b - 1)", "(a * b)"))
def harmonic(trim: Trim | None) -> None:
    a, b = UINT64.any(1, 2**62, "a"), UINT64.any(1, 2**62, "b")
    result = variates(trim).harmonic(a, b).term
    path.require(_is_harmonic(result, a.term, b.term), "it is the ceiling")
    path.require(result < a.term + 1, "it is no more than its first argument")


def _root_above(value: Int) -> Int:
    path.require(between(1, value.term, 2**62), "`root_above` takes this")
    root = UINT64.any(1, 2**31, "root")
    path.define(root.term, _is_root(root.term, value.term))
    return root


@claim(
    ("(spread - 1) // FINEST + 1", "spread // FINEST"),
    ("law.width * law.width) + 1", "law.width * law.width)"),
)
def fit_spread(trim: Trim | None) -> None:
    """V is the rounded reciprocal of the sum of 1/(c + 2), and V <= g w^2 with g <= FINEST."""
    kernel = variates(trim)
    law = any_law(kernel, either(*KINDS[:3]))
    law.shape, law.width = -1, 1
    pending = [z3.simplify(each.term + 2).sexpr() for each in law.rising + law.falling]
    results = [law.rising[0].term + 2]

    def harmonic(*pair: Int) -> Int:
        for each in pair:
            path.require(between(1, each.term, 2**62), "`harmonic` takes this")
            check(each.term.sexpr() in pending, "each count is used once")
            pending.remove(each.term.sexpr())
        results.append((result := UINT64.any(1, 2**62, "V")).term)
        pending.append(result.term.sexpr())
        return result

    kernel.replace(harmonic=harmonic, root_above=_root_above)
    kernel.fit_spread(law)
    g, width = law.shape.term + 1 - kernel.STEEPEST, law.width.term
    check(len(pending) == 1, "every count is used")
    path.require(z3.And(between(1, g, kernel.FINEST), between(1, width, 2**31)), "the shape exists")
    path.require(results[-1] <= g * (width * width), "the shape is wide enough")


class _Layout:
    """A normal double is a mantissa from 2^52 to 2^53 - 1, times a power of two with a symbol of its own."""

    def __init__(self) -> None:
        self._parts: dict[str, tuple[Int, Int, Term]] = {}

    def _of(self, x: Double) -> tuple[Int, Int, Term]:
        if (name := x.term.sexpr()) not in self._parts:
            path.require(x.term >= two(-1022), "a double that is taken apart is positive and normal")
            mantissa, power = UINT64.any(2**52, 2**53 - 1, "mantissa"), path.real("power")
            self._parts[name] = (
                mantissa,
                INT.any(-1074, 971, "exponent"),
                path.define(power, mantissa.term * power == x.term),
            )
        return self._parts[name]

    def install(self, kernel: Kernel) -> None:
        kernel.replace(
            mantissa=lambda x: self._of(Double.of(x))[0], exponent=lambda x: self._of(Double.of(x))[1]
        )

    def power(self, places: Term) -> Term:
        """2^places, where each exponent is added or taken away at most once."""

        def at(chosen: Int | None) -> Any:
            values = [(each.term, number(int(each is chosen))) for _, each, _ in self._parts.values()]
            return constant(z3.substitute(places, *values))

        result, rebuilt = two(int(at(None))), number(at(None))
        for _, exponent, power in self._parts.values():
            times = at(exponent) - at(None)
            result = {0: result, 1: result * power, -1: result / power}[times]
            rebuilt += int(times) * exponent.term
        path.require(rebuilt == places, "the shift is a sum of exponents")
        return result


def _floor(true: Term) -> Int:
    whole = path.integer("floor")
    return UINT128.holding(path.define(whole, whole <= true, true < whole + 1, whole >= 0))


def _with_shifts(kernel: Kernel, then: Callable[[Term], Int]) -> None:
    """`then` gets number 2^places, and gives its floor."""
    layout = _Layout()
    layout.install(kernel)

    def shifted(value: Int, places: Int) -> Int:
        path.require(between(1, value.term, 2**127 - 1), "`shifted` takes this")
        return then(value.term * layout.power(places.term))

    kernel.replace(shifted=shifted)


@claim(("exponent(x) - exponent(y) + places", "exponent(x) - exponent(y) + places + 1"))
def quotient(trim: Trim | None) -> None:
    kernel, x, y, places = variates(trim), path.real("x"), path.real("y"), either(0, 16)
    path.assume(x >= two(-1022), y >= two(-1022))
    true = path.real("true")
    path.assume(between(0, true, 2**73))

    def then(scaled: Term) -> Int:
        mantissa = kernel.mantissa(Double(y)).term
        path.require(scaled == x * 2**places / y * mantissa, "the shift is right")
        whole = path.integer("floor")
        ends = (true * mantissa - 1, true * mantissa)
        return UINT128.holding(path.define(whole, ends[0] < whole, whole <= ends[1], whole >= 0))

    _with_shifts(kernel, then)
    result = kernel.quotient(Double(x), Double(y), places).term
    path.require(z3.And(result <= true, true < result + 1), "it is the floor")


def _bit_length(value: Int) -> Int:
    length = INT.any(0, 64, "length")
    path.define(length.term, *((value.term <= 2**k - 1) == (length.term <= k) for k in range(9)))
    return length


def _fitted(trim: Trim | None, kind: str, given: Any = None, **contracts: Any) -> tuple[Kernel, Any, Any]:
    """It ends the path unless something is left to draw."""
    kernel = variates(trim)
    law, given = blank_law(kernel), given or any_parameters(kernel, kind)

    def scaled(true: Term) -> Int:
        factor = given.n.term + 1 if kind == "BINOMIAL" else 1
        end = (law.hi if ends else law.lo).term
        path.require(true == 256 * factor * end, "the shift is right")
        ends.append(_floor(256 * factor * end))
        return ends[-1]

    def fit_spread(law: Any) -> None:
        counts = law.rising[: int(law.risers)] + law.falling[: int(law.fallers)]
        for each in counts:
            path.lemma(each.term > -1, "a count is above -1")  # which holds even of reals, and so is quick
        for each in counts:
            path.require(between(0, each.term, LARGEST_COUNT), "a count is in range")
        if law.shape < 0:
            law.shape, law.width = kernel.STEEPEST + INT.any(0, kernel.FINEST - 1), INT64.any(1, 2**31)

    ends: list[Int] = []
    _with_shifts(kernel, scaled)
    kernel.replace(bit_length=_bit_length, fit_spread=fit_spread, **contracts)
    if not kernel.fit(law, getattr(kernel, kind), given) or not law.upper:
        raise PathEndsError
    path.require(between(0, law.mode.term, law.upper.term), "the mode is a value")
    path.require(law.mode.term <= LARGEST_COUNT, "the mode is in range")
    path.require(between(1, law.width.term, WIDEST_BLOCK), "the width is in range")
    path.require(between(0, law.shape.term, kernel.STEEPEST + kernel.FINEST - 1), "the shape exists")
    return kernel, law, given


def _require_mode(kernel: Kernel, law: Any, z: Term, is_steep: bool = True) -> None:
    """Step 1 of proofs/variates.md, and the steep shapes of step 2."""
    mode, least = law.mode.term, law.mode.term - law.is_unsure.term
    path.require(
        z3.And(least <= z, z < mode + 1), "z is between the mode, less 1 if it is unsure, and the next"
    )
    for shape in range(kernel.STEEPEST * is_steep):
        path.require(z3.Implies(law.shape.term == shape, z < two(-1 - shape)), "a steep law is that steep")


def _between_bounds(law: Any) -> Term:
    t = path.real("t")
    return path.define(t, between(law.lo.term, t, law.hi.term))


@claim(
    ("law.hi <= 2.0**61", "law.hi <= 2.0**63"),
    ("1 - bit_length(<uint64_t>most)", "bit_length(<uint64_t>most)"),
)
def fit_poisson(trim: Trim | None) -> None:
    kernel, law, _ = _fitted(trim, "POISSON")
    _require_mode(kernel, law, _between_bounds(law))


@claim(("n <= <int64_t>1 << 61 and ", ""), ("= 1 - law.hi, 1 - law.lo,", "= 1 - law.lo, 1 - law.lo,"))
def fit_binomial(trim: Trim | None) -> None:
    kernel, law, given = _fitted(trim, "BINOMIAL")
    ends = (given.lo.term, given.hi.term) if law.sign > 0 else (1 - given.hi.term, 1 - given.lo.term)
    path.require(z3.And(law.lo.term == ends[0], law.hi.term == ends[1]), "the differences are exact")
    _require_mode(kernel, law, (given.n.term + 1) * _between_bounds(law))


@claim(("<int64_t>1 << 60:", "<int64_t>1 << 62:"))
def fit_hypergeometric(trim: Trim | None) -> None:
    kernel, law, given = _fitted(trim, "HYPERGEOMETRIC")
    good, n, z = law.falling[0].term + law.mode.term, law.falling[1].term + law.mode.term, path.real("z")
    path.define(z, z * (given.good.term + given.bad.term + 2) == z3.simplify(good + 1) * z3.simplify(n + 1))
    _require_mode(kernel, law, z)
    path.require(between(0, law.origin.term + law.upper.term, 2**61), "the result is in range")


@claim(("law.lo * 2.0**50", "law.lo * 2.0**60"), ("- taken - 1,", "- taken,"), ("45.0 / 32", "44.0 / 32"))
def fit_negative_binomial(trim: Trim | None) -> None:
    """A quotient by a bound on t is known only to lie on one side of that by t, which keeps this linear."""
    roots: list[tuple[Term, Term]] = []
    given = any_parameters(variates(trim), "NEGATIVE_BINOMIAL")
    excess, inverse, ratio = given.order.term - 1, path.real("inverse"), path.real("ratio")  # 1/t, excess/t
    path.assume(inverse >= 1, z3.Or(excess < 0, ratio >= excess))

    def quotient(above: Double, beneath: Double | int, places: int) -> Int:
        x, y = above.term * 2**places, Double.of(beneath).term
        path.require(
            z3.And(above.term >= two(-1022), y >= two(-1022), x <= y * 2 ** (51 + places)), "it fits"
        )
        if constant(y) == 1:
            return _floor(x)
        path.require(z3.Or(constant(x) is not None, above.term == excess), "the difference is exact")
        check(y.eq(given.lo.term) or y.eq(given.hi.term), "the divisor is a bound on t")
        true, by_t = path.real("quotient"), ratio * 2**places if constant(x) is None else x * inverse
        path.assume(
            between(0, true, 2 ** (51 + places)), true >= by_t if y.eq(given.lo.term) else true <= by_t
        )
        return _floor(true)

    def root_above(value: Int) -> Int:
        path.require(between(1, value.term, 2**52), "`root_above` takes this")
        roots.append((value.term, (root := UINT64.any(1, 2**26, "root")).term))
        return root

    kernel, law, _ = _fitted(trim, "NEGATIVE_BINOMIAL", given, quotient=quotient, root_above=root_above)
    check(flint.arb(2).log() < LOG_TWO, "ln(2) is below its bound")
    if law.order == 1:
        path.require(
            z3.And(law.mode.term == 0, law.width.term > LOG_TWO * inverse), "a block halves the weights"
        )
        return
    _require_mode(kernel, law, z := ratio - excess, is_steep=False)
    path.require(z3.Implies(law.is_unsure.term == 1, z >= law.mode.term - two(-8)), "z is near")
    (reach, first), (size, second) = roots
    path.require(z3.And(reach > 2 * LOG_TWO * inverse, size == law.mode.term + 1), "T and M are large enough")
    path.require(law.width.term >= reach + 1 + first * second, "a block halves the weights")


@claim(("hi - lo <= least * 2.0**-40", "hi - lo <= least * 2.0"))
def is_narrow(trim: Trim | None) -> None:
    """Its answer is that of exact arithmetic, so that no rounding mode changes it."""
    least, lo, hi = (path.real(name) for name in ("least", "lo", "hi"))
    path.assume(between(0, least, lo), lo <= hi)
    answer = variates(trim).is_narrow(Double(lo), Double(hi), Double(least)).term
    path.require((answer == 1) == z3.And(least >= two(-200), hi - lo <= least * two(-40)), "it is exact")


@claim(("DEEPEST = 24", "DEEPEST = 1024"), ("if steps > room:", "if steps > room + 1:"))
def variate(trim: Trim | None) -> None:
    """One trial, by induction on the tail, for any law that `fit` can give and any shape that is accepted."""
    kernel, blocks = variates(trim), INT.any(1, 39, "blocks")
    mode, upper = INT64.any(0, LARGEST_COUNT, "mode"), INT64.any(1, INT64.ends[1], "upper")
    sign, origin = either(1, -1), INT64.any(0, 2**61, "origin")
    path.assume(mode.term <= upper.term, z3.Or(sign > 0, origin.term == upper.term))
    fields = {"width": INT64.any(1, WIDEST_BLOCK, "width"), "is_unsure": INT.any(0, 1), "shape": 0}
    law = kernel.Law(mode=mode, upper=upper, origin=origin, sign=sign, **fields)
    trial = kernel.Trial(False, 0, 0, 0)

    class Cells:
        def __getitem__(self, cell: Int) -> Any:
            return either(INT.any(0, blocks.term - 1, "block"), kernel.TAIL, kernel.SPARE)

    def again(cell: Int, count: int, _: Any) -> None:
        if count:
            raise PathEndsError

    def in_the_tail(halvings: Int, count: int, _: Any) -> Int | None:
        if not count:
            return None
        path.require(trial.block.term == blocks.term + halvings.term - 1, "the block follows the halvings")
        if count == 1:
            halvings = INT.any(1, kernel.DEEPEST, "halvings")
            trial.block = blocks + halvings - 1
        elif halvings <= kernel.DEEPEST:
            raise PathEndsError
        return halvings

    def decide(*_: Any) -> int:
        path.require(between(0, trial.block.term, 63), "the block has a height")
        path.require(between(0, mode.term + trial.distance.term, upper.term), "the value is in range")
        path.require(within(trial.distance.term, 0, two(60)), "the distance is in range")
        return int(kernel.ACCEPTED)

    kernel.replace(unset=lambda kind: law, fit=lambda *_: True)
    kernel.replace(
        take=lambda _, bits: UINT64.any(0, 2**bits - 1), below=lambda _, bound: INT64.any(0, bound.term - 1)
    )
    kernel.watch(cell=again, halvings=in_the_tail)
    this = SimpleNamespace(shapes=[SimpleNamespace(block_of=Cells(), blocks=blocks)], decide=decide)
    kernel.variate(this, None, 0, None, [None], trial)


@claim(
    ("-(-top * above // below)", "max(1, top * above // below)"),
    ("max(j + 1 - _halvings", "max(j - _halvings"),
)
def heights(trim: Trim | None) -> None:
    """Every shape: each block and the tail are at least c_0 G_j. From block 64 on G at least halves."""
    kernel, file = variates(None), "distributions/variates/shapes.py"
    names = vars(shapes) | {"STEEPEST": kernel.STEEPEST, "FINEST": kernel.FINEST}
    cells_of = python_function(
        file, "heights", trim, **{name: names[name] for name in names if name[:2] != "__"}
    )
    for shape in range(kernel.STEEPEST + kernel.FINEST):
        cells, g = cells_of(shape), shape + 1 - kernel.STEEPEST
        falls = [Fraction(g, g + j) if g > 0 else Fraction(1, 2 ** (shape + 1)) for j in range(65)]
        check(sum(cells) <= 255 and falls[-1] <= 0.5, "there are enough cells")
        for j, needed in enumerate(accumulate(falls, mul, initial=Fraction(cells[0]))):
            check(
                (cells[j] if j < len(cells) else Fraction(1, 2 << j - len(cells))) >= needed,
                "a block is high",
            )
