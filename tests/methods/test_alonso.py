"""Each method on each of Alonso's laws."""

import runpy
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import assert_law, is_near

import exactsample as xs
from exactsample.methods import plans, ratios
from exactsample.methods.proposals import ExtendedBinomial
from exactsample.methods.selection import METHODS, Plan
from exactsample.randomness.sources import chooser_of

FAMILIES = {
    "fibonacci": (plans.fibonacci_plan, ratios.FIBONACCI),
    "schroeder": (plans.schroeder_plan, ratios.SCHROEDER),
    "injection": (plans.injection_plan, ratios.INJECTION_BY_GAPS),
    "left factor": (plans.left_factor_plan, ratios.LEFT_FACTOR),
}
TABLES = runpy.run_path(str(Path(__file__).parents[2] / "scripts" / "alonso_tables.py"))


def assert_follows(plan, method, law, point):
    weights = [law.value("F(m)", point | {"m": m}) for m in range(law.value("upper", point) + 1)]
    audited = xs.audit(lambda rng: plan.sampler(method)(chooser_of(rng)))
    assert_law(audited, lambda m: Fraction(weights[m], sum(weights)), range(len(weights)))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("family", FAMILIES)
def test_the_law_of_m(family, method):
    plan, law = FAMILIES[family]
    cases = [(n, h) for n in range(15) for h in range(n + 1)] + [(52, 40)]
    for case in cases if family == "left factor" else [(n,) for n in range(15)]:
        assert_follows(plan(*case), method, law, dict(zip(law.parameters, case, strict=True)))


@pytest.mark.parametrize(("n", "h"), [(8, 2), (52, 40)])
def test_the_audit_catches_alpha_as_it_is_printed(n, h):
    true = plans.left_factor_plan(n, h)
    printed = Plan(
        true.law, true.upper, ExtendedBinomial(true.law.mode, true.binomial.k, true.binomial.k - 1)
    )
    with pytest.raises(AssertionError):
        assert_follows(printed, "binomial", ratios.LEFT_FACTOR, {"n": n, "h": h})


@given(st.sampled_from(list(FAMILIES)), st.integers(0, 200) | st.integers(0, 10**30), st.data())
def test_every_step_has_a_probability_at_any_size(family, n, data):
    make, law = FAMILIES[family]
    case = (n, data.draw(st.integers(0, n))) if family == "left factor" else (n,)
    plan, point = make(*case), dict(zip(law.parameters, case, strict=True))
    mode = plan.law.mode
    assert plan.binomial is None or plan.binomial.trials >= plan.upper
    for m in {0, *range(mode - 3, mode + 4), 2 * mode + 1, plan.upper - 1, data.draw(st.integers(0, n))}:
        if 0 <= m < plan.upper:
            ratio = Fraction(*plan.law.ratio(m))
            assert ratio == Fraction(*(law.value(side, point | {"m": m}) for side in ("P(m)", "Q(m)")))
            for method in ("binomial", "uniform"):
                share = ratio / Fraction(*plan.proposal(method).ratio(m))
                assert share >= 1 if m < mode else share <= 1


@pytest.mark.parametrize(
    ("name", "loops", "tests"),
    [
        ("binomial n=10", Fraction(693, 256), Fraction(4189, 1280)),
        ("binomial n=10^3", 25.250, 63.750),
        ("binomial n=10^7", 2523.133, 12229.413),
        ("left factor n=10^5 h=0", 356.833, 556.248),
        ("left factor n=10^5 h=90000", 26.272, 91.422),
        ("left factor n=10^5 h=100000", 3, 0),
        ("injection by gaps n=10", 2.436, 2.475),
        ("injection by gaps n=10^9", 200.665, 732.542),
    ],
)
@pytest.mark.slow
def test_expected_loops_and_tests(name, loops, tests):
    assert TABLES["expected"](TABLES["CASES"][name].plan) == pytest.approx((loops, tests), abs=5e-4)


@pytest.mark.parametrize("name", ["binomial n=10", "left factor n=10^5 h=90000", "injection by gaps n=10^3"])
def test_the_sampler_makes_the_expected_loops_and_tests(name):
    plan = TABLES["CASES"][name].plan
    for counts, mean in zip(TABLES["measured"](plan, 1000, 1), TABLES["expected"](plan), strict=True):
        assert is_near(counts.mean(), mean, counts.std() / 1000**0.5)
