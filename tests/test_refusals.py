"""Whether a job is refused never depends on the bits that it draws."""

import sys
from contextlib import suppress
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from support import assert_law, binary

import exactsample as xs
from exactsample.grammars.drawing import successive
from exactsample.grammars.parsing import chart
from exactsample.laws import Bernoulli, Binomial, Geometric, Poisson
from exactsample.partitions.constrained import named_methods
from exactsample.randomness import varied
from exactsample.runtime import effort, memory
from exactsample.sums import proposal, selection

MODULES = [module for name, module in sys.modules.items() if name.startswith("exactsample")]
CACHES = {
    each
    for module in MODULES
    for each in vars(module).values()
    if hasattr(each, "cache_clear") and each.__name__ in ("_route", "_planned", "_proposal")
}


@pytest.fixture
def refuse(monkeypatch):
    """`refuse(rule)` makes a check of memory or time ask for far too much whenever `rule(amount, job)`."""
    real = {"require_memory": memory.require_memory, "require_time": effort.require_time}

    def refuse(rule):
        def check(name, amount, job, way_out):
            real[name](10**30 if rule(amount, job) else amount, job, way_out)

        for module in MODULES:
            for name in real.keys() & vars(module).keys():
                monkeypatch.setattr(module, name, partial(check, name))

    return refuse


def words(text, weights, n, **keywords):
    """From a new grammar, which has no tables yet."""
    return lambda rng, size: xs.Grammar(text, weights).sample(n, rng=rng, size=size, **keywords)


MOTZKIN, SKEWED = ("S -> 'a' S 'b' S | 'c' S |", None), ("S -> 'a'* 'b'*", {"b": 1000})
HIDDEN = "S -> A | 'b'+ | 'c'+\nA -> A A | 'a'", None
MIXED = [Geometric([1, 2, 3]), Poisson(list(range(1, 12))), Bernoulli("1/3"), Binomial(10**5, "1/1000")]
PRIMES = [2, 3, 5, 7, 11, 13, 17, 19, 23]

JOBS = {
    **{f"partition {name}": partial(xs.partition, 60, method=name) for name in named_methods.METHODS},
    **{
        f"partition {n} {keywords}": partial(xs.partition, n, **keywords)
        for n, keywords in [
            (10**5, {}),
            (10**4, {"distinct": True}),
            (10**4, {"odd": True}),
            (10**4, {"odd": True, "distinct": True}),
            (300, {"max_parts": 12}),
            (10**5, {"max_parts": 200}),
            (10**30, {"parts": 5}),
            (10**30, {"parts": 5, "distinct": True}),
            (10**30, {"max_parts": 4, "distinct": True}),
            (10**30, {"max_parts": 4, "min_part": 10**29}),
            (10**5, {"min_parts": 2000}),
            (10**4, {"min_part": 2}),
            (3000, {"max_parts": 40, "max_part": 150}),
            (3000, {"min_parts": 5, "max_parts": 30, "min_part": 20}),
            (3000, {"max_parts": 20, "distinct": True}),
            (400, {"max_part": 30, "distinct": True}),
            (10**4, {"min_part": 3, "distinct": True}),
            (200, {"allowed": PRIMES, "parts": 20}),
            (10**6, {"allowed": PRIMES}),
        ]
    },
    "core": partial(xs.core, 300, 7),
    "plane partition": partial(xs.plane_partition, 200),
    "set partition": partial(xs.set_partition, 300),
    "blocks": partial(xs.set_partition, 300, blocks=40),
    "cycles": partial(xs.permutation, 300, cycles=9),
    "injection": partial(xs.partial_injection, 50),
    "automaton": partial(xs.automaton, 30, minimal=True),
    **{
        sampler.__name__: partial(sampler, 50)
        for sampler in (xs.motzkin_path, xs.dyck_path, xs.schroeder_path, xs.fibonacci_word, xs.composition)
    },
    "any number of parts": partial(xs.composition, 50, max_part=4),
    "last bits": partial(xs.composition, 300, parts=300, min_part=0, max_part=2),
    "last block": partial(xs.composition, 20_000, parts=400, max_part=110),
    **{f"sum {name}": partial(xs.conditioned_sum, MIXED, 12, method=name) for name in selection.METHODS},
    "geometric sum": partial(xs.conditioned_sum, Geometric([2, 3] * 30), 150),
    "poisson": partial(xs.poisson, 40),
    "binomial": partial(xs.binomial, 10**30, "1/3"),
    "geometric": partial(xs.geometric, Fraction(1, 2**61)),
    "choice": partial(xs.choice, [1, "pi", 3]),
    **{
        f"{name} {method}": words(*grammar, method=method, **keywords)
        for name, grammar, keywords in [
            ("trees", (*MOTZKIN, 30), {"trees": True}),
            ("short", (*SKEWED, 9), {"distinct": True}),
            ("skewed", (*SKEWED, 70), {"distinct": True}),
            ("hidden", (*HIDDEN, 25), {"forbidden": ["a" * 25]}),
        ]
        for method in successive.METHODS
    },
}


