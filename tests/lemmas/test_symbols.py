"""A sympy object is read as what it is, or refused."""

import numpy as np
import pytest
import sympy
from sympy import Dummy, Symbol

import exactsample as xs
from exactsample import lemmas

X, REAL, POSITIVE = Symbol("x"), Symbol("x", real=True), Symbol("x", positive=True)
Y = Symbol("y", real=True)


def check(**arguments):
    return lemmas.check({}, **arguments)


@pytest.mark.parametrize("function", [lemmas.prove, check])
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"claim": REAL + POSITIVE > 0}, "claim brings in a second symbol named 'x'"),
        ({"claim": sympy.Eq(X, REAL)}, "second symbol"),
        ({"claim": Symbol("x", integer=True) <= X**2}, "second symbol"),
        ({"claim": sympy.Eq(sympy.Wild("x"), Symbol("x_"))}, "second symbol"),
        ({"claim": REAL > 0, "assuming": POSITIVE < 5}, "assuming brings in a second symbol"),
        ({"claim": "x > 0", "assuming": [REAL < 5, POSITIVE < 6]}, "second symbol"),
        ({"claim": sympy.Eq(Dummy("x"), Dummy("x"))}, "not a Dummy"),
        ({"claim": Symbol("x + 1") > X}, "named by a letter"),
        ({"claim": sympy.Ne(Symbol("x", imaginary=True) ** 2, -1)}, "may be declared"),
        ({"claim": sympy.Function("floor")(X) <= X}, "cannot be read"),
        ({"claim": type("floor", (sympy.floor,), {"__module__": sympy.floor.__module__})(X) <= X}, "be read"),
        ({"claim": type("BooleanTrue", (sympy.Function,), {})(X)}, "cannot be read"),
    ],
)
def test_what_would_be_misread_is_refused(function, arguments, words):
    with pytest.raises(xs.ExactSampleError, match=words):
        function(**arguments)


def test_text_names_the_one_symbol_of_its_name():
    assert lemmas.prove(POSITIVE < Y, assuming="y > 2*x", steps="y > 0")
    assert lemmas.prove(X > Y, where="x = y + 1")
    verdict = lemmas.prove("x > 0", assuming=POSITIVE < 5)
    assert verdict
    assert "x in the claim is the sympy symbol declared positive" in verdict.reason


@pytest.mark.parametrize("claim", ["x^2 >= x", X**2 >= X, POSITIVE**2 >= POSITIVE])
@pytest.mark.parametrize("kind", ["integer", "prime", "rational", "complex", "negative"])
def test_an_entry_of_integers_only_names_a_variable(claim, kind):
    certificate = lemmas.prove(claim, integers="x").certificate
    integers = [Symbol("x", **{kind: True}), X, sympy.Idx("x"), Symbol("p", prime=True), Dummy("j")]
    assert lemmas.prove(claim, integers=integers).certificate == certificate
    assert lemmas.check(certificate, claim, integers=integers)
    assert lemmas.prove("x > 0", integers=[POSITIVE]).counterexample == {"x": 0}


def test_a_declaration_is_assumed_of_a_definition():
    assert lemmas.prove(POSITIVE >= 1, where="x = y^2 + 1")
    assert lemmas.prove(Symbol("x", integer=True) ** 2 >= Symbol("x", integer=True), where="x = y/2")
    assert 0 < lemmas.prove(POSITIVE >= 1, where="x = y").counterexample["y"] < 1
    verdict = lemmas.prove(POSITIVE + Y > 0, where="x = y")
    assert verdict
    assert "x is the sympy symbol declared positive, so that is assumed of its definition" in verdict.reason
    released = {"format": "exactsample.proof", "version": 1, "steps": []}
    released["proofs"] = [[0, {"sum": [["1", [0], "1"], ["1", [1], "1"]]}]]
    assert lemmas.check(released, POSITIVE + Y > 0, where="x = y")
    assert not lemmas.check(released, X + Y > 0, where="x = y")


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ({"claim": REAL**2 >= 0}, "proved", "the claim into True"),
        ({"claim": REAL**2 < 0}, "refuted", "the claim into False"),
        ({"claim": sympy.pi > 3}, "proved", "the claim into True"),
        ({"claim": "x > 0", "assuming": ["x < 1", POSITIVE > 0]}, "refuted", "assumption 2 into True"),
        ({"claim": "x > 0", "assuming": POSITIVE < 0}, "unknown", "assumption 1 into False"),
    ],
)
def test_what_sympy_has_decided_is_pointed_out(arguments, status, words):
    verdict = lemmas.prove(**arguments)
    assert verdict.status == status
    assert f"sympy had already turned {words}" in verdict.reason
    assert "'x^2 >= 0', or unevaluated, such as Ge(x**2, 0, evaluate=False)" in verdict.reason


def test_what_that_advises_reaches_the_prover():
    verdict = lemmas.prove(sympy.Ge(REAL**2, 0, evaluate=False))
    assert verdict.reason == "the checker confirmed the certificate"
    assert lemmas.check(verdict.certificate, "x^2 >= 0")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"claim": (X + 1) ** 2 == X**2 + 2 * X + 1}, r"not False: it was decided .* Eq\(a, b\) or Ne"),
        ({"claim": np.float64(1) > 0}, "it was decided"),
        ({"claim": "x > 0", "assuming": [X != 0]}, "not True: it was decided"),
        ({"claim": "x > 0", "assuming": X != 0}, "not True: it was decided"),
        ({"claim": "x > 0", "where": [X == 1]}, "it was decided"),
        ({"claim": "x > 0", "steps": POSITIVE > 0}, "as text, not True: sympy decided it"),
        ({"claim": f"{REAL**2 >= 0}"}, "is the word True"),
    ],
)
def test_a_bare_truth_value_is_refused_with_its_cause(arguments, words):
    with pytest.raises(xs.ExactSampleError, match=words):
        lemmas.prove(**arguments)
