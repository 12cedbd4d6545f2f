"""The compiled loops (`native`), and the plain-Python twin of their generator (`chacha`)."""

import os
import shlex
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

_NATIVE = "exactsample.kernel.native"


def _explanation(error: ImportError) -> str:
    """Why the kernel did not load, and what to do."""
    folder = Path(__file__).absolute().parent
    package, root = folder.parents[:2]
    builds = sorted(path.name for path in folder.glob("native*.so"))
    if not isinstance(error, ModuleNotFoundError):
        fault = f"cannot be loaded ({error})"
    elif builds:
        fault = (
            f"was built for another Python or machine: there is {', '.join(builds)}, "
            f"and this Python needs native{EXTENSION_SUFFIXES[0]}"
        )
    else:
        fault = "is missing"
    found, pip = f"the compiled kernel of {package} {fault}.", f"{shlex.quote(sys.executable)} -m pip install"
    if not (root / "setup.py").is_file() or not (folder / "native.pyx").is_file():
        return f"{found} Install exactsample again, with `{pip} --force-reinstall` and its source."
    build = f"build the kernel in place: {pip} --editable {shlex.quote(str(root))}"
    if os.path.realpath(root) not in map(os.path.realpath, sys.path[:1]):
        return f"{found} That folder is the source code. Take it off Python's path, or {build}"
    return (
        f"{found} Python was started in the source folder, which hides any copy that `pip install .` made. "
        f"Start it in another folder or as `python -P`, or {build}"
    )


try:
    __import__(_NATIVE)
except ImportError as _error:
    raise ImportError(_explanation(_error), name=_NATIVE) from None
