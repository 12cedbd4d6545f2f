"""An audit says what it covered."""

import json
from pathlib import Path

import pytest

from exactsample.labelled import set_sampler
from exactsample.partitions.constrained import named_methods, routes


def scope(text):
    """The three paragraphs, each on one line."""
    lines = text[text.index("covered: ") :].replace("\n  ", " ").splitlines()
    return dict(line.split(": ", 1) for line in lines[:3])


def test_the_table_is_not_passed_off_as_the_recursion(run):
    out = run("audit partition 10").out
    said = scope(out)
    assert said["covered"].endswith("method auto. Route: a uniform rank in the table of partition counts.")
    assert "up to N = 1024" in said["not covered"]
    assert "--method self-similar" in said["not covered"]
    assert [word in said["on trust"] for word in ("uniform integers", "compiled", "count partition")] == [
        True
    ] * 3
    assert "bounds" not in said["on trust"]
    assert out.endswith("\nuniform: every outcome has probability 1/42, exactly\n")
    assert "bounds" in scope(run("audit partition 3 --method self-similar").out)["on trust"]


@pytest.mark.parametrize(
    ("line", "route"),
    [
        ("partition 3 --method self-similar", "the self-similar recursion."),
        ("partition 3 --method self-similar-odd", "the self-similar recursion on odd parts."),
        ("partition 3 --method nijenhuis-wilf", "the recurrence of Nijenhuis and Wilf."),
        ("partition 3 --method rejection", "rejection."),
        ("partition 3 --method deterministic", "rejection in which the smallest size"),
        ("partition 4 --method small-large", "rejection in which a table"),
        ("partition 3 --method mix-and-match", "rejection for the large sizes"),
        ("partition 6 --distinct", "a bijection from unconstrained partitions; "),
        ("partition 7 --parts 3", "a bijection from a simpler class; a uniform rank"),
        ("core 3 3", "a uniform rank in a table"),
        ("plane-partition 2", "rejection in which one cell"),
        ("set-partition 3", "block sizes from a table"),
        ("set-partition 3 --blocks 2", "a table of the weights"),
        ("permutation 3", "a direct draw with uniform integers."),
        ("automaton 2 --letters 1", "a chain of states"),
        ("composition 3", "a fair coin"),
        ("composition 3 --max-part 2", "a uniform rank in a table"),
        ("composition 4 --parts 2", "a uniform rank among counts"),
        ("fibonacci-word 4 --method envelope", "rejection under a staircase"),
        ("fibonacci-word 4 --method binomial", "Alonso's rejection from a binomial proposal."),
        ("fibonacci-word 2 --method binomial", "Alonso's rejection from a uniform proposal."),  # too short
        ("conditioned-sum 1 bernoulli:1/2,1/3", "a table of the weights"),
        ("conditioned-sum 1 bernoulli:1/2,1/3 --method decomposition", "decomposition"),
        ("conditioned-sum 1 bernoulli:1/2,1/3 --method deterministic", "rejection in which one variable"),
        ("conditioned-sum 0 bernoulli:1/2,1/3", "no random choice"),
        ("choice 1 2", "a direct draw with weighted choices."),
        ("choice 1 pi", "rejection under a staircase"),
        ("grammar g 2", "rejection under rounded-up counts"),
        ("grammar g 2 --method unranking", "exact counts, by a uniform rank."),
        ("grammar g 2 --method step-by-step", "exact counts, step by step."),
    ],
)
def test_the_route_is_named_even_when_its_plan_is_cached(run, line, route):
    Path("g").write_text("S -> 'a' S | 'b' S |")
    for _ in range(2):
        said = scope(run(f"audit {line}").out)
        assert list(said) == ["covered", "not covered", "on trust"]
        assert f"Route: {route}" in said["covered"]


def test_the_route_is_the_one_that_ran(run, monkeypatch):
    monkeypatch.setattr(set_sampler, "TABLE_LIMIT", 0)
    assert "Route: block sizes by rejection" in scope(run("audit set-partition 1").out)["covered"]
    monkeypatch.setattr(named_methods, "_route", lambda wanted, _: routes.by_recursion(wanted, 2))
    assert "recursion; a uniform rank in the table" in scope(run("audit partition 4").out)["covered"]


@pytest.mark.parametrize("case", ["partition 2", "grammar g 1"])
def test_json_and_csv_keep_their_fields(run, case):
    Path("g").write_text("S -> 'a' | 'b'")
    said = scope(run(f"audit {case}").out)
    printed = run(f"audit {case} --format json")
    assert [list(json.loads(line)) for line in printed.out.splitlines()] == [
        ["format", "version", "outcome", "lo", "hi"]
    ] * 2
    assert scope(printed.err) == said
    printed = run(f"audit {case} -o law.csv")
    assert (printed.out, scope(printed.err)) == ("", said)
    assert [line.count(",") for line in Path("law.csv").read_text().splitlines()] == [2] * 3
