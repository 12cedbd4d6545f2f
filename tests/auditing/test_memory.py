"""A trial that carries anything from try to try is refused, and an honest one is not."""

import functools
import itertools
from fractions import Fraction

import pytest

import exactsample as xs
from exactsample.methods.proposals import Basic
from exactsample.randomness.sources import chooser_of

CAPS = [2, 10, 100, 1000]


def refused(sampler):
    with pytest.raises(ValueError, match="from try to try"):
        xs.audit(sampler)


def exactly(law):
    assert all(lo == hi for lo, hi in law.values())
    return {outcome: lo for outcome, (lo, _) in law.items()}


def die(rng):
    return value if (value := rng.bits(3)) < 6 else None


def counting(trial, until=xs.Source.until):
    """The sampler whose trial is `trial(rng, number of this try)`."""

    def sampler(rng):
        tries = itertools.count(1)
        return until(rng, lambda: trial(rng, next(tries)))

    return sampler


def give_up():
    raise RuntimeError("too many tries")


def heads(rng, p):
    return xs.bernoulli(p, rng=rng) or None


def kept(value):
    return value or None


ONCE_LATE = {
    "falls back": lambda rng, late: "gave up" if late else die(rng),
    "falls back after drawing": lambda rng, late: rng.bits(1) or ("gave up" if late else None),
    "raises": lambda rng, late: give_up() if late else die(rng),
    "accepts anything": lambda rng, late: rng.bits(3) if late else die(rng),
    "changes one outcome": lambda rng, late: 0 if (value := die(rng)) == 3 and late else value,
    "rejects one more": lambda rng, late: None if (value := die(rng)) == 3 and late else value,
    "draws more": lambda rng, late: (die(rng), late and rng.bits(1))[0],
    "changes a fraction": lambda rng, late: heads(rng, "1/2" if late else "1/3"),
    "changes a real": lambda rng, late: heads(rng, "1/pi + 2^-100" if late else "1/pi"),
    "changes a weight": lambda rng, late: kept(xs.choice([1, 1, 1 + late], rng=rng)),
    "changes a real weight": lambda rng, late: kept(xs.choice([1, "pi", 1 + late], rng=rng)),
    "changes an inner law": lambda rng, late: kept(xs.binomial(2, "1/3" if late else "1/4", rng=rng)),
}


@pytest.mark.parametrize("cap", CAPS)
@pytest.mark.parametrize("form", ONCE_LATE)
def test_a_cap_is_refused(form, cap):
    refused(counting(lambda rng, tries: ONCE_LATE[form](rng, tries >= cap)))


@pytest.mark.parametrize("cap", CAPS)
def test_one_odd_try_is_refused(cap):
    refused(counting(lambda rng, tries: kept(rng.bits(1) * (1 + (tries == cap)))))


@pytest.mark.parametrize("cap", CAPS)
@pytest.mark.parametrize("restarts", [False, True])
def test_a_counter_that_all_calls_share(cap, restarts):
    calls = 0

    def trial(rng):
        nonlocal calls
        calls += 1
        outcome = "gave up" if calls % cap == 0 else kept(rng.bits(1))
        calls *= not (restarts and outcome)
        return outcome

    refused(lambda rng: rng.until(lambda: trial(rng)))


@pytest.mark.parametrize("cap", CAPS)
@pytest.mark.parametrize("bits", [1, 5])
def test_an_error_that_the_sampler_catches(cap, bits):
    capped = counting(lambda rng, tries: give_up() if tries > cap else kept(rng.bits(bits)))

    def sampler(rng):
        try:
            return capped(rng)
        except Exception:
            return "gave up"

    refused(sampler)


@pytest.mark.parametrize(
    "report",
    [
        len,
        lambda rejected: len(rejected) >= 1000,
        lambda rejected: rejected[-1:] == [7],
        lambda rejected: rejected[:1] == [7],
        lambda rejected: rejected == [7, 6],
        lambda rejected: rejected[-10:] == [7] * 10,
    ],
)
def test_what_a_trial_leaves_for_the_code_after_it(report):
    def sampler(rng):
        rejected = []
        value = rng.until(lambda: value if (value := rng.bits(3)) < 6 else rejected.append(value))
        return value, report(rejected)

    refused(sampler)


def test_a_memory_of_rejected_values():
    def sampler(rng):
        seen = set()

        def trial():
            value = rng.bits(2)
            return value if value in seen or xs.bernoulli("1/2", rng=rng) else seen.add(value)

        return rng.until(trial)

    refused(sampler)


@pytest.mark.parametrize("cap", CAPS)
def test_nested_and_later_loops(cap):
    capped = counting(lambda rng, tries: 0 if tries >= cap else die(rng))
    refused(lambda rng: rng.until(lambda: kept(capped(rng))))
    refused(counting(lambda rng, tries: 1 if tries >= cap else kept(rng.until(lambda: die(rng)))))
    refused(lambda rng: rng.until(lambda: die(rng)) == 5 and capped(rng))

    def only_in_a_rejected_try(rng):
        inner = counting(lambda rng, tries: "gave up" if tries >= cap else kept(rng.bits(1)))
        return rng.until(lambda: "fine" if rng.bits(1) else None if inner(rng) == 1 else "gave up")

    refused(only_in_a_rejected_try)


