"""Counts, ranks and laws, against the derivations listed from the rules as they are written."""

import warnings
from collections import Counter
from fractions import Fraction
from itertools import permutations, product
from math import prod

import flint
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import assert_fits, assert_law, assert_same_position, binary, twin_sources

import exactsample as xs
from exactsample.grammars import totals
from exactsample.grammars.ceilings import Ceilings
from exactsample.grammars.drawing import gaps, successive
from exactsample.grammars.drawing.successive import METHODS
from exactsample.grammars.drawing.whole_words import WholeWords
from exactsample.grammars.normal_form import Kind
from exactsample.grammars.parsing import chart, lookahead
from exactsample.grammars.parsing.chart import Chart
from exactsample.grammars.ranks import unrank
from exactsample.randomness.sources import chooser_of
from exactsample.runtime import memory

MOTZKIN = "S -> 'a' S 'b' S | 'c' S |"
SWAP = str.maketrans("ST", "TS")


def quietly(text, weights=None):
    with warnings.catch_warnings(action="ignore", category=xs.AmbiguityWarning):
        return xs.Grammar.parse(text, weights)


@st.composite
def grammars(draw):
    """Rules over the names S, A, B and the letters a, b, with their text and the weights of the letters."""
    weight = st.sampled_from([1, 1, 1, 2, 0, Fraction(2, 5), Fraction(1, 3)])
    alternative = st.tuples(st.text("SABaabb", max_size=3), weight)
    rules = {name: draw(st.lists(alternative, min_size=1, max_size=3)) for name in "SAB"}
    lines = (
        f"{name} -> "
        + " | ".join(
            " ".join(repr(x) if x.islower() else x for x in items) + f" [{w}]" for items, w in options
        )
        for name, options in rules.items()
    )
    used = {x for options in rules.values() for items, _ in options for x in items if x.islower()}
    return rules, "\n".join(lines), {letter: draw(weight) for letter in sorted(used)}


def word_weights(rules, weights, most):
    """The weight of each word of S up to a length, by ever deeper derivations. None if it is endless."""
    found = {letter: {letter: weights[letter]} if weights[letter] else {} for letter in weights} | {
        name: {} for name in rules
    }
    for _ in range(6 * (most + 2)):
        before = dict(found)
        for name, options in rules.items():
            found[name] = Counter()
            for items, weight in options:
                partial = {"": weight} if weight else {}
                for item in items:
                    longer = Counter()
                    for (start, x), (end, y) in product(partial.items(), before[item].items()):
                        if len(start + end) <= most:
                            longer[start + end] += x * y
                    partial = longer
                found[name].update(partial)
        if any(
            Fraction(x).denominator + Fraction(x).numerator > 10**300
            for name in rules
            for x in found[name].values()
        ):
            return None
        if found == before:
            return {tuple(word): weight for word, weight in found["S"].items()}
    return None


def parsed(case):
    try:
        return quietly(*case[1:])
    except ValueError as error:
        message = str(error)
    assert "consumes no letter" in message
    return None


@settings(max_examples=400)
@given(grammars())
@pytest.mark.slow
def test_counts_ranks_and_weights_of_any_grammar(case):
    grammar, words = parsed(case), word_weights(case[0], case[2], 4)
    assume(grammar and words is not None)
    for n in range(5):
        of_length = {word: weight for word, weight in words.items() if len(word) == n}
        assert grammar.count(n) == sum(of_length.values())
        for word in product("ab", repeat=n):
            assert Chart(grammar._language.form, word).weight() == words.get(word, 0)
        ranks = sorted((grammar.rank(word), word) for word in of_length)
        assert [grammar.unrank(n, rank) for rank, _ in ranks] == [word for _, word in ranks]
        if grammar.ambiguous_word is None:
            ends = np.cumsum([0, *(of_length[word] for _, word in ranks)]).tolist()
            assert [rank for rank, _ in ranks] == ends[:-1]
            assert [grammar.unrank(n, end - Fraction(1, 10**40)) for end in ends[1:]] == [
                word for _, word in ranks
            ]


def successive_law(weights, size, distinct):
    law = {}
    for words in permutations(weights, size) if distinct else product(weights, repeat=size):
        left = [
            sum(weights.values()) - distinct * sum(weights[word] for word in words[:k]) for k in range(size)
        ]
        law[words] = prod(Fraction(weights[word]) / total for word, total in zip(words, left, strict=True))
    return law


