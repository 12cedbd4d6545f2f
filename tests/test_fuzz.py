"""A short run of scripts/fuzz."""

import runpy
from pathlib import Path

import pytest

FUZZ = runpy.run_path(str(Path(__file__).parents[1] / "scripts" / "fuzz.py"))


@pytest.mark.parametrize("name", FUZZ["readers"](Path()))
@pytest.mark.slow
def test_a_reader_gives_a_result_or_a_clean_error(name, tmp_path):
    assert list(FUZZ["faults"](*FUZZ["readers"](tmp_path)[name], 100, 0)) == []


def test_the_fuzzer_sees_an_unclean_error():
    assert "ValueError" in next(FUZZ["faults"](int, ["12"], 20, 0))