def test_one_helper_that_serves_loops_with_different_caps():
    def capped(rng, cap):
        return counting(lambda rng, tries: 0 if tries > cap else heads(rng, "exp(-6)") and die(rng))(rng)

    refused(lambda rng: [capped(rng, cap) for cap in (10**6, 1000)])
    refused(lambda rng: capped(rng, 10**6) if xs.bernoulli("2/3", rng=rng) else capped(rng, 1000))


@pytest.mark.parametrize("changed", [1, 16, 31])
def test_a_cap_that_changes_one_of_many_outcomes(changed):
    def trial(rng, tries):
        return 0 if (value := kept(rng.bits(5))) == changed and tries > 1024 else value

    refused(counting(trial))


@pytest.mark.parametrize("values", [2, 4, 32, 256])
@pytest.mark.parametrize(("wrap", "most"), [(int, 4000), (lambda value: [value, object()], 8500)])
def test_an_honest_trial_is_called_a_few_thousand_times(values, wrap, most):
    calls = itertools.count()

    def trial(rng):
        next(calls)
        return [wrap(value), value] if (value := xs.integers(0, values, rng=rng)) else None

    law = exactly(xs.audit(lambda rng: rng.until(lambda: trial(rng))[1]))
    assert law == dict.fromkeys(range(1, values), Fraction(1, values - 1))
    assert next(calls) < most + 7 * values


@pytest.mark.parametrize("cap", CAPS)
def test_a_loop_with_a_law(cap):
    def until(rng, trial):
        return chooser_of(rng).until(trial, law="die")

    refused(counting(lambda rng, tries: 0 if tries >= cap else die(rng), until))


@pytest.mark.parametrize("cap", CAPS)
@pytest.mark.parametrize("place", ["propose", "accept", "propose_second"])
def test_divide_and_conquer(place, cap):
    def sampler(rng):
        calls = itertools.count(1)

        def is_late(name):
            return name == place and next(calls) >= cap

        @functools.wraps(xs.integers)  # so that it looks like the library's
        def propose(rng):
            return 1 if is_late("propose") else rng.bits(1)

        def accept(a):
            return "1/2" if is_late("accept") else "sqrt(1/2)"

        def propose_second(rng):
            return 1 if is_late("propose_second") else rng.bits(1)

        if place == "propose_second":
            return xs.mix_and_match(propose, accept, int, propose_second, int, size=1, rng=rng)
        return xs.divide_and_conquer(propose, accept, lambda a, _: a, rng=rng)

    refused(sampler)


def test_a_cap_in_one_of_the_library_s_own_loops(monkeypatch):
    def draw(self, chooser):
        tries.append(None)
        return 0 if len(tries) >= 10 else chooser.below(self.upper + 1)

    def sampler(rng):
        tries.clear()
        return xs.fibonacci_word(3, rng=rng, method="uniform")

    tries = []
    monkeypatch.setattr(Basic, "draw", draw)
    refused(sampler)


@pytest.mark.parametrize("draw", [xs.bernoulli, lambda p, rng: xs.binomial(2, p, rng=rng)])
def test_odds_that_drift_from_call_to_call(draw):
    calls = itertools.count(2)
    refused(lambda rng: draw(f"1/(pi + {next(calls)})", rng=rng))


def test_weights_that_drift_from_call_to_call():
    calls = itertools.count(1)
    refused(lambda rng: xs.choice([1, next(calls)], rng=rng))


def test_caches_and_progress_counters_pass():
    tries, best = itertools.count(), [0]

    def third(bits):  # its bounds depend on what was asked before, and always hold
        best[0] = max(best[0], bits) + (best[0] < 200)
        return Fraction(1, 3) - Fraction(1, 2 ** best[0]), Fraction(1, 3) + Fraction(1, 2 ** best[0])

    def sampler(rng):
        chance = functools.cache(lambda side: xs.LazyReal(third) if side else 1)

        def trial():
            next(tries)
            return side if xs.bernoulli(chance(side := rng.bits(1)), rng=rng) else None

        return rng.until(trial)

    lo, hi = xs.audit(sampler)[1]
    assert lo < Fraction(1, 4) < hi


def test_a_loop_may_depend_on_what_earlier_loops_accepted():
    def sampler(rng):
        drawn = []
        for _ in range(2):
            drawn.append(rng.until(lambda: None if (value := rng.bits(2)) in [3, *drawn] else value))
        return drawn

    assert exactly(xs.audit(sampler)) == dict.fromkeys(itertools.permutations(range(3), 2), Fraction(1, 6))


def test_an_error_without_memory_ends_a_loop():
    def sampler(rng):
        try:
            return rng.until(lambda: give_up() if (value := rng.bits(2)) == 3 else kept(value))
        except RuntimeError:
            return "error"

    assert exactly(xs.audit(sampler)) == dict.fromkeys([1, 2, "error"], Fraction(1, 3))
    with pytest.raises(RuntimeError):
        xs.audit(lambda rng: rng.until(lambda: rng.bits(1) or give_up()))


def test_a_refusal_cannot_be_caught_by_the_sampler():
    def sampler(rng):
        try:
            return rng.until(lambda: kept(rng.bits(30)))
        except Exception:
            return 0

    with pytest.raises(xs.LimitError):
        xs.audit(sampler)


def test_a_cap_in_a_plain_loop_is_audited():
    law = xs.audit(lambda rng: any(rng.bits(1) for _ in range(9)))
    assert exactly(law)[False] == Fraction(1, 512)


def test_probes_cost_no_steps():
    assert len(xs.audit(lambda rng: rng.until(lambda: die(rng)), max_steps=70)) == 6
