"""The words that a text stands for, and which words are in a language, against plain enumeration."""

import random
from itertools import product
from unicodedata import normalize

import pytest

import exactsample as xs
from exactsample.grammars.parsing import membership
from exactsample.grammars.parsing.spelling import Spelling

# Two marks of one class and one of another, letters that hold them, Hangul, and the Kelvin sign.
PIECES = [
    "e",
    "\u0301",
    "\u0300",
    "\u0323",
    "\u00e9",
    "e\u0301",
    "\u1eb9",
    "\u1100",
    "\u1161",
    "\uac00",
    "K",
    "\u212a",
]


@pytest.mark.parametrize("gap", ["", " ", ","])
def test_a_text_spells_its_own_words_or_else_those_that_look_like_it(gap):
    pick = random.Random(1)
    for _ in range(400):
        terminals = list({"".join(pick.choices(PIECES, k=pick.choice([1, 1, 1, 2]))) for _ in range(4)})
        words = list(product(terminals, repeat=(n := pick.choice([1, 2, 3]))))
        text = normalize(pick.choice(["NFC", "NFD"]), gap.join(pick.choice(words)))
        exact = {word for word in words if text in (gap.join(word), "".join(word))}
        forms = normalize("NFD", text)
        alike = {word for word in words if forms in (normalize("NFD", each.join(word)) for each in (gap, ""))}
        assert set(Spelling(terminals).words(text, n, gap.strip())) == (exact or alike), (terminals, text)


@pytest.mark.parametrize(
    ("rules", "n", "text", "word"),
    [
        ("S -> '\u00e9' | 'e'", 1, "e\u0301", ("\u00e9",)),
        ("S -> 'e\u0301' | 'e'", 1, "\u00e9", ("e\u0301",)),
        ("S -> '\u00e9' | 'e\u0301'", 1, "\u00e9", ("\u00e9",)),
        ("S -> 'e' ('\u0301' | 'e')", 2, "\u00e9", ("e", "\u0301")),
        ("S -> '\u00e9' ('\u0323' | 'e')", 2, "\u1eb9\u0301", ("\u00e9", "\u0323")),
    ],
)
def test_the_library_matches_either_form(rules, n, text, word):
    grammar = xs.Grammar.parse(rules)
    assert set(grammar.distinct_words(n)) - set(grammar.distinct_words(n, forbidden=[text])) == {word}
    assert grammar.rank(text) == grammar.rank(word)


@pytest.mark.parametrize("cost_of_a_chart", [1, 10**6])
@pytest.mark.parametrize(
    "rules",
    ["S -> 'a' S 'b' S | 'c' S |", "S -> S S | 'a' | 'b' T\nT -> 'c'? 'c'?", "S -> 'a' 'b' | 'c' [0]"],
)
def test_memberships(rules, cost_of_a_chart, monkeypatch):
    monkeypatch.setattr(membership, "_CHART_PER_LETTER", cost_of_a_chart)
    monkeypatch.setattr(membership, "_MOST_IN_A_ROW", 200)
    grammar = xs.Grammar(rules)
    language = {word for n in range(6) for word in grammar.distinct_words(n, rng=1)}
    words = [word for n in range(6) for word in product("abc", repeat=n)]
    found = membership.memberships(grammar._language.form, words, is_ambiguous=False)
    assert found == {word: word in language for word in words}


def test_the_language_decides_whether_a_form_is_told_apart():
    grammar = xs.Grammar.parse("S -> '\u00e9' ('x' | 'y') | 'e\u0301' 'x'")
    for last, first in (("x", "e\u0301"), ("y", "\u00e9")):
        for word in (("e\u0301", last), f"e\u0301{last}"):
            left = set(grammar.distinct_words(2, forbidden=[word]))
            assert set(grammar.distinct_words(2)) - left == {(first, last)}
