"""Whatever the command writes can be given back to it as words that must not come again."""

import csv
import io
import json
import os
import tracemalloc
from pathlib import Path
from unicodedata import normalize

import pytest

import exactsample as xs
from exactsample.grammars.parsing import membership

MOTZKIN = "S -> 'a' S 'b' S | 'c' S |"
GRAMMARS = {
    "letters": MOTZKIN,
    "formulas": "S -> ('=1' | \"'\") T T '@'\nT -> '+' | ','",
    "quotes": "<it's (odd)> ::= ('\"' | '\\\\é\\u200b')+",
    "spaces": "S -> (' ' | 'x')*",
    "breaks": "S -> ('\\n' | '\\r')*",
}
ALL = {"aabb", "abab", "abcc", "acbc", "accb", "cabc", "cacb", "ccab", "cccc"}


@pytest.fixture
def excluded(run):
    """The words that a list takes away, and what the command says of it."""

    def excluded(rules, n, content=None, options=""):
        Path("g").write_text(rules)
        if content is not None:
            Path("f").write_bytes(content.encode() if isinstance(content, str) else content)
        words = set(xs.Grammar(rules).distinct_words(n, rng=1))
        line = f"grammar g {n} --seed 1 --distinct {options or '--forbidden f'}"
        said = run(f"{line} --size {len(words) + 1}", status=2).err
        count = 0 if "has no word" in said else int(said.rpartition(" only ")[2].split()[0])
        out, err = run(f"{line} --size {count} --format json")
        return words - {tuple(json.loads(each)["word"]) for each in out.splitlines()}, err

    return excluded


def draw(run, rules, options):
    Path("g").write_text(rules)
    Path("f").write_bytes(b"")
    run(f"grammar g 4 --seed 2 --size 5 --distinct -o f {options}")
    return set(xs.Grammar(rules).sample(4, size=5, distinct=True, rng=2))


@pytest.mark.parametrize("trees", ["", "--trees"])
@pytest.mark.parametrize("chosen_format", ["text", "json", "csv", "npz"])
@pytest.mark.parametrize("name", GRAMMARS)
@pytest.mark.slow
def test_every_output_is_read_back(run, excluded, name, chosen_format, trees):
    drawn = draw(run, GRAMMARS[name], f"--format {chosen_format} {trees}")
    assert excluded(GRAMMARS[name], 4) == (drawn, "")


@pytest.mark.parametrize("separator", [",", ", ", "\t", "|", " -> ", "x", "and", "a", "·"])
@pytest.mark.slow
def test_a_separator_is_found_or_given(run, excluded, separator):
    drawn = draw(run, MOTZKIN, f"--separator '{separator}'")
    assert excluded(MOTZKIN, 4, None, f"--forbidden f --separator '{separator}'") == (drawn, "")
    found, err = excluded(MOTZKIN, 4)
    assert found == drawn
    assert (f"{separator!r} was taken to stand between terminals" in err) == (separator != "\t")


@pytest.mark.parametrize("line", ["axb", "aab", "cac", "a?bb"])
def test_a_slip_is_not_taken_for_a_separator(excluded, line):
    found, err = excluded(MOTZKIN, 2, line)
    assert not found
    assert "1 of 1 line is not a word of the grammar" in err


@pytest.mark.parametrize(
    ("columns", "delimiter", "encoding"),
    [
        ([0, 1, 2], ";", "cp1252"),
        ([2, 0, 1], "\t", "utf-16"),
        ([0, 1], ",", "utf-8-sig"),
        ([1], ",", "utf-8"),
        ([2], ";", "utf-8"),
        ([0, 1, 2, 3], ",", "utf-8"),
    ],
)
def test_a_csv_that_a_spreadsheet_saved_again(run, excluded, columns, delimiter, encoding):
    drawn = draw(run, GRAMMARS["formulas"], "--format csv")
    head, *rows = ([*row, "Remarks"] for row in csv.reader(io.StringIO(Path("f").read_text())))
    rows = [[each.title() for each in head], [""] * 4, *rows[::-1]]
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(
        [row[k] for k in columns] for row in rows
    )
    assert excluded(GRAMMARS["formulas"], 4, text.getvalue().encode(encoding)) == (drawn, "")


def test_the_outputs_of_several_runs_in_one_file(run, excluded):
    Path("g").write_text(MOTZKIN)
    ways = ["--format csv --size 1", "", "--format json --size 1", "--format csv", "--trees", "--format json"]
    words = sorted(ALL)[: len(ways)]
    only = [" ".join(f"--forbid {other}" for other in ALL - {word}) for word in words]
    text = "".join(run(f"grammar g 4 --seed 1 {a} {b}").out for a, b in zip(ways, only, strict=True))
    assert excluded(MOTZKIN, 4, text) == (set(map(tuple, words)), "")


@pytest.mark.parametrize("chosen_format", ["text", "json", "csv"])
def test_the_words_of_an_audit(run, excluded, chosen_format):
    Path("g").write_text("S -> 'cccc' | 'abab'")
    text = run(f"audit grammar g 1 --format {chosen_format}").out
    assert excluded(MOTZKIN, 4, text) == ({tuple("cccc"), tuple("abab")}, "")


