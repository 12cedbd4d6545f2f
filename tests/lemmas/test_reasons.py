"""A verdict's reason says no more than was checked, and its advice works."""

import re
from fractions import Fraction

import pytest
import sympy

from exactsample import lemmas
from exactsample.lemmas import constants, prover
from exactsample.lemmas.search import Search

CONSTANTS = {
    **dict.fromkeys(("pi", "Pi", "PI", "\N{GREEK SMALL LETTER PI}"), sympy.pi),
    **dict.fromkeys(("e", "E"), sympy.E),
    **dict.fromkeys(("gamma", "EulerGamma", "euler_gamma"), sympy.EulerGamma),
    **dict.fromkeys(("phi", "GoldenRatio"), sympy.GoldenRatio),
    "tau": 2 * sympy.pi,
    "Catalan": sympy.Catalan,
    "ln2": sympy.log(2),
    "ln10": sympy.log(10),
    "sqrt2": sympy.sqrt(2),
}


def advised(reason):
    return {
        "assuming": re.findall("add the assumption '(.*?)'", reason),
        "where": re.findall("put '(.*?)' first in where", reason),
    }


@pytest.mark.parametrize("name", CONSTANTS)
def test_the_advice_on_a_constant_is_true_and_works_as_printed(name):
    below = int(CONSTANTS[name] * 10**4)
    claim = f"{below} < 10^4*{name} < {below + 1}"
    verdict = lemmas.prove(claim)
    assert verdict.counterexample == {name: 0}
    assert f"{name} is a variable here" in verdict.reason
    advice = advised(verdict.reason)
    assert lemmas.prove(claim, **advice).reason == "the checker confirmed the certificate"
    for bounds in advice["assuming"]:
        low, high = (sympy.Rational(Fraction(end)) for end in bounds.split(f" < {name} < "))
        assert low < CONSTANTS[name] < high


@pytest.mark.parametrize("claim", ["pi + e > 5.859", "pi*x^2 + e > 2*x", "pi^2 > 9.869", "1/pi < 0.3184"])
def test_the_advice_serves_other_claims(claim):
    assert lemmas.prove(claim, **advised(lemmas.prove(claim).reason))


def test_a_counterexample_between_the_bounds_is_not_said_to_be_the_constant():
    verdict = lemmas.prove("pi < 355/113", assuming="3.14159 < pi < 3.14160")
    assert verdict.status == "refuted"
    assert "'3.1415926535 < pi < 3.1415926536', under which only a proof carries over" in verdict.reason
    assert lemmas.prove("pi < 355/113", **advised(verdict.reason))


@pytest.mark.parametrize("claim", ["x > 3", "x < 22/7", "x^2 < 10", "1/x > 0.3"])
def test_bounds_too_close_for_floats_still_serve(claim):
    assert lemmas.prove(claim, assuming="3.14159265358979323846 < x < 3.14159265358979323847")


def test_a_constant_is_pointed_out_wherever_it_stands():
    assert "pi is a variable" in lemmas.prove("x > 3", assuming="x > pi").reason
    assert "pi is a variable" in lemmas.prove("area > 3", where="area = pi*1^2").reason
    assert "pi is a variable" in lemmas.prove(sympy.Symbol("pi") > 3).reason
    assert "e is a variable" in lemmas.prove("1/e != 0").reason
    assert "I is a real variable" in lemmas.prove("I^2 >= 0").reason
    assert "oo is a real variable" in lemmas.prove("x < oo").reason
    assert "Note" not in lemmas.prove("e > i", integers="e i").reason
    assert "Note" not in lemmas.prove("pi > 4", where="pi = 3").reason


@pytest.mark.parametrize("constant", [sympy.pi, sympy.E, sympy.GoldenRatio, sympy.EulerGamma, sympy.Catalan])
def test_the_advice_on_a_constant_of_sympy_s_works(constant):
    x = sympy.Symbol("x")
    with pytest.raises(ValueError, match=rf"write Symbol\('{constant}'\) in its place") as caught:
        lemmas.prove(x**2 + constant > x)
    assert lemmas.prove(x**2 + sympy.Symbol(str(constant)) > x, **advised(str(caught.value)))


def test_an_ordinary_name_gets_no_remark():
    assert [constants.remark(name, proved=False) for name in ("x", "pie", "e1")] == [None] * 3


@pytest.mark.parametrize(
    ("claim", "assuming"),
    [
        ("n < 1", ["2^(n/3) > 1"]),
        ("n < 1", ["n >= 0", "2^(n/3) > 1"]),
        ("n < 1 or k != 0", ["2^(n/3) > 1", "k >= 0"]),
        ("2^(n/3) <= 1", ["n >= 0"]),
        ("n < 1", ["n == 1 or 1/(n - 1) > 0"]),
        ("n < 1", ["binomial(5, n - 3) >= 0"]),
        ("n < 0 or factorial(n/2) < 0", ["n >= 1"]),
        ("n < 1", ["n >= 1", "2^(10^6*(3 - n)) > 0"]),
    ],
)
def test_a_point_that_was_not_evaluated_forbids_the_word_smallest(claim, assuming):
    verdict = lemmas.prove(claim, assuming=assuming, integers="n k", time_limit=2)
    assert verdict.reason.startswith("it fails at n = ")


@pytest.mark.parametrize("assuming", [["2^(n/3) > 1", "n % 3 == 0"], ["1/n > 0", "n + 0*k >= 3"]])
def test_a_point_that_another_assumption_rules_out_does_not(assuming):
    verdict = lemmas.prove("n < 1", assuming=assuming, integers="n k")
    assert verdict.reason.startswith("a smallest counterexample is n = 3")


def test_what_cannot_be_computed_is_not_called_undefined():
    reason = lemmas.prove("2^(n/3) > 0", integers="n", time_limit=0.2).reason
    assert reason.startswith("the claim could not be evaluated at n = 1,")


def test_a_claim_without_variables_has_no_smallest_point():
    assert lemmas.prove("1 > 2").reason == "the claim is false"
    assert lemmas.prove("1/0 > 2").reason == "the claim is undefined, as it has a division by zero"


def test_a_contradiction_is_not_taken_on_the_word_of_the_search(monkeypatch):
    find = prover._find_proofs

    def forge(statement, steps, search, effort, claim=None):
        return [[0, {"sum": []}]] if claim else find(statement, steps, search, effort)

    monkeypatch.setattr(prover, "_find_proofs", forge)
    monkeypatch.setattr(prover, "_LAST_HUNT_STEPS", 0)
    verdict = lemmas.prove("x < 2", assuming="x^2 == 2")
    assert verdict.reason.endswith("no point was found where the assumptions hold")


def test_time_runs_out_on_what_was_being_sought(monkeypatch):
    def stall(*_):
        raise TimeoutError

    monkeypatch.setattr(Search, "refute_one", stall)
    assert lemmas.prove("x^2 >= 0", steps="x^4 >= 0", time_limit=0.1).reason.endswith("step 1 holds")
