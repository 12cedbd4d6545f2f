import csv
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import exactsample as xs
from exactsample.cli import formats

MOTZKIN = "S -> 'a' S 'b' S | 'c' S |"


@pytest.fixture
def run(run):
    def with_rules(line, rules=MOTZKIN, status=0):
        Path("g").write_text(rules)
        return run(line, status)

    return with_rules


def test_words_are_the_library_s(run):
    keywords = {
        "size": 5,
        "distinct": True,
        "forbidden": ["cccc", "abab", "aabb"],
        "rng": 1,
    }
    words = xs.Grammar.parse(MOTZKIN, {"c": "0.1"}).sample(4, **keywords)
    Path("f").write_bytes("abab \r\n\r\naabb".encode("utf-16"))
    line = "grammar g 4 --weight c=0.1 --size 5 --distinct --forbid cccc --forbidden f --seed 1"
    assert run(line).out.splitlines() == list(map("".join, words))
    assert run(f"{line} --separator ,").out.splitlines() == list(map(",".join, words))
    assert [
        tuple(json.loads(each)["word"]) for each in run(f"{line} --format json").out.splitlines()
    ] == words


def test_counts_trees_and_audits(run):
    assert run("count grammar g 2 --weight c=1/2").out == "5/4\n"
    assert run("grammar g 1 --trees --seed 1").out == "(S 'c' (S))\n"
    assert run("audit grammar g 2 --weight c=2 --format csv").out == "outcome,lo,hi\nab,1/5,1/5\ncc,4/5,4/5\n"
    assert run("grammar g 2 --seed 1 --weight ==2", "S -> '=' 'if'").out == "= if\n"


@pytest.mark.parametrize("terminal", ["=1+1", "+1", "-1", "@x", "007", "1/2", "true", "'q", "\\t=1"])
def test_a_word_stays_text_in_a_spreadsheet(run, terminal):
    rules = f'S -> "{terminal}"'
    for line in ("grammar g 1 --seed 1", "grammar g 1 --seed 1 --trees", "audit grammar g 1"):
        cell = list(csv.reader(io.StringIO(run(f"{line} --format csv", rules).out)))[1][0]
        assert cell == "'" + xs.Grammar.parse(rules).terminals[0]


def test_words_are_printed_in_utf_8_whatever_the_locale(tmp_path):
    (tmp_path / "g").write_text("S -> '\u00e9'", encoding="utf-8")
    command = [sys.executable, "-m", "exactsample", "grammar", tmp_path / "g", "1", "--seed", "1"]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert (done.returncode, done.stdout) == (0, b"\xc3\xa9\n")


def test_ambiguity_is_one_line_on_standard_error(run):
    out, err = run("grammar g 3 --seed 1", "S -> S S | 'a'")
    assert (out, err.count("\n")) == ("aaa\n", 1)
    assert err.startswith("exactsample: warning: the grammar is ambiguous")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("grammar missing 3", "cannot read 'missing'"),
        ("grammar g 3 --weight c=2 --weight c=3", "two weights"),
        ("grammar g 3 --separator c --forbid acb", "within a terminal"),
        ("conditioned-sum 3 poisson:1,000", "cannot group digits"),
        ("grammar g 3 --weight c", "--weight must be a terminal and its weight"),
        ("grammar g 3 --weight z=1", "not a terminal"),
        ("grammar g 3 --size 5 --distinct", "there are only 4 words"),
        ("grammar g 0 --forbid ''", "no word of length 0 that is not forbidden"),
        ("count grammar g 1e15", "lower n"),
    ],
)
def test_bad_input_gets_one_line_and_status_two(run, line, words):
    out, err = run(line, status=2)
    assert (out, err.count("\n")) == ("", 1)
    assert words in err


@pytest.mark.parametrize(
    "line",
    [
        "grammar g 4 -o g",
        "count grammar g 4 -o ./g",
        "audit grammar g 4 -o g",
        "grammar g 4 --forbidden seen -o seen",
    ],
)
def test_an_input_is_never_written_over(run, line):
    Path("seen").write_text("cccc\n")
    assert "must name different files" in run(line, status=2).err
    assert (Path("g").read_text(), Path("seen").read_text()) == (MOTZKIN, "cccc\n")


def test_a_long_batch_is_the_library_s(run):
    words = xs.Grammar.parse(MOTZKIN).sample(6, size=600, rng=1)
    assert run("grammar g 6 --size 600 --seed 1").out.split() == ["".join(word) for word in words]


def test_a_count_names_its_weights_as_text(run):
    out = run("count grammar g 2 --weight ==3 --format csv", "S -> '=' S |").out
    assert out == "family,file,n,weights,count\ngrammar,g,2,'==3,9\n"


@pytest.mark.parametrize("terminal", ["a\\r=1+1", "a\\n=1+1", "a,=1+1", "a;=1+1", "a\\t=1+1", 'a\\",=1'])
def test_no_word_spills_into_another_cell(run, terminal):
    rules = f"S -> '{terminal}'"
    word = xs.Grammar.parse(rules).terminals[0]
    for line in ("grammar g 1 --seed 1", "audit grammar g 1"):
        run(f"{line} -o a.csv", rules)
        assert (
            Path("a.csv")
            .read_bytes()
            .decode()
            .partition("\n")[2]
            .startswith('"' + word.replace('"', '""') + '",')
        )


def test_every_command_guards_its_cells(run):
    out = run("audit composition -3 --parts 2 --min-part -2 --max-part -1 --format csv").out
    assert out == "outcome,lo,hi\n'-2 -1,1/2,1/2\n'-1 -2,1/2,1/2\n"
    rows = [{"reason": cell, "n": "-5"} for cell in ("=x", "-x < 1", "+1", "@a", " =1", "a\rb")]
    lines = list(formats.records("verdict", rows, "csv"))
    assert lines[1:] == ["'=x,-5\n", "'-x < 1,-5\n", "'+1,-5\n", "'@a,-5\n", "' =1,-5\n", '"a\rb",-5\n']


@pytest.mark.parametrize("line", ["grammar g 2 --seed 1", "count grammar g 2", "partition 3 --seed 1"])
def test_a_format_against_the_extension_is_obeyed_and_named(run, line):
    for name in ("a.CSV", "a.txt", "a.npz", "a.xlsx"):
        err = run(f"{line} --format json -o {name}").err
        assert f"'{name}' is written as json, though its extension is {name[1:].lower()}" in err
        assert json.loads(Path(name).read_text())["version"] == 1
    for name in ("a.json", "a.jsonl", "a", "a.out", "-"):
        assert run(f"{line} --format json -o {name}").err == ""


def test_what_an_archive_cannot_hold_is_refused_whatever_is_drawn(run):
    err = run("grammar g 1 --seed 1 -o a.npz", "S -> 'a' [1e9] | 'b\\u0000'", status=2).err
    assert "ends with NUL" in err


@pytest.mark.parametrize(
    ("limit", "line", "shown"),
    [
        ("trees.MOST_LABELS", "grammar g 9 --trees", "its shape without labels"),
        ("trees.MOST_LABELS trees.MOST_NODES", "grammar g 9 --trees", "a walk around it"),
        ("cubes.MOST_STACKS", "plane-partition 200", "of its size"),
    ],
)
def test_a_sample_too_large_for_its_picture_gets_a_plainer_one(run, monkeypatch, limit, line, shown):
    for name in limit.split():
        monkeypatch.setattr(f"exactsample.pictures.{name}", 9)
    assert shown in run(f"{line} --seed 1 --plot a.svg").err
    assert Path("a.svg").read_text().startswith("<?xml")
