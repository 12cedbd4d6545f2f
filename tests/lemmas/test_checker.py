"""The checker must reject whatever is not a proof."""

import copy
import random
import re

import pytest
from sympy import QQ, ring

from exactsample import lemmas
from exactsample.lemmas import checker, prover
from exactsample.lemmas.catalogue import index
from exactsample.lemmas.checker import Case, Choice, Fact, InvalidProofError
from exactsample.lemmas.search import Search
from exactsample.lemmas.statement import Statement
from exactsample.lemmas.verdict import HEADER

RING, x, n = ring("x n", QQ)
ENTRIES = {entry.name: entry for entry in index.true_entries()}
CERTIFICATES = index.stored_certificates()


def case(*items):
    return Case(RING, frozenset({1})).given(*items)


def closes(*weights):
    return {"sum": [[weight, facts, "1"] for weight, facts in weights]}


FALSE_FACT = closes(("1", [0]), ("1", []))


@pytest.mark.parametrize(
    ("known", "forgery"),
    [
        (case(Fact(x, ">=")), {"sum": []}),
        (case(Fact(x, ">=")), closes(("1", [0]), ("-1", [0]), ("0", []))),
        (case(Fact(x, ">")), closes(("1", [0]), ("-1", [0]))),  # a negative weight
        (case(Fact(x, ">")), closes(("1", [0]), ("-1*x", []))),  # a weight that is no number
        (case(Fact(x, ">")), {"sum": [["1", [0], "0"]]}),  # the square of 0 is not positive
        (case(Fact(x, "==")), closes(("1", [0]), ("-1", [0]))),  # nothing is positive
        (case(Fact(x, "==")), {"sum": [["1", [], "1*x"], ["-1*x", [0], "1"]]}),  # a square may be 0
        (case(Fact(x, ">="), Fact(-x * x * x, ">=")), {"sum": [["1", [0], "1*x"], ["1", [1], "1"]]}),
        (case(Fact(x * x - 2, "==")), {"line": "x"}),  # an irrational solution
        (case(Fact(-((x - 1) ** 2), ">=")), {"line": "x"}),  # a double root
        (case(Fact(x**2 - 2, ">"), Fact(2 + QQ(1, 10**40) - x**2, ">")), {"line": "x"}),  # a thin gap
        (case(Fact(x * n - 1, ">=")), {"line": "x"}),
        (case(), {"line": "n"}),
        (case(Fact(x, ">=")), {"split": "1*x + -1", "then": []}),
        (case(Fact(2 * x - 1, "==")), {"residues": "x", "modulo": 1, "then": [FALSE_FACT]}),  # x is real
        (case(), {"residues": "n", "modulo": 0, "then": []}),
        (case(Fact(x - 1, ">="), Fact(x - 2, ">=")), {"solve": 0, "for": "x", "then": [FALSE_FACT]}),
        (case(Fact(x * x - x, "==")), {"solve": 0, "for": "x", "then": [FALSE_FACT]}),
        (case(Choice(((Fact(-RING.one, ">="),), (Fact(x, ">"),)))), {"choose": 0, "then": [FALSE_FACT]}),
        (case(), {"trust": "me"}),
    ],
)
def test_each_rule_refuses_a_forgery(known, forgery):
    with pytest.raises(InvalidProofError):
        checker.check(known, forgery)


def test_rounding_applies_to_integers_alone():
    assert case(Fact(2 * n - 1, ">=")).facts == (Fact(n - 1, ">="),)
    assert case(Fact(2 * n - 2, ">")).facts == (Fact(n - 2, ">="),)
    assert case(Fact(2 * x - 1, ">"), Fact(x + n, ">")).facts == (Fact(2 * x - 1, ">"), Fact(x + n, ">"))


@pytest.mark.parametrize("seed", range(40))
def test_tightening_keeps_the_solutions(seed):
    pick = random.Random(seed)
    polynomial = sum(
        QQ(pick.randint(-9, 9), pick.randint(1, 2)) * pick.choice([1, 3]) * n**k for k in range(3)
    )
    for fact in (Fact(polynomial, relation) for relation in (">", ">=", "==")):
        tight = case().tightened(fact)
        assert all(
            tight.holds_for(tight.polynomial(0, k)) == fact.holds_for(polynomial(0, k))
            for k in range(-20, 20)
        )


