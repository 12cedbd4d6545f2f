"""The shared keywords are written once, yet `help`, workers and type checkers see each sampler whole."""

import inspect
import pydoc
import runpy
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from pickle import dumps, loads

import numpy as np
import pytest

import exactsample as xs

ROOT = Path(__file__).parents[1]
PROGRAM = """
from typing import assert_type
import exactsample as xs

assert_type(xs.motzkin_path(5, height=1, rng=1, threads=2), xs.Path)
assert_type(xs.partition(5, odd=True, size=3), list[xs.Partition])
assert_type(xs.binomial(5, "1/3"), int)
assert_type(xs.binomial([5, 6], "1/3").ndim, int)
assert_type(xs.divide_and_conquer(lambda rng: 1, lambda a: True, lambda a, rng: "b", size=2), list[str])
assert_type(xs.Grammar("").sample(5, trees=True, rng=1), xs.ParseTree)
assert_type(xs.count.partition(5, parts=2), int)
xs.dyck_path(5, height=1)  # type: ignore[call-overload]
xs.dyck_path(5, threads="two")  # type: ignore[call-overload]
xs.plane_partition(5, method="auto")  # type: ignore[call-overload]
xs.count.dyck_path(5, size=2)  # type: ignore[call-arg]
"""


def test_help_shows_the_real_keywords():
    shared = ["rng", "size", "threads", "progress", "executor"]
    assert list(inspect.signature(xs.motzkin_path).parameters) == ["n", "height", "method", *shared]
    assert list(inspect.signature(xs.Grammar("S -> 'a'").sample).parameters)[-6:] == ["method", *shared]
    text = pydoc.plain(pydoc.render_doc(xs.core))
    assert [part for part in ("core(", "progress: bool = False", "k-cores") if part not in text] == []


def test_a_wrong_keyword_is_named():
    with pytest.raises(TypeError, match=r"dyck_path\(\) got an unexpected keyword argument 'height'"):
        xs.dyck_path(5, height=1)


class Pickling(ThreadPoolExecutor):
    def submit(self, *call):
        return super().submit(*loads(dumps(call)))


@pytest.mark.parametrize(
    "lazy", [lambda items: (each for each in items), lambda items: dict(enumerate(items)).values()]
)
def test_workers_get_arguments_that_cannot_be_pickled_or_read_twice(lazy):
    laws, grammar = [xs.laws.Poisson([1, 2]), xs.laws.Geometric(3)], xs.Grammar("S -> 'a' S | 'b' S |")
    for draw in (
        lambda **shared: xs.partition(30, allowed=lazy([2, 3, 7]), **shared),
        lambda **shared: np.array(xs.conditioned_sum(lazy(laws), 9, **shared)).tolist(),
        lambda **shared: grammar.sample(4, forbidden=lazy([]), **shared),
    ):
        with Pickling(2) as executor:
            assert draw(rng=1, size=5, executor=executor) == draw(rng=1, size=5)


def test_the_stubs_are_current():
    for path, text in runpy.run_path(str(ROOT / "scripts" / "write_stubs.py"))["STUBS"].items():
        assert path.read_text() == text(), "run scripts/write-stubs"


@pytest.mark.slow
def test_mypy_sees_results_and_wrong_keywords(tmp_path):
    """An `ignore` that is not needed is an error too."""
    (program := tmp_path / "program.py").write_text(PROGRAM)
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", program]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
