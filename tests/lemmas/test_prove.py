"""The prover on claims that have nothing to do with its catalogue."""

import json
import pickle
import random
from fractions import Fraction

import pytest
import sympy

import exactsample as xs
from exactsample import lemmas

TIME = 120  # far more than any of these needs
POSITIVE = ["a > 0", "b > 0", "c > 0"]
NARAYANA = "w(k) = binomial(n, k)*binomial(n, k - 1)/n"
DELANNOY = "w(k) = binomial(m, k)*binomial(n, k)*2^k"
HYPERGEOMETRIC = "w(k) = binomial(g, k)*binomial(b, n - k)"
DRAWS = ["0 <= k < g", "k < n", "n - k <= b"]

TRUE = {
    "Narayana ratio": ("w(k + 1)/w(k) == (n - k)*(n - k + 1)/(k*(k + 1))", ["1 <= k < n"], "n k", NARAYANA),
    "Narayana log-concave": ("w(k)^2 > w(k - 1)*w(k + 1)", ["2 <= k < n"], "n k", NARAYANA),
    "Narayana mode": ("iff(w(k + 1) > w(k), k < floor((n + 1)/2))", ["1 <= k < n"], "n k", NARAYANA),
    "Delannoy log-concave": (
        "w(k + 2)/w(k + 1) < w(k + 1)/w(k)",
        ["0 <= k <= min(m, n) - 2"],
        "m n k",
        DELANNOY,
    ),
    "Delannoy mode": (
        "iff(w(k + 1) > w(k), k < ceil((2 - sqrt(2))*n - sqrt(2) + 1))",
        ["0 <= k < n", "m == n"],
        "n m k",
        DELANNOY,
    ),
    "hypergeometric mode": (
        "iff(w(k + 1) >= w(k), k < floor((n + 1)*(g + 1)/(g + b + 2)))",
        DRAWS,
        "g b n k",
        HYPERGEOMETRIC,
    ),
    "hypergeometric log-concave": (
        "w(k + 2)/w(k + 1) < w(k + 1)/w(k)",
        [*DRAWS, "k + 1 < g", "k + 1 < n"],
        "g b n k",
        HYPERGEOMETRIC,
    ),
    "central binomials": ("binomial(2*n + 2, n + 1) < 4*binomial(2*n, n)", ["n >= 0"], "n"),
    "means of two": ("2/(1/a + 1/b) <= sqrt(a*b) <= (a + b)/2", POSITIVE),
    "means of three": ("a + b + c >= 3", ["a*b*c == 1", *POSITIVE]),
    "means of four": ("a^4 + b^4 + c^4 + d^4 >= 4*a*b*c*d",),
    "Nesbitt": ("a/(b + c) + b/(a + c) + c/(a + b) >= 3/2", POSITIVE),
    "Schur": ("a*(a - b)*(a - c) + b*(b - a)*(b - c) + c*(c - a)*(c - b) >= 0", POSITIVE),
    "Cauchy-Schwarz": ("(a^2 + b^2 + c^2)*(x^2 + y^2 + z^2) >= (a*x + b*y + c*z)^2",),
    "Motzkin's polynomial": ("x**4*y**2 + x**2*y**4 + 1 >= 3*x**2*y**2",),
    "Bernoulli": ("(1 + x)^5 >= 1 + 5*x", ["x >= -1"]),
    "Hermite": ("floor(x) + floor(x + 1/2) == floor(2*x)",),
    "Ramanujan's floors": ("floor(sqrt(n) + sqrt(n + 1)) == floor(sqrt(4*n + 2))", ["n >= 0"], "n"),
    "successive roots": ("sqrt(n + 1) - sqrt(n) < 1/(2*sqrt(n))", ["n >= 1"], "n"),
    "triangle": ("abs(x + y) <= abs(x) + abs(y)",),
    "circle": ("x + y <= sqrt(2)", ["x^2 + y^2 = 1"]),
    "divisibility": ("(n^3 - n) % 6 == 0", [], "n"),
    "two squares": ("x^2 + y^2 != 4*z + 3", [], "x, y, z"),
    "between two roots": ("n^2 - 2000001*n + 1000001000000 >= 0", [], "n"),
    "a divisor of either sign": ("abs(x + 1/x) >= 2", ["x != 0"]),
    "a negative divisor": ("1/x < 1/y", ["y < x < 0"]),
    "a divisor in an assumption": ("x > 0", ["1/x > 0"]),
    "a binomial of 0": ("binomial(0, 2) == 0",),
    "no variables": ("sqrt(2) + sqrt(3) < sqrt(10)",),
    "typeset": (
        "\N{GREEK SMALL LETTER ALPHA}\N{MULTIPLICATION SIGN}lambda \N{GREATER-THAN OR EQUAL TO} 0",
        ["0 <= lambda <= \N{GREEK SMALL LETTER ALPHA}"],
    ),
}


