"""One-line biases of the partition sampler, each of which `verify`, `audit` or a named test must catch."""

import inspect
import runpy
import textwrap
from functools import cache, partial
from pathlib import Path

import pytest

import exactsample as xs
from exactsample.cli.main import main
from exactsample.partitions import numbers
from exactsample.partitions.self_similar import (
    coins,
    keyed_partition,
    keyed_proposal,
    levels,
    merging,
    proposal,
)
from exactsample.randomness.chooser import BitChooser

CACHES = (levels.peak_exponent, proposal.roots_of_two, keyed_proposal._kernel)


def verify(n):
    """The certificate is written without complaint, so only the verifier can object."""

    def objects():
        assert main(["partition", str(n), "--seed", "1", "--certificate", "c.json"]) == 0
        xs.save(xs.partition(n, rng=1), "a.npz")
        return main(["verify", "c.json", "a.npz", "--full", "--blocks", "0"]) != 0

    return objects


def audit(arguments):
    def objects():
        status = main(["audit", "partition", *arguments.split()])
        assert status in (0, 1)
        return status == 1

    return objects


def named(file, test, *arguments):
    def objects():
        try:
            runpy.run_path(str(Path(__file__).parent / file))[test](*arguments)
        except AssertionError:
            return True
        return False

    return objects


VERIFY, VERIFY_BLOCKS = verify(10**6), verify(3 * 10**8)
AUDIT, AUDIT_TABLE = audit("6 --method self-similar"), audit("6")
of_chooser = partial(named, "randomness/test_chooser.py")

MUTANTS = {
    "a peak too low": (levels.peak_exponent, "bracket()[1])", "bracket()[1] - 2 * half_life)", VERIFY),
    "a peak rounded down": (levels.peak_exponent, "bracket()[1]", "bracket()[0]", VERIFY),
    "a peak without j = 0": (levels.peak_exponent, "max(0, half_life - 2)", "-2", AUDIT),
    "p of the next number": (levels.acceptance, "remainder // 2", "remainder // 2 + 1", AUDIT),
    "the series at the next number": (levels.acceptance, "number(half,", "number(half + 1,", VERIFY),
    "no factor for an odd remainder": (levels.acceptance, "(-remainder -", "(-2 * half -", AUDIT),
    "an exact hit is rejected": (levels._accept, "remainder < 0", "remainder <= 0", AUDIT),
    "the odd unit is lost": (levels.descend, "bool(is_odd)", "False", VERIFY),
    "a coin for the next index": (
        coins.head_probability,
        "two_to_the(index,",
        "two_to_the(index + 1,",
        AUDIT,
    ),
    "no coin for n itself": (coins.toss_block, "stop = n + 1 if", "stop = n if", AUDIT),
    "the kernel's roots to 11 bits": (
        proposal.roots_of_two,
        "d(lo >> 97)",
        "d(lo >> 117 << 20)",
        VERIFY_BLOCKS,
    ),
    "the rest has too few copies": (keyed_partition.Recipe.of, "count << len(levels)", "count", VERIFY),
    "the levels are added upside down": (
        merging.add_layers,
        "LayerSum(layers)",
        "LayerSum(layers[::-1])",
        VERIFY,
    ),
    "the last rank is never drawn": (
        numbers.sample_from_table,
        "count(n))",
        "count(n) - 1 or 1)",
        AUDIT_TABLE,
    ),
    "a modulo in place of rejection": (
        BitChooser.below,
        "value, span = value - bound, span - bound",
        "return value % bound",
        of_chooser("test_below_on_all_bit_strings", 5),
    ),
    "a tie continues the descent": (
        BitChooser.first_head,
        "< last:",
        "<= last:",
        of_chooser("test_first_head_on_all_bit_strings_and_as_the_audit_states_it", 1, 2),
    ),
    "a tied coin is a tail": (
        BitChooser.coin_row,
        "while prefix == target:",
        "while False:",
        of_chooser("test_coins_of_a_row_use_separate_digits"),
    ),
}


@pytest.fixture(autouse=True)
def afresh(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    forget()


def forget():
    for each in CACHES:
        each.cache_clear()


def mutate(function, old, new, monkeypatch):
    """Change the function's code in place, so that every module that imported it has the mutant."""
    function = inspect.unwrap(getattr(function, "__func__", function))
    source = textwrap.dedent(inspect.getsource(function))
    assert source.count(old) == 1
    module = compile(source.replace(old, new), "<mutant>", "exec")
    (code,) = (each for each in module.co_consts if inspect.iscode(each))
    monkeypatch.setattr(function, "__code__", code)
    forget()


@cache
def objects_to_the_true_sampler(objects):
    return objects()


@pytest.mark.parametrize(("function", "old", "new", "objects"), MUTANTS.values(), ids=MUTANTS)
def test_the_mutant_is_caught(function, old, new, objects, monkeypatch):
    assert not objects_to_the_true_sampler(objects)
    mutate(function, old, new, monkeypatch)
    assert objects()
