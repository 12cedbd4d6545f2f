import ast
import re
from pathlib import Path

import pytest

import exactsample as xs

PACKAGE = Path(xs.__file__).parent

# From the bottom up. A module may import from its own entry and from those before it.
LAYERS = [
    "errors",
    "text",
    "arguments",
    "values",
    "runtime",
    "pictures",
    "kernel",
    "formulas",
    "arithmetic",
    "randomness",
    "auditing",
    "distributions",
    "methods",
    "sums",
    "laws",
    "lemmas",
    "partitions",
    "paths",
    "labelled",
    "grammars",
    "count",
    "conversions",
    "files",
    "certificates",
    "verifier",
    "__init__",
    "cli",
    "__main__",
]


def layer_of(module):
    return LAYERS.index([*module.split("."), "__init__"][1])


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize(
    "path", sorted(PACKAGE.rglob("*.py")), ids=lambda path: str(path.relative_to(PACKAGE))
)
def test_imports_point_down(path):
    own = LAYERS.index(path.relative_to(PACKAGE).parts[0].removesuffix(".py"))
    assert [
        name for name in imports_of(path) if name.startswith("exactsample") and layer_of(name) > own
    ] == []


def test_the_verifier_shares_nothing_with_the_sampler_but_the_kernels_coins():
    """What it may import does no mathematics, and by the test above imports none."""
    plumbing = ("verifier", "errors", "text", "runtime")
    shared = {
        (path.name, name)
        for path in PACKAGE.glob("verifier/**/*.py")
        for name in imports_of(path)
        if name.startswith("exactsample") and LAYERS[layer_of(name)] not in plumbing
    }
    assert shared == {("compiled.py", "exactsample.kernel.native.CoinKernel")}


def test_the_sampler_takes_no_bound_from_arb():
    """Or the verifier would check Arb against itself."""
    users = {path.parent.name for path in PACKAGE.rglob("*.py") if "flint.arb" in imports_of(path)}
    assert users == {"verifier"}


def test_the_kernel_has_no_floating_point():
    sources = [
        path for pattern in ("*.c", "*.h", "*.pxi", "*.pyx") for path in PACKAGE.glob(f"kernel/{pattern}")
    ]
    assert len(sources) > 5
    assert [path.name for path in sources if re.search(r"\b(float|double)\b", path.read_text())] == []