def keywords(assuming=(), integers=(), where=()):
    return {"assuming": assuming, "integers": integers, "where": where}


@pytest.mark.parametrize("name", TRUE)
@pytest.mark.slow
def test_true_claims_are_proved_and_their_certificates_travel(name):
    claim, *rest = TRUE[name]
    verdict = lemmas.prove(claim, **keywords(*rest), time_limit=TIME)
    assert (verdict.status, verdict.counterexample, bool(verdict)) == ("proved", None, True)
    assert lemmas.check(json.loads(json.dumps(verdict.certificate)), claim, **keywords(*rest))
    assert not lemmas.check(verdict.certificate, f"not ({claim})", **keywords(*rest))


@pytest.mark.parametrize(
    ("claim", "assuming", "first"),
    [
        ("n^2 + n + 41 < 1700", ["n >= 0"], 41),
        ("n^2 < 10^6*n + 1", ["n >= 0"], 10**6 + 1),
        ("(n - 10^9)^2 > 0", [], 10**9),
        ("(n - 10^30)*(n - 10^30 - 2) >= 0", [], 10**30 + 1),
        ("n/(n + 1) < 1 - 10^-12", ["n >= 0"], 10**12 - 1),
        ("binomial(2*n + 2, n + 1)/binomial(2*n, n) < 3.99", ["n >= 0"], 199),
        ("floor(sqrt(n)) < 10^5", ["n >= 0"], 10**10),
        ("sqrt(n + 1) - sqrt(n) > 10^-4", ["n >= 0"], 25 * 10**6),
    ],
)
def test_the_first_counterexample_may_be_large(claim, assuming, first):
    verdict = lemmas.prove(claim, assuming=assuming, integers=["n"], time_limit=TIME)
    assert (verdict.status, verdict.counterexample, verdict.certificate) == ("refuted", {"n": first}, None)


@pytest.mark.parametrize(
    ("claim", "assuming", "integers"),
    [
        ("(n - k)*(n - k + 1)/(k*(k + 1)) < 10^9", ["k >= 1", "k < n"], ["n", "k"]),  # Narayana's ratio
        (
            "2*(n - k)^2/(k + 1)^2 <= 1",
            ["k < n", "k >= 0.58578*n"],
            ["n", "k"],
        ),  # Delannoy's, past 2 - sqrt(2)
        ("a*b < 10^12 + a + b", ["a >= 0", "b >= 0"], ["a", "b"]),
        ("x^2 - 2000001*x + 1000001000000 >= 0", [], []),
        ("x*y < 1/4", ["x + y >= 1", "x + y <= 1"], []),
        ("x^2 + y^2 >= 2.000001*x*y", [], []),
        ("abs(x - 1000) > 1/1000", [], []),
        ("a/(b + c) + b/(a + c) + c/(a + b) > 3/2", POSITIVE, []),
        ("1/x < 1/y", ["y < x"], []),  # true but for the sign of a divisor
    ],
)
def test_counterexamples_hold_up_in_sympy(claim, assuming, integers):
    point = lemmas.prove(claim, assuming=assuming, integers=integers, time_limit=TIME).counterexample
    assert all(type(point[name]) is int for name in integers)
    truths = [bool(sympy.sympify(text, rational=True).subs(point)) for text in (claim, *assuming)]
    assert truths == [False] + [True] * len(assuming)


def test_a_misspelt_integer_is_pointed_out():
    assert "integers names N" in lemmas.prove("n^2 >= n", integers=["N"]).reason


