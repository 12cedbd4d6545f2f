"""How a process begins and ends: Ctrl-C outside the job, and a kernel that does not load."""

import os
import shutil
import signal
import subprocess
import sys
import tomllib
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
MODULE, FUNCTION = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["scripts"][
    "exactsample"
].split(":")
SCRIPT = ["-c", f"import sys; from {MODULE} import {FUNCTION}; sys.exit({FUNCTION}())"]
AS_MODULE = ["-P", "-m", "exactsample"]
QUIET_ENDS = (130, -signal.SIGINT)

HOOKS = """
import atexit, signal, sys, time

def interrupt():
    signal.raise_signal(signal.SIGINT)

def on_import(name, action):
    sys.addaudithook(lambda event, details: event == "import" and details[0] == name and action())

def as_another_error():
    try:
        interrupt()
    except KeyboardInterrupt:
        raise RuntimeError("initialization failed") from None

def in_a_finalizer():
    type("Doomed", (), {"__del__": lambda _: interrupt()})()
    for _ in range(6000):
        time.sleep(0.01)
    print("the interrupt was lost", file=sys.stderr)
"""


@pytest.fixture
def python(tmp_path):
    def python(*words, hook="", path=ROOT, **options):
        (tmp_path / "hooks").mkdir(exist_ok=True)
        (tmp_path / "hooks/sitecustomize.py").write_text(HOOKS + hook)
        environment = os.environ | {"PYTHONPATH": f"{tmp_path}/hooks{os.pathsep}{path}"}
        command = [sys.executable, *words]
        return subprocess.run(
            command, capture_output=True, text=True, env=environment, cwd=tmp_path, **options
        )

    return python


@pytest.mark.parametrize("module", ["exactsample.errors", "numpy"])
@pytest.mark.parametrize("entry", [SCRIPT, AS_MODULE, ["-Pmexactsample"], ["-m", "exactsample.__main__"]])
def test_ctrl_c_during_start_up_is_quiet(python, entry, module):
    ended = python(*entry, "count", "partition", "5", hook=f"on_import({module!r}, interrupt)")
    assert (ended.stdout, ended.stderr) == ("", "")
    assert ended.returncode in QUIET_ENDS


@pytest.mark.parametrize("entry", [SCRIPT, AS_MODULE])
def test_ctrl_c_at_exit_is_quiet(python, entry):
    ended = python(*entry, "count", "partition", "5", hook="atexit.register(interrupt)")
    assert (ended.stdout, ended.stderr) == ("7\n", "")
    assert ended.returncode in QUIET_ENDS


@pytest.mark.parametrize("how", ["as_another_error", "in_a_finalizer"])
def test_ctrl_c_during_a_late_import_is_quiet(python, how):
    ended = python(*SCRIPT, "prove", "x^2 >= 0", hook=f"on_import('sympy', {how})")
    assert (ended.returncode, ended.stdout, ended.stderr.strip()) == (130, "", "")


@pytest.mark.parametrize("entry", [SCRIPT, AS_MODULE])
def test_an_ignored_interrupt_stays_ignored(python, entry):
    ended = python(
        *entry,
        *["count", "partition", "5"],
        hook="on_import('numpy', interrupt); atexit.register(interrupt)",
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_IGN),
    )
    assert (ended.returncode, ended.stdout, ended.stderr) == (0, "7\n", "")


@pytest.mark.parametrize("entry", [["-m", "mine", "-m", "exactsample"], ["exactsample"]])
def test_a_program_that_imports_the_library_keeps_its_signals(python, entry, tmp_path):
    program = "import exactsample.cli.main, signal; print(signal.getsignal(2) is signal.default_int_handler)"
    (tmp_path / "mine").mkdir()
    for name, text in {"mine/__init__.py": program, "mine/__main__.py": "", "exactsample": program}.items():
        (tmp_path / name).write_text(text)
    assert python(*entry).stdout == "True\n"


@pytest.fixture
def clone(tmp_path):
    """As much of an unbuilt clone as runs before the kernel is loaded."""
    (tmp_path / "exactsample/kernel").mkdir(parents=True)
    for name in ["__init__.py", "__main__.py", "kernel/__init__.py", "kernel/streams.pyx"]:
        shutil.copy(ROOT / "exactsample" / name, tmp_path / "exactsample" / name)
    for each in (ROOT / "exactsample").iterdir():
        if each.name != "__pycache__" and not (tmp_path / "exactsample" / each.name).exists():
            (tmp_path / "exactsample" / each.name).symlink_to(each)
    (tmp_path / "setup.py").touch()
    return tmp_path


def test_an_import_in_an_unbuilt_clone_says_what_to_do(python, clone):
    last = python("-c", "import exactsample").stderr.splitlines()[-1]
    assert last.startswith(f"ImportError: the compiled kernel of {clone}/exactsample is missing.")
    assert "Start it in another folder" in last
    assert last.endswith(f"-m pip install --editable {clone}")


@pytest.mark.parametrize("entry", [SCRIPT, ["-m", "exactsample"]])
@pytest.mark.parametrize(
    ("build", "fault"),
    [
        (f"unrelated{EXTENSION_SUFFIXES[0]}", "is missing"),
        ("_cython.cpython-39-x86_64-linux-gnu.so", "another Python or machine: there is _cython.cpython-39"),
        (f"_cython{EXTENSION_SUFFIXES[0]}", "cannot be loaded"),
    ],
)
def test_the_command_explains_its_kernel_in_one_line(python, clone, entry, build, fault):
    (clone / "exactsample/kernel" / build).write_text("not a library")
    ended = python(*entry, "partition", "5")
    assert (ended.returncode, ended.stderr.count("\n")) == (1, 1)
    assert ended.stderr.startswith("exactsample: the compiled kernel")
    assert fault in ended.stderr


@pytest.mark.parametrize("absent", sorted(path.stem for path in ROOT.glob("exactsample/kernel/*.pyx")))
def test_a_kernel_that_lacks_one_module_is_missing(python, clone, absent):
    for build in ROOT.glob("exactsample/kernel/*.so"):
        if not build.name.startswith(f"{absent}."):
            (clone / "exactsample/kernel" / build.name).symlink_to(build)
    assert "is missing" in python("-m", "exactsample").stderr


def test_the_advice_fits_the_place(python, clone):
    assert "Take it off Python's path" in python(*AS_MODULE, path=clone).stderr
    (clone / "setup.py").unlink()
    assert "Install exactsample again" in python(*AS_MODULE, path=clone).stderr
