"""The kernel's variates against their twin, and the bounds of both against Arb."""

import random
from fractions import Fraction
from itertools import accumulate
from math import nextafter
from operator import mul

import numpy as np
import pytest
from flint import arb, fmpq
from support import arb_precision, assert_same_position, binary, twin_sources

from exactsample.arithmetic.reals import bracket
from exactsample.distributions.parameters import read_real
from exactsample.distributions.variates import rejection, shapes
from exactsample.distributions.variates.rejection import Variate, draw_one, kernel
from exactsample.distributions.variates.shapes import FINEST, STEEPEST, Parameters, fit, heights
from exactsample.kernel.variates import DEEPEST_HALVING, KINDS, STOPS


def law(kind, t=1.0, **fields):
    """A kind, its parameters, and its real if that is no double."""
    lo, hi, lazy = read_real(t, "t")
    return kind, Parameters(lo=lo, hi=hi, **fields), lazy


def random_law(pick, kind):
    def whole(bits):
        return pick.getrandbits(pick.randint(0, bits))

    def real(least, most):
        t = 2 ** pick.uniform(least, most)
        return pick.choice(
            [
                t,
                t,
                Fraction(t).limit_denominator(pick.choice([9, 10**6])) or t,
                f"sqrt({Fraction(t) ** 2}*(1-2^-70))",
            ]
        )

    if kind == "poisson":
        return law(kind, real(-12, 62))
    if kind == "binomial":
        return law(kind, pick.choice([real(-50, 0), real(-3, 0), 1 - 2 ** pick.uniform(-40, 0)]), n=whole(62))
    if kind == "hypergeometric":
        good, bad = whole(61), whole(61)
        return law(
            kind, good=good, bad=bad, n=pick.choice([pick.randint(0, good + bad), min(whole(61), good + bad)])
        )
    return law(
        kind,
        pick.choice([real(-51, 0), real(-3, 0)]),
        order=pick.choice([1, 1 + whole(40), 1 + 2 ** pick.uniform(-30, 20)]),
    )


def fitted_laws(kind, count):
    pick = random.Random(kind)
    every = (random_law(pick, kind) for _ in range(count))
    return [
        (given, lazy, found) for _, given, lazy in every if (found := fit(kind, given)) and found.upper != 0
    ]


def as_arb(number):
    return arb(fmpq(*Fraction(number).as_integer_ratio()))


def log_weight(kind, given, fitted, k, t):
    """ln F(k), up to a constant, from the textbook's formula."""
    value, t = fitted.origin + fitted.sign * k, as_arb(t)

    def log_factorials(*numbers):
        return sum(arb(each + 1).lgamma() for each in numbers)

    if kind == "poisson":
        return value * t.log() - log_factorials(value)
    if kind == "binomial":
        return value * (t / (1 - t)).log() - log_factorials(value, given.n - value)
    if kind == "hypergeometric":
        return -log_factorials(value, given.good - value, given.n - value, given.bad - given.n + value)
    return value * (1 - t).log() + (as_arb(given.order) + value).lgamma() - log_factorials(value)


def log_relative(kind, given, fitted, distance, t):
    return log_weight(kind, given, fitted, fitted.mode + distance, t) - log_weight(
        kind, given, fitted, fitted.mode, t
    )


def holds(fitted, distance):
    return 0 <= fitted.mode + distance <= (fitted.upper or 2**70)


@pytest.mark.parametrize("shape", range(STEEPEST + FINEST))
def test_the_cells_and_the_tail_lie_above_each_shape(shape):
    g, cells = shape + 1 - STEEPEST, heights(shape)
    falls = [Fraction(g, g + j) if g > 0 else Fraction(1, 2 ** (shape + 1)) for j in range(100)]
    tall = [*cells, *(Fraction(1, 2 << i) for i in range(101 - len(cells)))]
    assert all(
        cells[0] * share <= height
        for share, height in zip(accumulate(falls, mul, initial=1), tall, strict=True)
    )
    assert (max(falls[-30:]) <= Fraction(1, 2), 240 < sum(cells) < 256) == (True, True)


def test_every_logarithm_of_the_table():
    with arb_precision(80):
        assert all(abs(arb(k).log() - kernel().logs[k]) < 2**-40 for k in range(1, 1025))


@pytest.mark.parametrize("kind", KINDS)
def test_the_kernel_fits_the_same_shape(kind):
    pick, count = random.Random(kind), 0
    for _, given, _ in (random_law(pick, kind) for _ in range(1500)):
        twin = fit(kind, given)
        assert kernel().fitted(KINDS[kind], *given) == (twin[1:5] if twin and twin.upper != 0 else None), (
            given
        )
        count += twin is not None
    assert count > 900