def test_a_smallest_counterexample_is_said_to_be_one():
    verdict = lemmas.prove("a^2 + b^2 != c^2", assuming=["0 < a < b", "c > 0"], integers="a b c")
    assert repr(verdict) == "<Verdict refuted: a smallest counterexample is a = 3, b = 4, c = 5>"
    assert not verdict
    assert {pickle.loads(pickle.dumps(verdict)), verdict} == {verdict}


@pytest.mark.parametrize(
    ("claim", "assuming", "integers", "words"),
    [
        ("x < 0", ["x > 1", "x < 0"], [], "contradict"),
        ("n > 5", ["0 < 3*n < 3"], ["n"], "contradict"),
        ("1 > 2", ["x^2 + y^2 < 2*x*y"], [], "contradict"),
        ("1/x > 0", ["x >= 0"], [], "undefined at x = 0"),
        ("x/x == 1", [], [], "undefined at x = 0"),
        ("sqrt(x)^2 == x", [], [], "undefined at x = -1"),
        ("1/(x^2 - 2)^2 > 0", [], [], "divisor x**2 - 2"),  # undefined at no rational point
        ("x^2 != 2", [], [], "no proof"),  # false at no rational point
        ("x^2 - 61*y^2 != 1", ["y > 0"], ["x", "y"], "no proof"),  # first false at x = 1766319049
        ("x > 0", ["x == 0 or 1/x > 0"], [], "divisor x"),  # x = 0 must not be dropped in silence
        ("2^x > 0", [], [], "not supported"),
        ("(1 - p)^n <= 1", ["0 <= p <= 1", "n >= 0"], ["n"], "no proof"),
    ],
)
@pytest.mark.slow
def test_unknown_says_why(claim, assuming, integers, words):
    verdict = lemmas.prove(
        claim, assuming=assuming, integers=integers, time_limit=TIME if "contra" in words else 2
    )
    assert (verdict.status, verdict.certificate, verdict.counterexample) == ("unknown", None, None)
    assert words in verdict.reason


def test_the_time_limit_ends_the_search():
    assert "time ran out" in lemmas.prove(*TRUE["Schur"][:1], assuming=POSITIVE, time_limit=1e-6).reason


def test_a_step_must_be_proved_before_it_is_used():
    assert lemmas.prove("x > 0", assuming=["x > 1"], steps=["x > 1/2"]).status == "proved"
    assert lemmas.prove("x^2 != 2", steps=["x > 2"], time_limit=1).status == "unknown"


def test_definitions_capture_no_variable():
    where = ["g(x) = x + y", "f(y) = g(2*y)", "t = f(1)"]
    assert lemmas.prove("t == 2 + y and f(x) == 2*x + y", where=where).status == "proved"


def test_sympy_input_and_what_its_symbols_assume():
    x, n, k = sympy.Symbol("x", positive=True), sympy.Symbol("n", integer=True), sympy.Symbol("k")
    assert lemmas.prove(x + 1 / x >= 2).status == "proved"
    assert lemmas.prove(n**2 >= n).status == "proved"
    assert lemmas.prove(k**2 >= k, integers=[k]).status == "proved"
    assert lemmas.prove(k**2 >= k).counterexample == {"k": Fraction(1, 2)}
    claim = sympy.Implies(k > 1, sympy.Eq(sympy.ceiling(1 / sympy.sqrt(sympy.Max(k, 1))), 1))
    assert lemmas.prove(claim, assuming=sympy.Ne(k, 3)).status == "proved"
    assert lemmas.prove(sympy.Eq(sympy.Symbol("m", odd=True) ** 2 % 4, 1)).status == "proved"
    assert (lemmas.prove(x > 0).status, lemmas.prove(x < 0).status) == ("proved", "refuted")


