"""Oracles and harnesses that several test files use. The oracles share no code with the package."""

from collections import Counter
from contextlib import contextmanager
from fractions import Fraction

import flint

import exactsample as xs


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