@pytest.mark.parametrize("kind", KINDS)
def test_no_threshold_passes_one(kind):
    """The first step of each block has its greatest weight."""
    with arb_precision(300):
        for given, _, fitted in fitted_laws(kind, 200):
            cells = heights(fitted.shape)
            tall = [*cells, Fraction(1, 2), Fraction(1, 4)]
            for block, height in enumerate(tall):
                for distance in filter(
                    lambda d: holds(fitted, d), (block * fitted.width, -1 - block * fitted.width)
                ):
                    room = (as_arb(height) / (cells[0] - fitted.is_unsure)).log() + arb(2) ** -200
                    assert all(
                        log_relative(kind, given, fitted, distance, t) < room for t in {given.lo, given.hi}
                    )


@pytest.mark.parametrize("kind", KINDS)
def test_the_balls_hold_the_ratios_and_are_tight(kind):
    pick, radii = random.Random(1), []
    with arb_precision(300):
        for given, _, fitted in fitted_laws(kind, 400):
            for distance in (round(pick.gauss(0, spread) * fitted.width) for spread in (1, 5, 30)):
                if holds(fitted, distance):
                    mid, rad = kernel().enclosed(KINDS[kind], *given, distance)
                    true = (log_relative(kind, given, fitted, distance, t) for t in (given.lo, given.hi))
                    assert all(abs(each - mid) < rad for each in true), (given, distance)
                    radii.append(rad)
    assert np.median(radii) < 2**-30
    assert max(radii) < 2**-8


@pytest.mark.parametrize("kind", KINDS)
def test_the_twins_thresholds_hold_the_ratios(kind):
    pick = random.Random(2)
    with arb_precision(400):
        for given, lazy, fitted in fitted_laws(kind, 60):
            block = pick.randrange(4)
            distance = pick.choice([block * fitted.width, -1 - block * fitted.width])
            if holds(fitted, distance) and block < len(cells := heights(fitted.shape)):
                t = given.lo if lazy is None else Fraction(bracket(lazy, 350)[0], 2**350)
                true = (
                    log_relative(kind, given, fitted, distance, t).exp()
                    * (cells[0] - fitted.is_unsure)
                    / cells[block]
                )
                lo, hi = bracket(Variate(kind, given, fitted, lazy).threshold(block, distance), 100)
                assert lo - arb(2) ** -50 < true * 2**100 < hi + arb(2) ** -50
                assert hi - lo <= 2


def assert_same_draw(kind, given, lazy, seed, script=""):
    ours, twins = twin_sources(seed, script)
    assert draw_one(ours, kind, given, lazy) == Variate(kind, given, fit(kind, given), lazy).draw(twins), (
        given
    )
    assert_same_position(ours, twins)


@pytest.mark.parametrize("kind", KINDS)
def test_the_kernel_is_its_twin(kind):
    for seed, (given, lazy, _) in enumerate(fitted_laws(kind, 500)):
        assert_same_draw(kind, given, lazy, seed)


LAWS = [
    law("poisson", 0.01),
    law("poisson", 3.5),
    law("poisson", 900.0),  # by curvature, and then a product
    law("poisson", 2e5),  # by curvature, and then Stirling's series
    law("poisson", "exp(30)"),
    law("poisson", 2.0**61),
    law("binomial", "1/3", n=2999),  # the mode is unsure
    law("binomial", 0.9, n=10**7),
    law("binomial", "1/pi", n=10**12),
    law("hypergeometric", good=30, bad=50, n=60),
    law("hypergeometric", good=10**8, bad=10**7, n=10**6),
    law("hypergeometric", good=2**60, bad=2**60, n=2**60),
    law("negative binomial", 0.4),
    law("negative binomial", 1e-13),
    law("negative binomial", 0.001, order=2.5),
    law("negative binomial", 0.5, order=10**6),  # the mode is unsure
    law("negative binomial", "exp(-20)", order=1000),
]
every_law = pytest.mark.parametrize(
    ("kind", "given", "lazy"), LAWS, ids=lambda each: each if isinstance(each, str) else ""
)


def script_for(fitted, is_left, cell):
    """The bits that take this side and cell."""
    return "1" * is_left + "0" * (fitted.mode > 0 and not is_left) + binary(cell, 8)


