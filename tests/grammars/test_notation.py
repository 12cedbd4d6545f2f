import ast
import json
import pickle
import re
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactsample as xs

EXAMPLES = Path(__file__).parents[2] / "docs" / "grammars"
CLEAN = "# words\nS -> 'é' S 'b' S [0.5] | 'c' S |\n"


def words(grammar, most=4):
    return {" ".join(word) for n in range(most + 1) for word in grammar.distinct_words(n, rng=1)}


@pytest.mark.parametrize(
    "text",
    [
        '<s> ::= "é" <s> "b" <s> [1/2] | "c" <s> | ""',
        "S\t→\t'é' S 'b' S [5e-1]\n\n\t| 'c' S\n  | ε # the end",
        "S->'é'S'b'S[.5]\nS->'c'S\nS->",
        "X -> 'x'\n%start S\nS --> \\\n'é' S 'b' S [0.5] | 'c' S | ;",
        "   <a word> = \u201cé\u201d <a word>\n      \u2018b\u2019 <a word> [0.5] | (\n'c' <a word>\n)?",
        "\ufeffS -> ('\\u00e9' S 'b' [0.5] | 'c')*\r\n\r\n",
        "S-1/x -> 'é' S-1/x 'b' S-1/x [0.5]\u00a0|\u00a0'c' S-1/x | ϵ\r",
        "% start S^<S/NP>\nX -> 'x'; S^<S/NP> -> 'é' S^<S/NP> 'b' S^<S/NP> [0.5] | 'c' S^<S/NP> | \\",
        "S\n  ::= 'é' S 'b' T [0.5] | 'c' S |\nT\n  ::= S",
    ],
    ids=range(9),
)
def test_notations_for_one_grammar(text):
    grammar, clean = xs.Grammar.parse(text), xs.Grammar.parse(CLEAN)
    assert [grammar.count(n) for n in range(9)] == [clean.count(n) for n in range(9)]
    assert words(grammar) == words(clean)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"]
)
def test_a_file_as_any_editor_saves_it(encoding, newline, tmp_path):
    (tmp_path / "g").write_bytes(CLEAN.replace("\n", newline).encode(encoding))
    assert xs.Grammar.load(tmp_path / "g") == xs.Grammar.parse(CLEAN)


@pytest.mark.parametrize("letters", ["é", "€", "ÿ", "àÉ”", "été\u00a0»", "Ã"])
def test_a_file_in_windows_1252_is_read_with_a_warning(letters, tmp_path):
    (tmp_path / "g").write_bytes((text := CLEAN.replace("é", letters)).encode("cp1252"))
    with pytest.warns(UnicodeWarning, match=f"read as Windows-1252 .* is '{letters[0]}'") as caught:
        assert xs.Grammar.load(tmp_path / "g") == xs.Grammar.parse(text)
    assert caught[0].filename == __file__


def test_no_warning_where_the_encoding_bears_on_no_terminal(tmp_path):
    (tmp_path / "g").write_bytes((text := "# café\nS -> \u201ca\u201d\u00a0S | '#' # é").encode("cp1252"))
    assert xs.Grammar.load(tmp_path / "g") == xs.Grammar.parse(text)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("S -> 'é'\n".encode() + b"S -> '\xe9'", "line 2 has the byte 0xe9.*damaged, or mixes encodings"),
        ("S → 'é€'".encode()[:-2], "damaged"),
        (b"\xef\xbb\xbfS -> '\xe9'", "damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR and so on, at some length", "binary"),
        (b"S -> '\x81'", "another code page"),
        ("S -> 'a'".encode("utf-16")[:-1], "not UTF-16"),
    ],
)
def test_a_damaged_file_does_not_pass_for_windows_1252(data, cause, tmp_path):
    (tmp_path / "g").write_bytes(data)
    with pytest.raises(xs.ExactSampleError, match=cause):
        xs.Grammar.load(tmp_path / "g")


