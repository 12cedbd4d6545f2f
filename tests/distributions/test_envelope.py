"""The staircase against the weights written out, and the kernel against its twin."""

from fractions import Fraction
from itertools import accumulate, count, takewhile
from operator import mul

import pytest
from support import assert_law, assert_same_position, binary, twin_sources

import exactsample as xs
from exactsample.distributions.probability import probability
from exactsample.distributions.staircases.envelope import envelope
from exactsample.distributions.staircases.fitted import binomial_weights, failure_weights, poisson_weights
from exactsample.distributions.staircases.staircase import ONE, Step
from exactsample.formulas.syntax import parse
from exactsample.kernel import bulk_draws
from exactsample.methods.ratio_proof import proved_plan
from exactsample.randomness.chooser import dice_depth
from exactsample.randomness.sources import chooser_of


def given_by(text, upper):
    return proved_plan(parse(text, "ratio", "a ratio"), upper).law


def loosely(value):
    return probability(xs.LazyReal(lambda bits: (value - 2.0**-50 * (bits < 99), value)), "p")


# Each law, its true ratio, and how far to follow it.
LAWS = {
    "binomial": (binomial_weights(300, Fraction(1, 3))[0], lambda m: Fraction(300 - m, 2 * m + 2), 300),
    "real": (binomial_weights(299, loosely(0.25))[0], lambda m: Fraction(299 - m, 3 * m + 3), 299),
    "poisson": (poisson_weights(Fraction(90)), lambda m: Fraction(90, m + 1), 400),
    "geometric": (failure_weights(Fraction(1), Fraction(1, 30)), lambda m: Fraction(29, 30), 900),
    "cut off": (given_by("200/(m + 1)", 205), lambda m: Fraction(200, m + 1), 205),
    "flat": (given_by("1", 100), lambda m: 1, 100),
    "heavy": (given_by("(m + 1)/(m + 2)", 500), lambda m: Fraction(m + 1, m + 2), 500),
    "ledge": (
        given_by("1 - (m - 70)^2/((m - 70)^2 + 900)/9", 300),
        lambda m: 1 - Fraction((m - 70) ** 2, (m - 70) ** 2 + 900) / 9,
        300,
    ),
    "left ledge": (
        given_by("1 + (m - 90)^2/((m - 90)^2 + 500)/7", 250),
        lambda m: 1 + Fraction((m - 90) ** 2, (m - 90) ** 2 + 500) / 7,
        250,
    ),
}


@pytest.mark.parametrize("fineness", [0, 1, 2, 4, 9])
@pytest.mark.parametrize("name", LAWS)
def test_each_value_is_under_one_piece_and_within_its_bounds(name, fineness):
    law, ratio, last = LAWS[name]
    weights = list(accumulate(map(ratio, range(last)), mul, initial=Fraction(1)))
    staircase, covered = envelope(law, fineness), []
    for piece in staircase.pieces:
        is_step = isinstance(piece, Step)
        for offset in range(1 << piece.shift) if is_step else takewhile(lambda k: k <= last, count()):
            m = piece.start + piece.direction * offset
            if m > last and law.upper is None:
                break
            share = weights[m] / weights[law.mode] * 2**staircase.bits / piece.height if 0 <= m <= last else 0
            covered += [m] * bool(share)
            if is_step:
                x = Fraction(offset, 1 << piece.shift)
                assert piece.low - piece.steep * x <= ONE * share <= ONE - piece.gentle * x
            else:
                assert share * 2 ** (offset // piece.half_life) <= 1
    assert sorted(covered) == list(range(last + 1))


@pytest.mark.parametrize("fineness", [0, 3])
@pytest.mark.parametrize("name", ["cut off", "heavy", "ledge", "left ledge"])
def test_the_law_under_a_coarse_and_a_fine_staircase(name, fineness):
    law, ratio, last = LAWS[name]
    weights = list(accumulate(map(ratio, range(last)), mul, initial=Fraction(1)))
    total = sum(weights)
    audited = xs.audit(lambda rng: envelope(law, fineness).draw(chooser_of(rng), ahead=True))
    assert_law(audited, lambda m: weights[m] / total)


TWINS = {name: law for name, (law, _, _) in LAWS.items()} | {
    "wide": binomial_weights(10**18, Fraction(1, 3))[0],
    "far": poisson_weights(Fraction(10**30)),
    "long": failure_weights(Fraction(1), Fraction(1, 10**30)),
    "tail beyond int64": failure_weights(Fraction(1), Fraction(1, 2**61)),
}


@pytest.mark.parametrize(("fineness", "origin", "sign"), [(0, 0, 1), (2, 7, -1), (5, 1, 1)])
@pytest.mark.parametrize("name", TWINS)
def test_the_kernel_is_its_twin(name, fineness, origin, sign):
    staircase, (kernel, twin) = envelope(TWINS[name], fineness), twin_sources(fineness)
    drawn = staircase.draws(kernel, 300, origin, sign).tolist()
    assert drawn == [origin + sign * staircase.draw(twin, ahead=True) for _ in drawn]
    assert_same_position(kernel, twin)


@pytest.mark.parametrize("name", ["binomial", "geometric", "wide", "long"])
def test_the_kernel_is_its_twin_on_each_side_of_every_bound(name):
    staircase = envelope(TWINS[name], 2)
    total, depth = sum(piece.mass for piece in staircase.pieces), dice_depth(len(staircase.pieces))
    for step, end in zip(staircase.steps, accumulate(step.mass for step in staircase.steps), strict=True):
        for offset in {0, (1 << step.shift) // 3, (1 << step.shift) - 1}:
            start = binary((end - step.mass // 2 << depth) // total, depth) + binary(offset, step.shift)
            bounds = (
                step.low - (step.steep * offset >> step.shift),
                ONE - (step.gentle * offset >> step.shift),
            )
            for prefix in {bound + shift for bound in bounds for shift in range(-4, 3)}:
                if 0 <= prefix < ONE:
                    kernel, twin = twin_sources(1, start + binary(prefix, bulk_draws.SQUEEZE_DEPTH))
                    assert staircase.draws(kernel, 1)[0] == staircase.draw(twin, ahead=True)
                    assert_same_position(kernel, twin)