@every_law
def test_u_may_come_ever_nearer_to_its_threshold(kind, given, lazy):
    """Each of the kernel's bounds gives way in turn to the next, and the last to the twin."""
    fitted, stops = fit(kind, given), set()
    cells, variate = heights(fitted.shape), Variate(kind, given, fitted, lazy)
    for is_left, block in ((False, 0), (False, 1), (True, 0), (True, min(5, len(cells) - 1))):
        offset = fitted.width // 2
        distance = -1 - block * fitted.width - offset if is_left else block * fitted.width + offset
        if not holds(fitted, distance) or not (distance or fitted.is_unsure):
            continue
        opening = script_for(fitted, is_left, sum(cells[:block])) + binary(
            offset, (fitted.width - 1).bit_length()
        )
        target = min(bracket(variate.threshold(block, distance), 200)[0], 2**200 - 1)
        for places in (*range(1, 40), 60, 90, 150):
            for u in (target - (1 << 200 - places), target + (1 << 200 - places)):
                if 0 <= u < 2**200:
                    script = opening + binary(u, 200)
                    assert_same_draw(kind, given, lazy, places, script)
                    found = kernel().draw(twin_sources(1, script)[0].stream, KINDS[kind], *given)
                    stops.add((places < 8, isinstance(found, tuple) and found[0]))
    assert stops == {(True, False), (False, False), (False, STOPS["coin open"])}


@every_law
@pytest.mark.parametrize("depth", [0, 3, DEEPEST_HALVING - 1, DEEPEST_HALVING, 60])
def test_the_tail_has_no_end(kind, given, lazy, depth):
    fitted = fit(kind, given)
    for is_left in {False, fitted.mode > 0}:
        opening = script_for(fitted, is_left, sum(heights(fitted.shape))) + "1" * depth
        assert_same_draw(kind, given, lazy, 1, opening + "0")
        assert_same_draw(kind, given, lazy, 1, opening + "0" * 3000)  # a U so small that it is accepted


def test_the_kernel_stops_deep_in_the_tail_and_an_array_goes_on():
    kind, given, _ = law("poisson", 0.4)
    script = binary(sum(heights(fit(kind, given).shape)), 8) + "1" * 40 + "0" * 600
    assert (
        kernel().draw(twin_sources(1, script)[0].stream, KINDS[kind], *given)[0] == STOPS["deep in the tail"]
    )
    ours, twins = twin_sources(1, script)
    drawn = rejection.draw_each(ours, kind, 5, None, lambda _: None, lo=0.4, hi=0.4).tolist()
    assert drawn == [Variate(kind, given, fit(kind, given), None).draw(twins) for _ in range(5)]
    assert drawn[0] == len(heights(fit(kind, given).shape)) + 40
    out = np.empty(5, np.int64)
    assert rejection.draw_repeatedly(twin_sources(1, script)[0], kind, given, None, out).tolist() == drawn


@every_law
def test_repeated_draws_are_the_twins(kind, given, lazy):
    ours, twins = twin_sources(1, "")
    drawn = rejection.draw_repeatedly(ours, kind, given, lazy, np.empty((2, 10), np.int64))
    twin = Variate(kind, given, fit(kind, given), lazy)
    assert drawn.tolist() == [[twin.draw(twins) for _ in range(10)] for _ in range(2)]


@pytest.mark.parametrize(
    ("kind", "given"),
    [
        ("poisson", Parameters(lo=nextafter(2.0**61, 2.0**62), hi=nextafter(2.0**61, 2.0**62))),
        ("poisson", Parameters(lo=5e-324, hi=5e-324)),
        ("poisson", Parameters(lo=0.0, hi=5e-324)),
        ("poisson", Parameters(lo=1.0, hi=1.0 + 2**-39)),
        ("poisson", Parameters(lo=2.0**50, hi=2.0**50 + 2)),
        ("binomial", Parameters(n=2**61 + 1, lo=0.5, hi=0.5)),
        ("binomial", Parameters(n=5, lo=1 - 2**-53, hi=1.0)),
        ("hypergeometric", Parameters(n=1, good=2**60 + 1, bad=1)),
        ("negative binomial", Parameters(order=2.0, lo=2.0**-50, hi=2.0**-50)),
        ("negative binomial", Parameters(order=0.0, lo=0.5, hi=0.5)),
    ],
)
def test_what_is_beyond_reach_is_left_alone_before_any_bit(kind, given):
    chooser = twin_sources(1)[0]
    assert (shapes.fit(kind, given), draw_one(chooser, kind, given), chooser.stream.bits_read) == (
        None,
        None,
        0,
    )
