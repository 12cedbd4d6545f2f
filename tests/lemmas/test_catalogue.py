import json
import os
import runpy
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import exactsample as xs
from exactsample.cli.main import main
from exactsample.lemmas.catalogue import families, index
from exactsample.lemmas.catalogue.entry import Setting
from exactsample.lemmas.counterexamples import Hunt
from exactsample.methods import ratios

ROOT = Path(__file__).parents[2]
ENTRIES = index.true_entries()


@pytest.fixture(scope="module")
def refutations():
    return index.refute_printed()


def test_every_lemma_is_proved():
    verdicts = xs.lemmas.check_all()
    assert {name: verdict.reason for name, verdict in verdicts.items() if verdict.status != "proved"} == {}
    assert list(verdicts) == [entry.name for entry in ENTRIES] == list(index.stored_certificates())


@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry.name)
def test_no_lemma_is_vacuous_and_evaluation_agrees_with_its_proof(entry):
    hunt = Hunt(entry.statement(), float("inf"), far=False)
    hunt.look_for_example(10**6)
    hunt.run(300)
    assert (hunt.has_example, hunt.counterexample, hunt.undefined) == (True, None, None)


@pytest.mark.parametrize("name", ["left-factor.mode", "I.5.left", "I.5.right", "I.6.right", "I.8.left"])
@pytest.mark.slow
def test_the_search_finds_a_certificate_afresh(name):
    [entry] = (entry for entry in ENTRIES if entry.name == name)
    assert (
        xs.lemmas.prove(entry.claim, **entry.arguments, steps=entry.steps, time_limit=200).status == "proved"
    )


@pytest.mark.slow
def test_printed_statements_are_refuted_and_corrected(refutations):
    assert {verdict.status for verdict in refutations.values()} == {"refuted"}
    assert {entry.correction for entry in index.false_entries()} <= {entry.name for entry in ENTRIES}
    assert not set(refutations) & {entry.name for entry in ENTRIES}
    assert refutations["I.8.parameters-max"].counterexample == {"n": 8, "h": 0}
    assert refutations["I.8.a-max"].counterexample == {"n": 8, "h": 2}
    assert refutations["I.8.left-max"].counterexample == {"n": 52, "h": 40, "m": 0}
    assert refutations["II.4.motzkin-upper"].counterexample == {"n": 2}
    assert refutations["II.4.injection-mode"].counterexample == {"n": 2, "m": 0}
    assert refutations["II.D.right-floor"].counterexample == {"M": 2, "k": 3, "alpha": 2, "m": 2}


def test_the_pages_are_up_to_date(refutations):
    page = runpy.run_path(str(ROOT / "scripts" / "write_proofs.py"))["page"]
    for part in index.PARTS:
        assert (ROOT / "proofs" / f"{part}.md").read_text() == page(part, refutations)


def test_a_changed_formula_fails_the_command(monkeypatch, capsys):
    slipped = tuple(each.replace("floor(n/3)", "floor(n/4)") for each in ratios.MOTZKIN.definitions)
    monkeypatch.setattr(
        families, "MOTZKIN", Setting.of("motzkin", replace(ratios.MOTZKIN, definitions=slipped))
    )
    monkeypatch.setattr(index, "PARTS", {"ratio-laws": families})
    assert main(["lemmas", "--format", "json"]) == 1
    statuses = {row["name"]: row["status"] for row in map(json.loads, capsys.readouterr().out.splitlines())}
    assert (statuses["motzkin.mode"], statuses["motzkin.ratio"]) == ("unknown", "proved")


@pytest.mark.slow
def test_the_command_without_python_flint():
    """sympy then computes with other rationals, as it does for most users."""
    environment = os.environ | {"SYMPY_GROUND_TYPES": "gmpy"}
    for arguments, end in (
        (
            ["lemmas"],
            "estimates are not machine-checked.\n",
        ),
        (
            ["prove", "floor(sqrt(n^2 + n))/n == 1", "--assuming", "n > 0", "--integers", "n"],
            "the certificate\n",
        ),
    ):
        run = subprocess.run(
            [sys.executable, "-m", "exactsample", *arguments], capture_output=True, text=True, env=environment
        )
        assert (run.returncode, run.stderr) == (0, "")
        assert run.stdout.endswith(end)


def test_the_table_of_printed_statements(refutations, monkeypatch, capsys):
    monkeypatch.setattr(index, "refute_printed", lambda: refutations)
    assert main(["lemmas", "--printed"]) == 0
    [row] = (line for line in capsys.readouterr().out.splitlines() if line.startswith("I.8.a-max"))
    assert row.split()[-3:] == ["n=8,", "h=2", "I.8.a"]