@settings(max_examples=250)
@given(grammars(), st.integers(0, 3), st.sampled_from(METHODS), st.booleans(), st.data())
def test_the_law_of_any_grammar(case, n, method, distinct, data):
    grammar, words = parsed(case), word_weights(case[0], case[2], n)
    assume(grammar and words is not None and grammar._language.unweighted.totals(n).table[0][n] <= 8)
    forbidden = data.draw(st.lists(st.tuples(*[st.sampled_from("abz")] * n), max_size=2))
    left = {word: weight for word, weight in words.items() if len(word) == n and word not in forbidden}
    law = successive_law(left, 2, distinct)

    def sampler(rng):
        return grammar.sample(n, size=2, distinct=distinct, forbidden=forbidden, method=method, rng=rng)

    if law:
        assert_law(xs.audit(sampler), law.__getitem__, law)
    else:
        with pytest.raises(xs.EmptyClassError, match="only 1 word" if left else "no word"):
            sampler(1)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("text", "weights", "n", "words"),
    [
        (MOTZKIN, {"c": 2}, 3, {"abc": 2, "acb": 2, "cab": 2, "ccc": 8}),
        ("S -> 'a'* 'b'*", {"b": 1000}, 3, {"aaa": 1, "aab": 10**3, "abb": 10**6, "bbb": 10**9}),
        ("S -> 'a' S [0.4] | 'b' S [1/3] | [0.7]", None, 2, {"aa": 36, "ab": 30, "ba": 30, "bb": 25}),
        ("S -> S S | 'a' | 'b' 'b'", None, 3, {"aaa": 2, "abb": 1, "bba": 1}),
    ],
    ids=range(4),
)
def test_successive_draws(text, weights, n, words, method, monkeypatch):
    monkeypatch.setattr(gaps, "MOST_IN_BLOCK", 1)
    monkeypatch.setattr(successive, "_MOST_REJECTIONS", 10**12)
    grammar, first = quietly(text, weights), next(iter(words))
    for forbidden, size in (((), 3), ([first, first, "zzz", "a"], 2)):
        law = successive_law(
            {tuple(word): weight for word, weight in words.items() if word not in forbidden}, size, True
        )
        audited = xs.audit(
            lambda rng, f=forbidden, k=size: grammar.sample(
                n, size=k, distinct=True, forbidden=f, rng=rng, method=method
            )
        )
        assert_law(audited, law.__getitem__)


@pytest.mark.parametrize("method", ["auto", "rejection"])
def test_the_law_when_rejection_comes_first(method, monkeypatch):
    monkeypatch.setattr(successive, "SHORT", 0)
    monkeypatch.setattr(successive, "_PATIENCE", 1)
    monkeypatch.setattr(successive, "_MOST_REJECTIONS", 1)
    grammar = xs.Grammar.parse(MOTZKIN, {"c": 2})
    law = successive_law({tuple("abc"): 2, tuple("cab"): 2, tuple("ccc"): 8}, 2, True)
    audited = xs.audit(
        lambda rng: grammar.sample(3, size=2, distinct=True, forbidden=["acb"], rng=rng, method=method)
    )
    assert_law(audited, law.__getitem__, law)


