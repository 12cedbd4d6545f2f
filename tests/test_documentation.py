"""Every example in the docstrings, the README and the docs runs, and every name and link in them exists."""

import ast
import doctest
import importlib
import pkgutil
import re
import shlex
from pathlib import Path

import pytest

import exactsample as xs
from exactsample.cli.main import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("proofs/*.md"))]
MODULES = [
    importlib.import_module(found.name) for found in pkgutil.walk_packages(xs.__path__, "exactsample.")
]


@pytest.fixture
def elsewhere(tmp_path, monkeypatch):
    """Examples write files, and read those under docs/."""
    (tmp_path / "docs").symlink_to(ROOT / "docs")
    monkeypatch.chdir(tmp_path)


def pages_with(mark):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if mark in page.read_text()], ids=lambda page: page.name
    )


def test_docstrings():
    """They are read from the source, as doctest passes over whatever has another module's name."""
    runner, prompts = doctest.DocTestRunner(), 0
    for module in [xs, *MODULES]:
        if module.__file__.endswith(".py") and ">>> " in (source := Path(module.__file__).read_text()):
            prompts += source.count(">>> ")
            for node in ast.walk(ast.parse(source)):
                if isinstance(node, ast.Constant) and ">>> " in str(node.value):
                    names = vars(module) | {"xs": xs, "count": xs.count}
                    place = module.__name__, module.__file__, node.lineno - 1
                    runner.run(doctest.DocTestParser().get_doctest(node.value, names, *place))
    assert (runner.failures, runner.tries) == (0, prompts)
    assert prompts > 0


@pages_with(">>>")
def test_python_examples(page, elsewhere):
    result = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert result.failed == 0 < result.attempted


@pages_with("$ exactsample")
def test_command_examples(page, capsys, elsewhere):
    blocks = "".join(re.findall(r"```console\n(.*?)```", page.read_text(), re.DOTALL))
    examples = re.findall(r"^\$ exactsample (.*)\n((?:[^$].*\n)*)", blocks, re.MULTILINE)
    assert len(examples) == page.read_text().count("$ exactsample")
    for line, output in examples:
        assert (main(shlex.split(line)), capsys.readouterr().out) == (0, output), line


def test_links_and_named_tests_exist():
    tests = "".join(path.read_text() for path in ROOT.glob("tests/**/*.py"))
    for page in PAGES:
        text = page.read_text()
        assert [link for link in re.findall(r"\]\(([^)#]+)", text) if not (page.parent / link).exists()] == []
        assert [name for name in re.findall(r"`(test_\w+)`", text) if f"def {name}(" not in tests] == []


def test_the_source_files_that_are_named_exist():
    files = [
        "/" + path.relative_to(ROOT).as_posix()
        for folder in ("exactsample", "tests")
        for path in (ROOT / folder).rglob("*.*")
    ]
    for page in PAGES:
        named = re.findall(r"`([\w/]+\.(?:pyx?|pyi|px[di]|h))`", page.read_text())
        assert [name for name in named if not any(file.endswith(f"/{name}") for file in files)] == [], page


def test_every_public_name_is_documented():
    manual = "".join(page.read_text() for page in ROOT.glob("docs/*.md"))
    assert [name for name in xs.__all__ if f"`{name}" not in manual] == []
    manual = (ROOT / "docs" / "lemmas.md").read_text()
    assert [name for name in xs.lemmas.__all__ if f"`{name}" not in manual] == []


@pytest.mark.parametrize(
    "name", ["exactsample", "exactsample.count", "exactsample.laws", "exactsample.lemmas"]
)
def test_nothing_else_is_offered(name):
    module, manual = (
        importlib.import_module(name),
        "".join(page.read_text() for page in ROOT.glob("docs/*.md")),
    )
    assert dir(module) == sorted(module.__all__)
    classes = [each for each in map(vars(module).get, module.__all__) if isinstance(each, type)]
    members = {member for each in classes if not issubclass(each, Exception) for member in dir(each)}
    assert [each for each in members if each[0] != "_" and not re.search(rf"[`.]{each}\b", manual)] == []
