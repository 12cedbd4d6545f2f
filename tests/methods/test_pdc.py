from fractions import Fraction
from itertools import product
from math import comb, prod

import numpy as np
import pytest
from support import assert_law

import exactsample as xs


def die(rng):
    return xs.integers(0, 3, rng=rng)


def heads(rng):
    return xs.binomial(2, "1/3", rng=rng)


def chance_of_heads(count):
    return Fraction(comb(2, count) * 2 ** (2 - count), 9)


def given_a_sum_of_two(pair):
    return chance_of_heads(pair[1]) * (sum(pair) == 2)


def test_a_deterministic_second_half():
    def sampler(rng):
        return xs.divide_and_conquer(
            die, lambda a: chance_of_heads(2 - a) * 2, lambda a, _: (a, 2 - a), rng=rng
        )

    assert_law(xs.audit(sampler), given_a_sum_of_two, [(0, 2), (1, 1), (2, 0)])


def test_any_proposal_and_any_form_of_probability():
    chances = {None: "1/2", 0: np.True_, "no": 0}
    law = xs.audit(
        lambda rng: xs.divide_and_conquer(
            lambda r: [None, 0, "no"][die(r)], chances.get, lambda a, r: (a, r.bits(1)), rng=rng, size=1
        )[0]
    )
    assert_law(law, lambda pair: Fraction(1, 6 if pair[0] is None else 3), product([None, 0], [0, 1]))


@pytest.mark.parametrize("size", [0, 1, 2, 3])
def test_matched_pairs_are_independent(size):
    def sampler(rng):
        return xs.mix_and_match(
            die, lambda a: chance_of_heads(2 - a), lambda a: 2 - a, heads, int, size=size, rng=rng
        )

    pairs = [(0, 2), (1, 1), (2, 0)]
    assert_law(
        xs.audit(sampler), lambda drawn: prod(map(given_a_sum_of_two, drawn)), product(pairs, repeat=size)
    )


def test_second_halves_are_shared():
    def counted(rng):
        calls.append(1)
        return xs.integers(0, 100, rng=rng)

    calls = []
    xs.mix_and_match(
        lambda rng: xs.integers(0, 100, rng=rng), lambda _: 1, int, counted, int, size=500, rng=1
    )
    assert 500 < len(calls) < 500 * 100 / 10


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: xs.divide_and_conquer(die, 0.5, max), "accept must be a function"),
        (lambda: xs.divide_and_conquer(die, lambda a: 1.5, max), r"accept\(a\) must be between 0 and 1"),
        (lambda: xs.divide_and_conquer(die, lambda a: None, max), r"accept\(a\) must be a number"),
        (
            lambda: xs.mix_and_match(die, lambda a: 1, lambda a: [a], die, int, size=1),
            "demand must return something hashable",
        ),
        (lambda: xs.mix_and_match(die, lambda a: 1, int, die, int, size=-1), "size must be at least 0"),
    ],
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises(xs.ExactSampleError, match=words):
        call()