@pytest.mark.parametrize(
    "text",
    [
        '"abab",,\r\n,,\r\n',
        '["a", "b", "a", "b"]',
        json.dumps([{"format": "exactsample.grammar-word", "version": 1, "word": list("abab")}], indent=1),
        "length,word\n4,abab\n",
        'sample,word,terminals\nn/a,#NAME?,"[""a"", ""b"", ""a"", ""b""]"\n',
    ],
)
def test_what_other_tools_make_of_a_word(excluded, text):
    assert excluded(MOTZKIN, 4, text) == ({tuple("abab")}, "")


def test_a_word_that_looks_like_a_header(excluded):
    assert excluded("S -> 'word' | 'value' | 'a,b' | 'x'", 1, "word\nvalue\na,b") == (
        {("word",), ("value",), ("a,b",)},
        "",
    )


def test_the_empty_word(excluded):
    assert excluded(MOTZKIN, 0, "\n") == ({()}, "")
    assert excluded(MOTZKIN, 0, "") == (set(), "")


def test_an_archive_through_a_pipe(run, excluded):
    draw(run, MOTZKIN, "--format npz")
    source, sink = os.pipe()
    os.write(sink, Path("f").read_bytes())
    os.close(sink)
    assert "only 4 words" in run(f"grammar g 4 --size 5 --distinct --forbidden /dev/fd/{source}", 2).err
    os.close(source)


@pytest.mark.parametrize(("own", "other"), [("NFC", "NFD"), ("NFD", "NFC")])
@pytest.mark.parametrize("chosen_format", ["text", "json", "csv", "npz", "text --trees"])
def test_a_list_in_the_other_unicode_form(run, excluded, own, other, chosen_format):
    rules = "S -> ('é' | '한')*"
    drawn = draw(run, normalize(other, rules), f"--format {chosen_format}")
    expected = {tuple(normalize(own, each) for each in word) for word in drawn}
    assert excluded(normalize(own, rules), 4) == (expected, "")


def test_forms_that_the_grammar_tells_apart_stay_apart(excluded):
    rules = "S -> '\u00e9' ('x' | 'y') | 'e\u0301' 'x'"
    assert excluded(rules, 2, None, "--forbid e\u0301x") == ({("e\u0301", "x")}, "")
    assert excluded(rules, 2, None, "--forbid e\u0301y") == ({("\u00e9", "y")}, "")


def test_lines_that_exclude_nothing_are_counted(excluded):
    found, err = excluded(MOTZKIN, 4, "cccc\n\nbaba\nab\nxyz\nbaba\n")
    assert found == {tuple("cccc")}
    assert err.splitlines() == [
        "exactsample: warning: 'f': 3 of 5 lines are not words of the grammar (the first is line 3: 'baba')",
        "exactsample: warning: 'f': 1 of 5 lines is a word of the grammar, but not of length 4 "
        "(line 4: 'ab')",
    ]
    assert "--forbid: 1 of 1 value is not a word" in excluded(MOTZKIN, 4, None, "--forbid baba")[1]


def test_lines_that_were_not_parsed_are_not_vouched_for(excluded, monkeypatch):
    monkeypatch.setattr(membership, "_ALLOWED", 0)
    found, err = excluded(MOTZKIN, 4, "cccc\nbaba\n")
    assert found == {tuple("cccc")}
    assert "2 of 2 lines are excluded, but would take too long to check" in err


def test_a_list_in_windows_1252(excluded):
    found, err = excluded("S -> 'é' | '€' | 'e'", 1, "€\r\né\r\n".encode("cp1252"))
    assert found == {("é",), ("€",)}
    assert "warning: 'f' is not UTF-8, and was read as Windows-1252" in err


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"size,multiplicity\n1,2\n", "kind 'partition', and not words"),
        (b'{"format": "exactsample.number", "version": 1, "value": "1"}', "and not words"),
        (b'cc\n{"format": "exactsample.grammar-word", "version": 1, "word": ["c', "line 2: it is"),
        (b'word,terminals\ncc,"[""c"", ""c', "line 2: the cell"),
        (b"PAR1 and so on PAR1", "Parquet"),
        (b"PK\3\4 [Content_Types].xml", "save it as CSV"),
        (b"\x1f\x8b\x08 compressed", "binary"),
        (b"cc\n\1\2\3", "binary"),
        ("é\n".encode() + b"\xe9\n", "damaged"),
    ],
)
def test_a_file_that_is_no_list_of_words_is_refused(run, content, cause):
    Path("g").write_text(MOTZKIN)
    Path("f").write_bytes(content)
    out, err = run("grammar g 2 --forbidden f", status=2)
    assert (out, err.count("\n")) == ("", 1)
    assert cause in err


def test_a_short_list_takes_little_memory(run):
    Path("g").write_text(MOTZKIN)
    Path("f").write_text("cc")
    run("grammar g 2 --seed 1")
    tracemalloc.start()
    try:
        assert run("grammar g 2 --seed 1 --forbidden f").out == "ab\n"
        assert tracemalloc.get_traced_memory()[1] < 10**7
    finally:
        tracemalloc.stop()