def random_polynomial(pick, names):
    monomials = ["1", *names, *(f"{a}*{b}" for a in names for b in names)]
    return " + ".join(f"{pick.randint(-4, 4)}*{each}" for each in pick.sample(monomials, 3))


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.slow
def test_verdicts_on_a_box_agree_with_brute_force(seed):
    pick = random.Random(seed)
    shapes = ["{}", "floor(({})/3)", "ceil(sqrt(abs({})))", "max({}, a)", "({})/(2*b + 1)", "({}) % 3"]
    left, right = (pick.choice(shapes).format(random_polynomial(pick, "ab")) for _ in range(2))
    difference = sympy.sympify(f"{left} - ({right})".replace("ceil", "ceiling").replace("max", "Max"))
    least = min(difference.subs({"a": a, "b": b}) for a in range(-1, 3) for b in range(-2, 2))
    box = {"assuming": ["-1 <= a <= 2", "-2 <= b <= 1"], "integers": "a b", "time_limit": TIME}
    assert lemmas.prove(f"{left} - ({right}) >= {least}", **box).status == "proved"
    assert lemmas.prove(f"{left} - ({right}) > {least}", **box).status == "refuted"


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"claim": "x + 1"}, ValueError, "claim has a number where a condition is needed"),
        ({"claim": "(x > 1) + 1 > 0"}, ValueError, "claim has a condition where a number is needed"),
        ({"claim": "2x > 1"}, ValueError, r"an operator such as \* is missing"),
        ({"claim": "n(n + 1) > 0"}, ValueError, r"write n\*"),
        ({"claim": "exp(x) > 0"}, ValueError, "claim uses 'exp'"),
        ({"claim": "sqrt(x, 2) > 0"}, ValueError, "takes 1"),
        ({"claim": "x > "}, ValueError, "claim must be a condition"),
        ({"claim": "__import__('os').getcwd() > 0"}, ValueError, "it holds '_'"),
        ({"claim": "x.real > 0"}, ValueError, "it holds '.'"),
        ({"claim": True}, TypeError, r"write Eq\(a, b\)"),
        ({"claim": sympy.Symbol("x") > sympy.pi}, ValueError, "claim uses 'pi'"),
        ({"claim": sympy.Symbol("p", prime=True) > 7}, ValueError, "may be declared"),
        ({"claim": sympy.exp(sympy.Symbol("x")) > 1, "where": "exp(t) = 2"}, ValueError, "claim uses 'exp'"),
        ({"claim": sympy.Symbol("x") > sympy.E, "where": "E = 1"}, ValueError, "claim uses 'E'"),
        ({"claim": sympy.Symbol("p", positive=False) < 1}, ValueError, "may be declared"),
        ({"claim": "x > 0", "steps": ["y > 0"]}, ValueError, "steps uses 'y'"),
        ({"claim": "x > 0", "assuming": 5}, TypeError, "assuming must be a list"),
        ({"claim": "x > 0", "assuming": ["x"]}, ValueError, "assuming has a number"),
        ({"claim": "x > 0", "integers": ["2"]}, ValueError, "integers must name variables"),
        ({"claim": "x > 0", "where": ["x + 1 = 2"]}, ValueError, "where must be a definition"),
        ({"claim": "x > 0", "where": ["f(x, x) = 2"]}, ValueError, "where must be a definition"),
        ({"claim": "x > 0", "where": ["x = x + 1"]}, ValueError, "after it was used"),
        ({"claim": "x > 0", "steps": [3]}, TypeError, "steps must be given as text"),
        ({"claim": "x > 0", "time_limit": 0}, ValueError, "time_limit"),
        ({"claim": "x > 0", "time_limit": float("nan")}, ValueError, "time_limit"),
        ({"claim": "(" * 500 + "x" + ")" * 500 + " > 0"}, xs.LimitError, "deep"),
        ({"claim": " + ".join(f"x{k}" for k in range(30)) + " > 0"}, xs.LimitError, "30 variables"),
        (
            {
                "claim": "f40(x) > 0",
                "where": ["f0(x) = x", *(f"f{k + 1}(x) = f{k}(x)*f{k}(x)" for k in range(40))],
            },
            xs.LimitError,
            "too large",
        ),
    ],
)
def test_bad_input(arguments, error, words):
    with pytest.raises(error, match=words) as caught:
        lemmas.prove(**arguments)
    assert isinstance(caught.value, xs.ExactSampleError)


@pytest.mark.parametrize(
    "claim",
    [
        "x^1000000 >= 0",
        "(a + b + c + d + e + f + g)^60 >= 0",
        "9^9^9 > 0",
        "factorial(10^9) > 0",
        " + ".join(f"1/(x{k}^2 + x{k + 1}^2 + 1)" for k in range(10)) + " <= 10",
    ],
)
def test_what_is_too_large_to_expand_is_unknown(claim):
    assert "too large" in lemmas.prove(claim, time_limit=1).reason