def test_a_file_that_cannot_be_read(tmp_path):
    for path, cause in (("h", "No such file"), (".", "directory")):
        with pytest.raises(xs.ExactSampleError, match=cause):
            xs.Grammar.load(tmp_path / path)


def test_a_name_with_a_long_run_of_spaces():
    name = f"<a{' ' * 10**5}b>"  # minutes, if each space began a search for the arrow
    assert xs.Grammar.parse(f"{name} ::= 'a' {name} |").count(2) == 1


def test_operators_and_terminals():
    assert words(xs.Grammar.parse("S -> 'a'? ('b' 'c' | 'd')+"), 2) == {"d", "a d", "b c", "d d"}
    grammar = xs.Grammar.parse(r"""S -> '#' | "'" | '\'"' | '\' | '\n' | '\d' | '|' | '->' | 'a b'""")
    assert grammar.terminals == ("#", "'", "'\"", "\\", "\n", "\\d", "|", "->", "a b")


def test_weights_are_exact():
    grammar = xs.Grammar.parse("S -> 'a' [0.1] | 'b' | 'c' | 'd' [0]", {"a": "0.1", "b": 0.1, "c": 0})
    assert (grammar.count(1), words(grammar)) == (Fraction(1, 100) + Fraction(0.1), {"a", "b"})


def test_useless_rules_do_no_harm():
    grammar = xs.Grammar.parse("S -> 'a' | D | S Z\nD -> D\nU -> U | 'u'\nZ -> [0]")
    assert words(grammar) == {"a"}
    with pytest.raises(xs.EmptyClassError, match="no word of length 3"):
        xs.Grammar.parse("S -> S 'a'").sample(3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("S -> 'a' T", "line 1, column 10: 'T' has no rule"),
        ("%start T\nS -> 'a'", "line 1, column 1: 'T' has no rule"),
        ("S -> 'a'\n\nT 'b'", "line 3, column 1: a line must begin with a name and an arrow"),
        ("<set> ::= <x> = <x>\n<x> ::= 'x'", "line 1, column 11: '<x> =' would begin a rule within another"),
        ("S -> A A\n  -> A\nA -> 'a'", "line 1, column 8: 'A ->' would begin a rule within another"),
        ("<bit> ::= [01]", "line 1, column 11: [ ] holds a weight, not a set of characters"),
        ("<name> ::= 'x' [a-z0-9]", "line 1, column 16: [ ] holds a weight, not a set of characters"),
        ("S -> 'a", "line 1, column 6: a quotation mark is never closed"),
        ("S -> ('a'\nT -> 'b'", "line 1, column 6: this ( is never closed"),
        ("S -> 'a' (", "line 1, column 10: this ( is never closed"),
        ("S -> 'a')", "line 1, column 9: ')' cannot stand here"),
        ("S -> * 'a'", "line 1, column 6: '*' cannot stand here"),
        ("S -> [2] 'a'", "line 1, column 10"),
        ("S -> {'a'}", "line 1, column 6: '{' has no meaning here"),
        ("grammar.cfg", "line 1, column 1: 'grammar.cfg' cannot stand before a rule has begun"),
        ("S -> 'a' [-1]", "line 1, column 10: a weight in [ ] must be at least 0"),
        ("S -> 'a' [1,500]", "line 1, column 10: a weight takes a decimal point"),
        ("S -> 'a' ['b']", "line 1, column 10: a weight in [ ] must be a number"),
        ("S -> 'a' [__import__('os')]", "line 1, column 10: a weight in [ ] must be a number"),
        ("S -> 'a' [pi]", "must be a rational number"),
        ("S -> 'a' [10^5000]", "2^12 bits"),
        ("# nothing", "the grammar has no rule"),
        ("S -> S | 'a'", "line 1, column 1: the cycle S -> S consumes no letter"),
        (
            "S -> B\nB -> C\nC -> A B | 'y'\nA -> 'a' |",
            "line 2, column 1: the cycle B -> C -> B consumes no letter",
        ),
        ("S -> ('a'?)*", "line 1, column 12: the cycle (a * in S)"),
        ("S -> " + "(" * 101 + "'a'" + ")" * 101, "line 1, column 106: groups are nested more than 100 deep"),
        ("#" * (4 * 10**6 + 1), "4 million characters"),
        ("".join(f"A{k} -> A{k + 1} A{k + 1}\n" for k in range(30)) + "A30 ->", "more than 10^6 steps"),
    ],
    ids=lambda value: value[:30],
)
def test_an_error_names_its_place_and_cause(text, message):
    with pytest.raises(xs.ExactSampleError, match=re.escape(message)):
        xs.Grammar.parse(text)


