"""Runs scripts/prove-bounds, which also refutes each claim once its margin is trimmed."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[2] / "scripts" / "bounds"
CLAIMS = {
    path.stem: len(re.findall(r"(?m)^@claim\(", path.read_text())) for path in sorted(SCRIPT.glob("*.py"))
}


@pytest.mark.slow
@pytest.mark.parametrize("module", [module for module, count in CLAIMS.items() if count])
def test_the_bounds_are_proved(module):
    run = subprocess.run([sys.executable, SCRIPT, module], capture_output=True, text=True)
    assert (run.returncode, run.stdout.count(": proved")) == (0, CLAIMS[module]), run.stdout + run.stderr
