import ast
import re
from functools import cache
from pathlib import Path

import exactsample as xs
from exactsample.families import FAMILIES, kinds

PACKAGE = Path(xs.__file__).parent

# From the bottom up. A module belongs to the longest entry that begins its name. It may import from that
# entry and from those before it.
LAYERS = """
    errors old_pickles text arguments values runtime pictures kernel formulas arithmetic randomness auditing
    records distributions generator methods sums laws sums.family lemmas
    partitions.partition partitions.numbers partitions.classes partitions.self_similar partitions.counting
    partitions.constrained partitions.stream partitions.sampler partitions.storage partitions.family
    partitions diagrams trees paths labelled automata
    grammars.rules grammars.normal_form grammars.notation grammars.parsing grammars grammars.drawing
    grammars.grammar
    families count conversions files certificates verifier __init__
    cli cli.grammar cli.partition cli.commands cli.main __main__
""".split()  # noqa: SIM905
FAMILY_FOLDERS = {path.parent.name for path in PACKAGE.glob("*/family.py")} - {"records"}
FAMILY_FOLDERS |= {"trees", "grammars"}
MODULES = sorted(PACKAGE.rglob("*.py"))


def name_of(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)


def layer_of(module):
    parts = module.split(".")[1:] or ["__init__"]
    return next(LAYERS.index(name) for k in (2, 1) if (name := ".".join(parts[:k])) in LAYERS)


@cache
def imports_of(path):
    return list(_imports_of(path))


def _imports_of(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def own_imports_of(path):
    return [name for name in imports_of(path) if name.partition(".")[0] == "exactsample"]


def test_imports_point_down():
    upward = [
        (name_of(path), name)
        for path in MODULES
        for name in own_imports_of(path)
        if layer_of(name) > layer_of(name_of(path))
    ]
    assert upward == []


def test_the_command_the_files_and_the_counts_know_families_only_by_their_records():
    general = [*PACKAGE.glob("cli/*.py"), *PACKAGE.glob("files/*.py"), PACKAGE / "count.py"]
    types = {getattr(kind.result, "__name__", "") for kind in kinds()}
    samplers = {family.sampler.__name__ for family in FAMILIES}
    for path in general:
        assert [name for name in own_imports_of(path) if [*name.split("."), ""][1] in FAMILY_FOLDERS] == []
        assert set(re.findall(r"\bxs\.(\w+)", path.read_text())).isdisjoint(types | samplers), path


def test_each_folder_is_small_and_says_where_to_start():
    for folder in {path.parent for path in MODULES}:
        assert len([*folder.glob("*.py"), *folder.glob("*.pyx")]) <= 16, folder
        assert folder == PACKAGE or re.search(r"Start\sat", (folder / "__init__.py").read_text()), folder


def test_the_verifier_shares_nothing_with_the_sampler_but_the_kernels_coins():
    """What it may import does no mathematics, and by the test above imports none."""
    plumbing = ("verifier", "errors", "text", "runtime")
    shared = {
        (path.name, name)
        for path in PACKAGE.glob("verifier/**/*.py")
        for name in imports_of(path)
        if name.startswith("exactsample") and LAYERS[layer_of(name)] not in plumbing
    }
    assert shared == {("compiled.py", "exactsample.kernel.partition_coins.CoinKernel")}


def test_the_sampler_takes_no_bound_from_arb():
    """Or the verifier would check Arb against itself."""
    users = {path.parent.name for path in PACKAGE.rglob("*.py") if "flint.arb" in imports_of(path)}
    assert users == {"verifier"}


def test_the_kernel_has_floating_point_only_where_its_rounding_is_proved():
    files = [path for path in PACKAGE.glob("kernel/**/*") if path.is_file()]
    sources = [path for path in files if path.suffix not in (".so", ".pyc") and path.name[0] != "."]
    assert {path.suffix for path in sources} >= {".c", ".h", ".pxd", ".pyx"}
    found = {path.stem for path in sources if re.search(r"\b(float|double)\b", path.read_text())}
    assert found == {"balls", "envelopes", "variates"}
