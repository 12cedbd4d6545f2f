"""Oracles and harnesses that several test files use. The oracles share no code with the package."""

from collections import Counter
from contextlib import contextmanager
from fractions import Fraction

import flint
import numpy as np

import exactsample as xs
from exactsample.randomness.sources import chooser_of


def p(n):
    return int(flint.fmpz(n).partitions_p())


def partitions_of(n, largest=None):
    """Every partition of n as a descending tuple, in lexicographic order."""
    if n == 0:
        yield ()
    for first in range(1, min(n, largest or n) + 1):
        for rest in partitions_of(n - first, first):
            yield first, *rest


@contextmanager
def arb_precision(bits):
    before, flint.ctx.prec = flint.ctx.prec, bits
    try:
        yield
    finally:
        flint.ctx.prec = before


def arb_of(end):
    """One of mpmath's raw numbers, exactly."""
    negative, mantissa, exponent, _ = end
    return flint.arb((int(-mantissa if negative else mantissa), int(exponent)))


def encloses(interval, ball):
    """Whether an interval certainly holds a much narrower ball."""
    return bool(arb_of(interval.lo) <= ball) and bool(ball <= arb_of(interval.hi))


def head_prefix(half_life, index, scale, bits):
    """floor(2^bits 2^scale/(1 + 2^(index/h)))."""
    with arb_precision(2 * bits + 400):
        two = flint.arb(2)
        return int(
            (two ** (bits + scale) / (1 + two ** (flint.arb(index) / half_life))).floor().unique_fmpz()
        )


def binary(value, length):
    return format(value, f"0{length}b") if length else ""


def law_on_all_bits(sampler, depth):
    """The probability of each outcome that is settled within `depth` bits, and the mass of each length."""
    law, lengths, open_scripts = Counter(), Counter(), [""]
    while open_scripts:
        script = open_scripts.pop()
        source = xs.ScriptedSource(script)
        try:
            outcome = sampler(source)
        except xs.SourceExhaustedError:
            if len(script) < depth:
                open_scripts += [script + "0", script + "1"]
        else:
            assert source.bits_used == len(script)
            law[outcome] += Fraction(1, 2 ** len(script))
            lengths[len(script)] += Fraction(1, 2 ** len(script))
    return law, lengths


def distance_from_uniform(law, n):
    """A lower bound on the total variation distance of an audited law from the uniform one."""
    share = Fraction(1, p(n))
    return sum(max(lo - share, 0) for lo, _ in law.values())


def assert_uniform(law, n):
    assert sorted(tuple(outcome) for outcome in law) == list(partitions_of(n))
    for lo, hi in law.values():
        assert lo <= Fraction(1, p(n)) <= hi
        assert hi - lo < Fraction(1, 2**40)


def assert_law(law, probability, support=None):
    """An audited law against exact probabilities, rational or in arb. `support` lists all the outcomes."""
    if support is not None:
        assert set(law) == set(support)
    assert sum(lo for lo, _ in law.values()) > 1 - Fraction(len(law), 2**40)
    for outcome, (lo, hi) in law.items():
        true = probability(outcome)
        if isinstance(true, flint.arb):
            lo, hi = (flint.arb(flint.fmpq(end.numerator, end.denominator)) for end in (lo, hi))
        assert lo <= true <= hi, outcome


def assert_uniform_on(law, outcomes):
    outcomes = list(outcomes)
    assert_law(law, lambda _: Fraction(1, len(outcomes)), outcomes)


def assert_fits(observed, probabilities):
    """Pearson's test at the level 10^-6, on classes that cover everything and have 5 expected or more."""
    from scipy.stats import chisquare

    total = sum(observed)
    assert min(probabilities) * total >= 5
    assert chisquare(observed, [total * float(each) for each in probabilities]).pvalue > 1e-6


def is_near(observed, mean, deviation):
    """Within five standard deviations."""
    return abs(observed - mean) < 5 * deviation


def paths_of(width, height=0, flat_width=1):
    """Every path of a width that ends at a height, as text. A `flat_width` of 0 means no flat step."""
    if width <= 0 or not 0 <= height <= width:
        return [""] * (width == height == 0)
    moves = [("U", 1, 1), ("D", 1, -1)] + [("F", flat_width, 0)] * bool(flat_width)
    return [
        before + letter
        for letter, run, rise in moves
        for before in paths_of(width - run, height - rise, flat_width)
    ]


def twin_sources(seed, script=""):
    """Two choosers that will read the same bits."""
    return [chooser_of(xs.ScriptedSource(script, then=seed) if script else seed) for _ in range(2)]


def assert_same_position(first, second):
    assert first.stream.bits_read == second.stream.bits_read


_TREE = xs.Grammar.parse("S -> '=' 'x,y'").sample(2, trees=True)
STORED_KINDS = {  # what tests/stored/v1-KIND.* hold
    "number": [7, 10**30],
    "partition": [xs.Partition([4, 2, 1, 1]), xs.Partition(), xs.Partition([10**30 + 1, 5])],
    "plane-partition": [xs.PlanePartition([[3, 1], [2]]), xs.PlanePartition()],
    "set-partition": [xs.SetPartition([0, 1, 0]), xs.SetPartition()],
    "sequence": [np.array([-1, 10**30], object), np.array([], np.int64)],
    "array": [np.array([[1, 2, 3], [4, 5, 6]]), np.empty((0, 2), np.int64)],
    "automaton": [xs.Automaton([[1, 0], [1, 1]], [False, True])],
    "path": [xs.Path("UFD", 2), xs.Path()],
    "tree": [xs.Tree([2, 0, 0]), xs.Tree([0])],
    "word": ["aba", ""],
    "map": [np.array([1, -1]), np.array([], np.int64)],
    "grammar-word": [_TREE.word, ()],
    "parse-tree": [_TREE],
}


def same(found, expected):
    """Equal, and of the same types."""
    if isinstance(expected, list):
        return isinstance(found, list) and len(found) == len(expected) and all(map(same, found, expected))
    if isinstance(expected, np.ndarray):
        return getattr(found, "dtype", None) == expected.dtype and np.array_equal(found, expected)
    return type(found) is type(expected) and found == expected
