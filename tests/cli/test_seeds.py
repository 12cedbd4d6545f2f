import os
from pathlib import Path

import pytest

from exactsample.cli.commands import command_tree
from exactsample.families import FAMILIES

GRAMMAR = Path(__file__).parents[2] / "docs" / "grammars" / "motzkin.cfg"
DRAWS = [
    "partition 10^4",
    "partition 10^7",
    "dyck-path 999 --size 3",
    "binomial 1e30 0.3",
    f"grammar {GRAMMAR} 999",
]


@pytest.mark.parametrize("line", [*DRAWS, "partition 500 --certificate c.json"])
def test_a_drawn_seed_has_256_bits_and_repeats_the_draw(line, run, monkeypatch):
    monkeypatch.setattr("random._urandom", lambda count: b"\xff" * count)
    out, err = run(line)
    assert err == f"seed: {2**256 - 1}\n"
    assert run(f"{line} --seed 2^256-1") == (out, "")


@pytest.mark.parametrize("line", DRAWS)
def test_system_bits_all_come_from_the_system(line, run, monkeypatch):
    """The same 32 bytes come first each time, so a draw that only took a key from them would repeat."""
    outputs, urandom = set(), os.urandom
    for _ in range(2):
        first = [b"\x5a" * 32]
        monkeypatch.setattr(
            os, "urandom", lambda count, first=first: first.pop() if first else urandom(count)
        )
        out, err = run(f"{line} --system-bits" + " --size 9" * ("binomial" in line))
        outputs.add(out)
        assert err == ""
    assert len(outputs) == 2


def test_every_command_with_a_seed_offers_system_bits():
    flags = {
        name: {flag for each in it.params for flag in each.opts}
        for name, it in command_tree(*FAMILIES).commands.items()
    }
    assert [name for name in flags if ("--seed" in flags[name]) != ("--system-bits" in flags[name])] == [
        "verify"
    ]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("partition 9 --seed 0", "leave out one"),
        (f"grammar {GRAMMAR} 9 --seed 1", "leave out one"),
        ("partition 9 --scheduler tcp://127.0.0.1:1", "cannot honour --scheduler"),
        ("partition 9 -o a.parquet/", "cannot honour --system-bits"),
        ("partition 2^70", "needs a seed in place of --system-bits"),
    ],
)
def test_what_needs_a_seed_refuses_system_bits(line, words, run):
    assert words in run(f"{line} --system-bits", 2).err