@pytest.mark.parametrize("name", JOBS)
def test_after_the_first_bit_no_new_check_can_refuse(name, refuse, monkeypatch):
    monkeypatch.setattr(chart, "_FIRST_CHECK", 0)
    monkeypatch.setattr(successive, "_LAST_RESORT", 1, raising=False)
    for seed in range(2):
        for cache in CACHES:
            cache.cache_clear()
        source, passed = xs.ScriptedSource("", then=seed), set()

        def is_late(*check, source=source, passed=passed):
            if not source.bits_used:
                passed.add(check)
            return check not in passed

        refuse(is_late)
        assert len(JOBS[name](rng=source, size=3)) == 3


def test_an_array_that_outgrows_int64_is_not_refused(refuse):
    source = xs.Source(5)
    refuse(lambda *_: source.bits_used)
    assert max(xs.geometric(Fraction(1, 2**61), size=10, rng=source)) >= 2**63


def test_a_proposal_beyond_int64_goes_on():
    """The first variable takes the rest, so what is proposed for it must not matter."""
    laws, total = Geometric([2**48, 1]), 2**48
    script = (binary(1, 47) + "0" * 94) * (2**14 + 1)  # each passes 2^47 tails
    drawn = xs.conditioned_sum(laws, total, rng=xs.ScriptedSource(script, then=1), method="deterministic")
    assert (drawn.dtype, drawn.sum()) == (np.int64, total)


@pytest.mark.parametrize("laws", [Geometric([2, 3]), [Geometric([2, 3]), Bernoulli("1/2")]], ids=range(2))
@pytest.mark.parametrize("method", ["decomposition", "deterministic"])
def test_each_scheme_takes_a_proposal_of_python_ints(laws, method, monkeypatch):
    extras = [0, 2**70]

    def failures(*arguments):
        drawn = varied.failures(*arguments)
        return drawn.astype(object) + extras.pop() if extras else drawn

    monkeypatch.setattr(proposal, "failures", failures)
    monkeypatch.setattr("exactsample.sums.decomposition.failures", failures)
    drawn = xs.conditioned_sum(laws, 9, rng=1, method=method)
    assert (drawn.dtype, drawn.sum(), extras) == (np.int64, 9, [])


def is_for_tables(_, job):
    return job.startswith("counting")


def outcomes(job, seeds):
    """Whether it is refused, and if so after how many bits."""
    found = set()
    for source in map(xs.Source, seeds):
        try:
            job(rng=source)
        except xs.LimitError:
            found.add(source.bits_used)
        else:
            found.add("drawn")
    return found


@pytest.mark.parametrize(("weight", "expected"), [(1, "drawn"), (30, "drawn"), (10**9, 0)])
def test_words_whose_tables_do_not_fit(weight, expected, refuse):
    """With the weight 30, about half of the seeds meet the forbidden word so often that they ask for them."""
    grammar = xs.Grammar(f"S -> 'a'+ | 'b'+ [{weight}]")
    refuse(is_for_tables)
    assert outcomes(partial(grammar.sample, 500, forbidden=["b" * 500]), range(8)) == {expected}


def test_a_typical_chart_that_does_not_fit_is_refused_first(refuse, monkeypatch):
    monkeypatch.setattr(chart, "_FIRST_CHECK", 0)
    grammar = xs.Grammar("S -> A | 'b'+\nA -> 'a' A | 'a' A |")
    refuse(lambda _, job: "parse" in job)
    assert outcomes(partial(grammar.sample, 400, size=2, distinct=True), range(2)) == {0}


def test_an_iterator_is_refused_at_the_same_word_for_every_seed(refuse):
    grammar, lengths = xs.Grammar("S -> 'a'+ [30] | 'b'+ | 'c'+ [1e-9]"), set()
    refuse(is_for_tables)
    for seed in range(5):
        drawn = []
        with suppress(xs.LimitError):
            drawn.extend(grammar.distinct_words(500, rng=seed))
        lengths.add(len(drawn))
    assert lengths == {2}


def test_the_law_when_the_tables_come_as_a_last_resort(refuse, monkeypatch):
    for name, value in (("SHORT", 0), ("_PATIENCE", 1), ("_LAST_RESORT", 1)):
        monkeypatch.setattr(successive, name, value)
    grammar = xs.Grammar("S -> 'a' [5] | 'b' [2] | 'c'")
    refuse(is_for_tables)

    def sampler(rng):
        grammar._language._totals = None
        return grammar.sample(1, forbidden=["a"], rng=rng)

    law = {("b",): Fraction(2, 3), ("c",): Fraction(1, 3)}
    assert_law(xs.audit(sampler), law.__getitem__, law)