def test_the_limits_can_be_reached():
    assert xs.Grammar.parse("S -> " + "(" * 100 + "'a'" + " 'b')?" * 100).count(101) == 1
    assert xs.Grammar.parse("".join(f"A{k} -> A{k + 1}\n" for k in range(1500)) + "A1500 -> 'a' [0.3]").count(
        1
    ) == Fraction(3, 10)
    assert (
        xs.Grammar.parse(
            "".join(f"A{k} -> A{k + 1} A{k + 1} [0.5]\n" for k in range(80)) + "A80 -> 'a'"
        ).count(99)
        == 0
    )


@settings(max_examples=300)
@given(
    st.lists(
        st.sampled_from(
            [
                *[
                    "S",
                    "T",
                    "->",
                    "::=",
                    "'a'",
                    "''",
                    '"',
                    "'",
                    "|",
                    "(",
                    ")",
                    "*",
                    "+",
                    "?",
                    "[2]",
                    "[",
                    "]",
                    "#",
                    ";",
                    "\\",
                    "<",
                    ">",
                    "%start",
                    "ε",
                ],
                " ",
                "\n",
                "\t",
                "\0",
            ]
        ),
        max_size=14,
    )
)
@pytest.mark.filterwarnings("ignore::exactsample.AmbiguityWarning")
def test_any_text_is_read_or_refused_cleanly(pieces):
    try:
        count = xs.Grammar.parse("S -> " + "".join(pieces)).count(2)
    except xs.ExactSampleError as error:
        count = len(re.findall(r"^line \d+, column \d+: ", str(error))) - 1
    assert count >= 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda g: xs.Grammar.parse(CLEAN, {"S": 2}), "weights has 'S', which is not a terminal"),
        (lambda g: xs.Grammar.parse(CLEAN, {"c": -2}), "the weight of 'c' must be at least 0"),
        (lambda g: xs.Grammar.parse(CLEAN, [2]), "weights must map"),
        (lambda g: xs.Grammar.parse(Path("g")), "see Grammar.load"),
        (lambda g: xs.Grammar.load(3), "path must be"),
        (lambda g: g.sample(-1), "n must be at least 0"),
        (lambda g: g.sample(3, forbidden="ccc"), "forbidden must be a collection of words"),
        (lambda g: g.sample(3, forbidden=[[1]]), "each forbidden word must be text or a sequence"),
        (lambda g: g.sample(3, method="fast"), "method must be one of"),
        (lambda g: g.distinct_words(3, method="fast"), "method must be one of"),
        (lambda g: g.rank("cb"), "is not in the language"),
        (lambda g: g.unrank(2, -1), "r must be at least 0 and below count(n) = 3/2"),
        (lambda g: g.sample(2, forbidden=g.sample(2)), "not the one word"),
        (lambda g: g.sample(2, progress="yes"), "progress must be True or False"),
        (lambda _: xs.ParseTree(["S"], [False], None), "comes from Grammar.sample"),
        (lambda g: g.unrank(2, 1.5), "r must be at least 0 and below count(n) = 3/2"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(xs.ExactSampleError, match=re.escape(message)):
        call(xs.Grammar.parse(CLEAN))


def test_a_word_may_be_text():
    letters, tokens = (
        xs.Grammar.parse("S -> ('a' | 'b' | ' ')*"),
        xs.Grammar.parse("S -> ('a' | 'b' | 'ab')*"),
    )
    assert [letters.unrank(n, letters.rank(text)) for n, text in ((3, "a b"), (0, ""))] == [
        ("a", " ", "b"),
        (),
    ]
    assert [tokens.unrank(n, tokens.rank(text)) for n, text in ((1, "ab"), (2, "ab a"), (2, "ba"))] == [
        ("ab",),
        ("ab", "a"),
        ("b", "a"),
    ]


@pytest.mark.parametrize(
    ("text", "n", "forbidden", "left"),
    [
        ("S -> 'in' ('New York' | 'Rome')", 2, "in New York", {"in/Rome"}),
        ("S -> 'if' ' ' ('x' | 'y')", 3, "if x", {"if/ /y"}),
        ("S -> 'if' ' ' ('x' | 'y')", 3, "if   x", {"if/ /y"}),
        ("S -> '[' ('true' | 'null') ']'", 3, "[true]", {"[/null/]"}),
        ("S -> ('a' | 'aa')*", 2, "aaa", {"a/a", "aa/aa"}),
        ("S -> ('a' | 'aa')*", 2, "aa", {"a/aa", "aa/a", "aa/aa"}),
        ("S -> ('a' | 'aa')*", 2, "a aa", {"a/a", "aa/a", "aa/aa"}),
        ("S -> 'a' ' '? 'b'", 2, "a b", {"a/b"}),
    ],
)
def test_a_forbidden_text_excludes_all_that_it_spells(text, n, forbidden, left):
    grammar = xs.Grammar.parse(text)
    assert {"/".join(word) for word in grammar.distinct_words(n, forbidden=[forbidden], rng=1)} == left


def test_the_rank_of_a_text_is_that_of_its_reading_in_the_language():
    grammar = xs.Grammar.parse("S -> 'if' ' ' ('x' | 'y' | 'a b')")
    assert [grammar.rank(text) for text in ("if x", "if y", "if   a b")] == [0, 1, 2]


def test_a_text_with_very_many_readings():
    grammar = xs.Grammar.parse("S -> ('a' | 'aa')*", {"a": 10**9})
    assert grammar.sample(100, forbidden=["a" * 100], rng=1).count("aa") == 1
    with pytest.raises(xs.LimitError, match="too many ways; give the word as a tuple"):
        grammar.sample(75, forbidden=["a" * 100])


def test_trees_and_pickles():
    grammar = xs.Grammar.parse("S -> 'a' (A | 'x' 'x' 'x')+ E [2]\nA -> 'b'\nE ->", {"b": "1/3"})
    tree = pickle.loads(pickle.dumps(grammar)).sample(3, trees=True)
    assert str(tree) == "(S 'a' (A 'b') (A 'b') (E))"
    assert (tree.to_list(), tree.word) == (["S", "a", ["A", "b"], ["A", "b"], ["E"]], ("a", "b", "b"))
    assert (tree.labels, tree.shape.children(0)) == (("S", "a", "A", "b", "A", "b", "E"), [1, 2, 4, 6])
    assert (
        len({tree, pickle.loads(pickle.dumps(tree)), grammar.sample(3, trees=True, method="unranking")}) == 1
    )
    assert len({grammar, pickle.loads(pickle.dumps(grammar))}) == 1


def test_the_examples():
    @cache
    def structures(n):
        return (
            1
            if n < 5
            else structures(n - 1) + sum(structures(k) * structures(n - 2 - k) for k in range(3, n - 1))
        )

    loaded = {path.stem: xs.Grammar.load(path) for path in EXAMPLES.iterdir()}
    assert loaded["motzkin"].count(50) == xs.count.motzkin_path(50)
    assert loaded["rna"].count(50) == structures(50)
    for seed in range(20):
        assert isinstance(json.loads("".join(loaded["json"].sample(41, rng=seed))), list | dict)
        assert isinstance(
            ast.parse("".join(loaded["arithmetic"].sample(41, rng=seed)), mode="eval"), ast.Expression
        )
