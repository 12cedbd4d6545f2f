import json
from pathlib import Path

import pytest

from exactsample import lemmas
from exactsample.cli.main import main


@pytest.mark.parametrize(
    ("arguments", "status", "start"),
    [
        (["n^2 >= n", "--integers", "n"], 0, "proved: "),
        (["-h^2 - floor(o^2) <= 0"], 0, "proved: "),
        (
            [
                "f(n) > 0",
                "--where",
                "f(x) = x - m",
                "--assuming",
                "n > m",
                "--steps",
                "n >= m + 1",
                "--integers",
                "n,m",
            ],
            0,
            "proved",
        ),
        (["x^2 >= x"], 1, "refuted: it fails at x = 1/2"),
        (["x > 0", "--assuming", "x > 1", "--assuming", "x < 1"], 3, "unknown: the assumptions contradict"),
        (["x^2 != 2", "--time-limit", "0.1", "--format", "csv"], 3, "status,reason\nunknown,"),
    ],
)
def test_each_verdict_has_its_status(arguments, status, start, capsys):
    assert main(["prove", *arguments]) == status
    assert capsys.readouterr().out.startswith(start)


@pytest.mark.parametrize(
    "arguments", [["x +"], ["x > 0", "--time-limit", "-1"], ["x > 0", "--asuming", "x > 1"], []]
)
def test_bad_input_gets_one_line(arguments, capsys):
    assert main(["prove", *arguments]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)


def test_json_can_be_checked_again_and_so_can_version_one(tmp_path):
    assert main(["prove", "x + 1/x >= 2", "--assuming", "x > 0", "-o", str(tmp_path / "a.json")]) == 0
    for path in (tmp_path / "a.json", Path(__file__).parents[1] / "stored" / "v1-verdicts.json"):
        for record in map(json.loads, path.read_text().splitlines()):
            statement = {name: record[name] for name in ("claim", "assuming", "integers", "where")}
            assert lemmas.check(record["certificate"], **statement)


def test_json_holds_a_counterexample_as_text(capsys):
    main(["prove", "x*n != 1/2", "--integers", "n", "--format", "json"])
    assert json.loads(capsys.readouterr().out)["counterexample"] == {"n": "1", "x": "1/2"}


@pytest.mark.parametrize("form", ["text", "csv", "json"])
def test_the_advice_on_a_constant_works_as_printed(form, capsys):
    assert main(["prove", "pi > 3", "--format", form]) == 1
    out = capsys.readouterr().out
    assert "pi is a variable here" in out
    assert main(["prove", "pi > 3", "--assuming", out.split("'")[1]]) == 0
