import itertools
import random
from fractions import Fraction

import numpy as np
import pytest

import exactsample as xs

WIDTH = Fraction(1, 2**40)


def exactly(law):
    assert all(lo == hi for lo, hi in law.values())
    return {outcome: lo for outcome, (lo, _) in law.items()}


def holds(bounds, value):
    return bounds[0] <= value <= bounds[1] < bounds[0] + WIDTH


def test_two_dice():
    law = xs.audit(lambda rng: xs.integers(1, 7, rng=rng) + xs.integers(1, 7, rng=rng))
    assert exactly(law) == {total: Fraction(6 - abs(total - 7), 36) for total in range(2, 13)}


def test_no_decision_and_the_outcome_none():
    assert exactly(xs.audit(lambda rng: None)) == {None: 1}


def test_a_bias_is_seen():
    assert exactly(xs.audit(lambda rng: rng.bits(3) % 3)) == {
        0: Fraction(3, 8),
        1: Fraction(3, 8),
        2: Fraction(1, 4),
    }


def test_a_tiny_probability_stays_exact():
    assert exactly(xs.audit(lambda rng: xs.bernoulli("2^-300", rng=rng)))[True] == Fraction(1, 2**300)


def test_nested_rejection_loops_are_exact():
    def sampler(rng):
        def die():
            return value if (value := rng.bits(3)) < 6 else None

        def unequal_pair():
            pair = [rng.until(die), rng.until(die)]
            return pair if pair[0] < pair[1] else None

        pair = rng.until(unequal_pair)
        pair.append(xs.bernoulli("1/3", rng=rng))  # the sampler may change what a trial returned
        return pair

    expected = {(*pair, True): Fraction(1, 45) for pair in itertools.combinations(range(6), 2)}
    expected |= {(*pair, False): Fraction(2, 45) for pair in itertools.combinations(range(6), 2)}
    assert exactly(xs.audit(sampler)) == expected


def geometric(rng):
    count = 0
    while xs.bernoulli("2/3", rng=rng):
        count += 1
    return count


def test_an_endless_tree_gets_narrow_bounds():
    law = xs.audit(geometric)
    assert all(holds(law[k], Fraction(2**k, 3 ** (k + 1))) for k in range(70))
    assert 1 - WIDTH < sum(lo for lo, _ in law.values()) < 1


def test_an_endless_tree_inside_a_rejection_loop():
    law = xs.audit(lambda rng: rng.until(lambda: k % 4 if (k := geometric(rng)) % 2 else None))
    assert holds(law[1], Fraction(9, 13))
    assert holds(law[3], Fraction(4, 13))


def test_a_plain_rejection_loop():
    def sampler(rng):
        while (value := rng.bits(2)) == 3:
            pass
        return value

    assert [holds(bounds, Fraction(1, 3)) for bounds in xs.audit(sampler).values()] == [True] * 3


def test_real_probabilities_in_a_rejection_loop():
    def trial(rng):
        side = rng.bits(1)
        return side if xs.bernoulli(["sqrt(1/8)", "sqrt(1/2)"][side], rng=rng) else None

    law = xs.audit(lambda rng: rng.until(lambda: trial(rng)))
    assert holds(law[0], Fraction(1, 3))
    assert holds(law[1], Fraction(2, 3))


def test_a_sampler_that_catches_exceptions_is_still_followed():
    def sampler(rng):
        try:
            return rng.bits(1)
        except BaseException:
            return "caught"

    assert exactly(xs.audit(lambda rng: (sampler(rng), sampler(xs.Source(rng))))) == dict.fromkeys(
        itertools.product(range(2), repeat=2), Fraction(1, 4)
    )


def test_a_trial_is_explored_in_the_state_that_the_sampler_set_up():
    def sampler(rng):
        allowed = [0, 1, 2]
        try:
            return rng.until(lambda: value if (value := rng.bits(2)) in allowed else None)
        finally:
            allowed.pop()

    assert exactly(xs.audit(sampler)) == dict.fromkeys(range(3), Fraction(1, 3))


def test_outcomes_become_hashable():
    law = xs.audit(lambda rng: [np.array([[1, 2]]), np.int64(3), {4}, {"a": [5]}])
    assert list(law) == [(((1, 2),), 3, frozenset({4}), frozenset({("a", (5,))}))]


@pytest.mark.parametrize(
    "sampler",
    [
        lambda rng: xs.integers(0, 10**30, rng=rng),
        lambda rng: xs.partition(1000, rng=rng),
        lambda rng: xs.partition(40, rng=rng, method="self-similar"),
        lambda rng: xs.partition(2**40, rng=rng),
        lambda rng: xs.bernoulli(0.5, rng=rng, size=100),
        lambda rng: all(rng.bits(1) < 2 for _ in itertools.count()),
    ],
)
def test_a_large_tree_is_refused(sampler):
    with pytest.raises(xs.LimitError, match="too large to audit"):
        xs.audit(sampler, max_steps=50_000)


def test_a_sampler_that_ignores_its_rng_is_refused():
    outside = random.Random(1)
    for sampler in (
        lambda rng: xs.partition(20, rng=outside),
        lambda rng: xs.integers(0, outside.randrange(2, 99), rng=rng),
    ):
        with pytest.raises(ValueError, match="rng argument alone"):
            xs.audit(sampler)


@pytest.mark.parametrize(
    ("sampler", "error", "words"),
    [
        (3, TypeError, "sampler must be a function"),
        (lambda rng: (repr(rng), rng.bits_used), ValueError, "cannot read bits_used"),
        (lambda rng: rng.bits(1) + xs.bernoulli("1/1000"), ValueError, "has no rng"),
        (lambda rng: (rng.bits(3), random.getrandbits(64)), ValueError, "rng argument alone"),
        (lambda rng: (rng.bits(1), object()), ValueError, "compare equal"),
        (lambda rng: bytearray(), TypeError, "hashable"),
        (lambda rng: rng.until(lambda: None), ValueError, "never accepts"),
        (
            lambda rng: xs.bernoulli(xs.LazyReal(lambda bits: (0, Fraction(1, bits))), rng=rng),
            xs.LimitError,
            "wider",
        ),
    ],
)
def test_other_refusals(sampler, error, words):
    with pytest.raises(error, match=words):
        xs.audit(sampler)