def assert_law_around_whole_words(grammar, n, weights, removed):
    language = grammar._language
    pool, exact = WholeWords(language, n), language.totals(n)
    for word in removed:
        pool.remove(unrank(exact, n, grammar.rank(word) // exact.scale(n)))
    left = {word: weight for word, weight in weights.items() if word not in removed}
    assert int(pool.remaining) * exact.scale(n) == sum(left.values())
    law = xs.audit(lambda rng: language.word(pool.draw(chooser_of(rng)).nodes))
    assert_law(law, lambda word: Fraction(left[word]) / sum(left.values()), left)


@settings(max_examples=40)
@given(grammars(), st.data())
def test_the_law_around_whole_words_of_any_grammar(case, data):
    rules, text, letters = case
    rules = {"T": [("SS", 1), ("A", 2), ("aS", Fraction(1, 2)), ("Sb", 1), ("b", 1)], **rules}
    start = "T -> S S | A [2] | 'a' S [1/2] | S 'b' | 'b'\n"  # makes most of them ambiguous
    grammar, letters = parsed((rules, start + text, letters)), {"a": 1, "b": 1} | letters
    assume(grammar)
    renamed = {
        name.translate(SWAP): [(items.translate(SWAP), weight) for items, weight in options]
        for name, options in rules.items()
    }
    words = word_weights(renamed, letters, 3)
    assume(words)
    for n in range(1, 4):
        weights = {word: weight for word, weight in words.items() if len(word) == n}
        if len(weights) > 1 and grammar._language.unweighted.totals(n).table[0][n] <= 60:
            removed = data.draw(
                st.sets(st.sampled_from(sorted(weights)), min_size=1, max_size=len(weights) - 1)
            )
            assert_law_around_whole_words(grammar, n, weights, sorted(removed))


def test_the_law_around_whole_words_with_many_derivations():
    grammar = quietly("S -> S S [1/2] | 'a' | 'b' [1/3]")
    weights = {word: Fraction(5, 8) / 3 ** word.count("b") for word in product("ab", repeat=4)}
    assert_law_around_whole_words(grammar, 4, weights, [tuple("aaaa"), tuple("aaab"), tuple("baba")])


@pytest.mark.parametrize("method", METHODS)
def test_the_law_when_each_method_gives_way(method, monkeypatch):
    monkeypatch.setattr(successive, "_MOST_REJECTIONS", 0)
    opened = []
    monkeypatch.setattr(
        WholeWords, "__init__", lambda *given, f=WholeWords.__init__: opened.append(f(*given))
    )
    grammar = quietly("S -> 'a' | 'a' | 'a' | 'a' | 'b' [1/9] | 'c' [1/5]")
    law = successive_law({("a",): 4, ("b",): Fraction(1, 9), ("c",): Fraction(1, 5)}, 2, True)
    audited = xs.audit(lambda rng: grammar.sample(1, size=2, distinct=True, rng=rng, method=method))
    assert_law(audited, law.__getitem__, law)
    assert opened


@pytest.mark.parametrize("n", [1, 30])
def test_hopeless_rejection_gives_way(n):
    grammar = xs.Grammar.parse("S -> 'a'+ | 'b'+", {"b": 10**9})
    assert grammar.sample(n, forbidden=["b" * n], rng=1, method="rejection") == ("a",) * n


@pytest.mark.parametrize("count", [6, 7])
def test_weights_need_not_sum_to_one(count):
    grammar = xs.Grammar.parse("S -> " + " | ".join(f"'{k}' [1]" for k in range(count)))
    assert set(xs.audit(lambda rng: grammar.sample(1, rng=rng)).values()) == {(Fraction(1, count),) * 2}


ROUNDED = [
    (MOTZKIN, {"c": "1/3", "a": 1e-9}),
    ("S -> 'a'* 'b'* | S 'c' S [1e-30]", {"b": 1000, "a": "1/7"}),
    ("S -> A A | 'x' S [0.1]\nA -> 'a' 'a' A [3] | [0.3] | 'b' A 'b'", None),
]


@pytest.mark.parametrize(("text", "weights"), ROUNDED, ids=range(3))
def test_each_ceiling_is_the_sum_of_its_quotas_and_just_above_the_count(text, weights):
    grammar = quietly(text, weights)
    form, ceilings = grammar._language.form, Ceilings(grammar._language.form, 40)
    for length in range(41):
        assert (
            grammar.count(length)
            <= ceilings.ceiling(0, length)
            <= grammar.count(length) * (1 + Fraction(1, 10**12))
        )
        for node in (node for node in form.order if ceilings.ceiling(node, length)):
            ends, whole = ceilings._ends(node, length), ceilings.ceiling(node, length)
            for option, quota in enumerate(np.diff([0, *ends]).tolist()):
                term = prod(ceilings.ceiling(*part) for part in form.parts(node, length, option))
                assert term / whole == (
                    quota and Fraction(quota, ends[-1]) * ceilings._true_share(node, length, option)
                )
    assert all(
        ceilings._true_share(k, int(node.label is not None), 0) <= 1
        for k, node in enumerate(form.nodes)
        if node.kind is Kind.LEAF
    )


@pytest.mark.parametrize(("text", "weights"), ROUNDED, ids=range(3))
def test_the_kernel_is_its_twin(text, weights):
    ceilings = quietly(text, weights)._language.ceilings(60)
    ends = ceilings._ends(0, 60)
    ties = [binary((ends[0] << length) // ends[-1], length) for length in (32, 33, 70) if ends[0] < ends[-1]]
    for seed, script in enumerate(
        ["", "", "0" * 2000, "1" * 2000, *ties, *("0" * k + "1" * 99 for k in range(32, 999, 32))]
    ):
        kernel, twin = twin_sources(seed, script)
        drawn = ceilings.attempt(kernel, 60)
        assert (drawn and list(drawn)) == ceilings.attempt_in_python(twin, 60)
        assert_same_position(kernel, twin)


def test_an_audit_works_out_each_step_once(monkeypatch):
    steps, ends = Counter(), Ceilings._ends
    monkeypatch.setattr(Ceilings, "_ends", lambda self, *step: steps.update([step]) or ends(self, *step))
    grammar = xs.Grammar.parse(MOTZKIN)
    assert list(xs.audit(lambda rng: grammar.sample(5, rng=rng)).values()) == [(Fraction(1, 21),) * 2] * 21
    assert set(steps.values()) == {1}


@pytest.mark.parametrize("block", [1, 2, 64])
def test_long_counts_against_a_generating_function(block, monkeypatch):
    n = 700 if block == 64 else 70
    monkeypatch.setattr(totals, "BLOCK", block)
    monkeypatch.setattr(flint.ctx, "cap", n + 1)
    grammar, x = (
        xs.Grammar.parse("S -> 'a' S 'b' S [0.4] | 'c' S | [1.5]", {"c": "1/3"}),
        flint.fmpq_series([0, 1]),
    )
    series = 3 / (1 - x / 3 + ((1 - x / 3) ** 2 - x * x * 12 / 5).sqrt())
    assert [str(grammar.count(m)) for m in range(n, -1, -1)] == [str(series[m]) for m in range(n, -1, -1)]


@pytest.mark.parametrize("method", METHODS)
def test_flat_steps_in_longer_words(method):
    n, edges = 120, [52, 57, 62, 67]
    words = xs.Grammar.parse(MOTZKIN, {"c": 2}).sample(n, size=600, distinct=True, rng=1, method=method)
    ways = [
        xs.count.dyck_path((n - c) // 2) * flint.fmpz.bin_uiui(n, c) * 2**c * (1 - c % 2)
        for c in range(n + 1)
    ]
    below = [int(sum(ways[: edge + 1])) / int(sum(ways)) for edge in edges]
    assert len(set(words)) == 600
    assert_fits(
        np.bincount(np.searchsorted(edges, [word.count("c") for word in words])), np.diff([0, *below, 1])
    )


@pytest.mark.parametrize("text", ["S -> 'a' S |", "S -> S 'a' |", "S -> 'a'+"])
@pytest.mark.slow
def test_nothing_recurses(text):
    grammar, word = xs.Grammar.parse(text), ("a",) * 10**4
    assert [grammar.sample(10**4, method=method) for method in METHODS] == [word] * 4
    assert (grammar.count(10**4), grammar.rank(word), grammar.unrank(10**4, 0)) == (1, 0, word)
    tree = grammar.sample(10**4, trees=True)
    assert (tree.word, str(tree).count("'a'"), len(repr(tree)) < 50) == (word, 10**4, True)


def test_a_repeat_before_a_fixed_ending_is_parsed_in_linear_space():
    grammar, word = xs.Grammar.parse("S -> ('a' | 'b')* 'a' ('a' | 'b')"), tuple("ba" * 299 + "ab")
    assert grammar.rank(word) == int("10" * 299 + "1", 2)
    assert len(Chart(grammar._language.form, word)._ways) < 10 * len(word)


def test_a_lexicon_is_one_class_of_letters():
    grammar = xs.Grammar.parse("S -> N 'v' N\nN -> " + " | ".join(f"'n{k}'" for k in range(500)))
    assert len(set(lookahead.lookahead(grammar._language.form).bits.values())) == 2
    assert grammar.rank("n123 v n45") == 123 * 500 + 45


def test_letters_may_share_a_bit(monkeypatch):
    monkeypatch.setattr(lookahead, "MOST_BITS", 1)
    form = xs.Grammar.parse(MOTZKIN, {"c": 2})._language.form
    weights = {"".join(word): Chart(form, word).weight() for word in product("abc", repeat=3)}
    assert {word: x for word, x in weights.items() if x} == {"abc": 2, "acb": 2, "cab": 2, "ccc": 8}


def test_a_chart_that_outgrows_the_memory_is_refused(monkeypatch):
    monkeypatch.setattr(chart, "_FIRST_CHECK", 100)
    monkeypatch.setattr(memory, "_ALWAYS_FITS", 0)
    monkeypatch.setattr(memory, "_allowances", lambda: [10**6])
    grammar = xs.Grammar.parse("S -> 'a' S 'a' |")
    assert grammar.rank("a" * 20) == 0
    with pytest.raises(xs.LimitError, match="parse a word of length 400 needs"):
        grammar.rank("a" * 400)


def test_a_long_word_and_its_rank():
    grammar = xs.Grammar.parse(MOTZKIN, {"c": 2})
    heights = np.cumsum([{"a": 1, "b": -1, "c": 0}[letter] for letter in grammar.sample(5000, rng=1)])
    assert (len(heights), heights.min(), heights[-1]) == (5000, 0, 0)
    word = grammar.sample(600, rng=1)
    assert grammar.unrank(600, grammar.rank(word) + 2 ** word.count("c") - 1) == word


@pytest.mark.parametrize("method", METHODS)
def test_every_word_of_a_skewed_language(method):
    grammar = xs.Grammar.parse("S -> 'a'* 'b'*", {"b": 1000})
    words = list(grammar.distinct_words(100, rng=1, method=method, forbidden=["a" * 100]))
    assert sorted(word.count("b") for word in words) == list(range(1, 101))
    assert words[:9] == grammar.sample(100, size=9, distinct=True, rng=1, method=method)
    for size in (102, 10**9):
        with pytest.raises(xs.EmptyClassError, match="there are only 101 words of length 100"):
            grammar.sample(100, size=size, distinct=True, method=method)


def test_too_many_words_are_refused_at_once():
    grammar = xs.Grammar.parse("S -> ('a' | 'b')*")
    with pytest.raises(xs.EmptyClassError, match="not forbidden have only 1048575 derivations"):
        grammar.sample(20, size=2**20, distinct=True, forbidden=["a" * 20, "z" * 20, "b"])
    for call in (grammar.sample, grammar.count):
        with pytest.raises(xs.LimitError, match="lower n"):
            call(10**13)
    assert xs.Grammar.parse("S -> 'a'").count(10**30) == 0


@pytest.mark.parametrize("method", METHODS)
def test_derivations_are_not_words(method):
    with pytest.warns(xs.AmbiguityWarning, match="the word 'a a a' has more than one derivation"):
        grammar = xs.Grammar.parse("S -> S S | 'a'")
    assert (grammar.count(4), grammar.ambiguous_word) == (5, ("a", "a", "a"))
    with pytest.raises(xs.EmptyClassError, match="there is only 1 word of length 40"):
        grammar.sample(40, size=2, distinct=True, method=method)
    words = quietly("S -> A | 'b'+\nA -> A A | 'a'").sample(40, size=2, distinct=True, rng=1, method=method)
    assert words == [("a",) * 40, ("b",) * 40]


@pytest.mark.parametrize("method", METHODS)
def test_heavy_words_with_a_few_derivations_each_hide_nothing(method):
    grammar = quietly("S -> A | A | A\nA -> ('a' | 'b')*", {"b": 10**9})
    words = grammar.sample(30, size=32, distinct=True, rng=1, method=method)
    assert (len(set(words)), [word.count("a") for word in words]) == (32, [0, *[1] * 30, 2])


def test_ambiguity_is_found_behind_a_large_lexicon():
    nouns = " | ".join(f"'n{k}'" for k in range(200))
    grammar = quietly(f"S -> NP 'v' NP\nNP -> N | NP 'with' NP\nN -> {nouns}")
    assert grammar.ambiguous_word.count("with") == 2