def weights_in(node):
    """Each term of each identity."""
    if isinstance(node, dict):
        yield from node.get("sum", [])
        yield from weights_in(node.get("then", []))
    elif isinstance(node, list):
        for each in node:
            yield from weights_in(each)


@pytest.mark.parametrize(
    "name", ["fibonacci.mode", "I.5.left", "I.6.right", "I.8.left", "II.E.quarter", "sums.geometric"]
)
def test_a_tampered_certificate_fails(name):
    entry, pick = ENTRIES[name], random.Random(name)
    for kind in range(6):
        certificate = copy.deepcopy(CERTIFICATES[name])
        term = pick.choice([term for term in weights_in(certificate["proofs"]) if term[1]])
        if kind == 0:
            term[0] += " + 1/1000000000000000000000"
        elif kind == 1:
            term[1].pop()
        elif kind == 2:
            term[2] = "2"
        elif kind == 3:
            certificate["proofs"].pop()
        elif kind == 4:
            certificate["proofs"].append(certificate["proofs"][-1])
        else:
            certificate["version"] = 2
        assert not lemmas.check(certificate, entry.claim, **entry.arguments)


@pytest.mark.parametrize("name", ["fibonacci.mode", "motzkin.mode", "left-factor.mode"])
def test_a_certificate_needs_its_assumptions_and_its_integers(name):
    entry = ENTRIES[name]
    for change in ({"assuming": entry.assuming[:-1]}, {"integers": ()}):
        assert lemmas.prove(entry.claim, **entry.arguments | change).status != "proved"
        assert not lemmas.check(CERTIFICATES[name], entry.claim, **entry.arguments | change)


@pytest.mark.parametrize(
    "proofs",
    [
        None,
        5,
        [None],
        [[0]],
        [[True, FALSE_FACT]],
        [[0, {"sum": [["1", [9], "1"]]}]],
        [[0, {"line": "y"}]],
        [[0, {"split": "x"}]],
        [[0, {"sum": [["1/0", [], "1"]]}]],
        [[0, {"sum": [["__import__('os')", [], "1"]]}]],
        [[0, {"sum": [["1*x^99999999", [], "1"]]}]],
    ],
)
def test_a_malformed_certificate_is_false_and_raises_nothing(proofs):
    assert lemmas.check(HEADER | {"steps": [], "proofs": proofs}, "x^2 > 0") is False
    assert lemmas.check(proofs, "x^2 > 0") is False


def test_a_step_is_not_an_assumption():
    certificate = lemmas.prove("x > 0", assuming=["x > 1"]).certificate
    assert not lemmas.check(certificate | {"steps": ["x > 1"]}, "x > 0")


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.slow
def test_a_false_claim_is_not_proved_by_the_search_or_by_a_true_one_s_certificate(seed):
    """The claim is false at one planted point, by a hair, and no counterexample is sought."""
    pick = random.Random(seed)
    a, b = pick.randrange(1, 10 ** pick.randint(1, 9)), pick.randrange(1, 50)
    shape = pick.choice(
        [
            "(x - {a})^2 + (y - {b})^2",
            "(x - {a})^2/y + abs(y - {b})",
            "(sqrt(x) - sqrt({a}))^2 + (floor(y/{b}) - 1)^2",
        ]
    )
    left, setting = (
        shape.format(a=a, b=b),
        {"assuming": ["x > 0", "y > 0"], "integers": pick.choice(["", "x", "x y"])},
    )
    true = lemmas.prove(f"{left} >= 0", **setting, time_limit=120)
    assert true.status == "proved"
    for claim in (f"{left} > 0", f"{left} >= 10^-30"):
        assert not lemmas.check(true.certificate, claim, **setting)
        with pytest.raises(prover._StuckError):
            prover._find_proofs(Statement(claim, **setting), [], Search(float("inf")), 0)


def test_a_faulty_search_cannot_prove(monkeypatch):
    monkeypatch.setattr(Search, "refute_one", lambda self, cases, effort: (0, FALSE_FACT))
    verdict = lemmas.prove("x^2 != 2")
    assert (verdict.status, verdict.certificate) == ("unknown", None)


def test_the_checker_imports_only_sympy_and_the_standard_library():
    with open(checker.__file__) as source:
        imported = set(re.findall(r"^(?:from|import) (\w+)", source.read(), re.MULTILINE))
    assert imported <= {"dataclasses", "itertools", "math", "re", "sympy", "typing"}
