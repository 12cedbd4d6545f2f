"""The compiled loops. They decide nothing that their Python twins would not.

Start at `streams`, then `partition_coins`, each with its .pxd first. lanes/ has the vector loops, in C.
"""

import os
import shlex
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

# Each comes after those that it imports, so that an error is about the module itself.
_MODULES = """
    _cython streams partition_coins multiplicity_coins bulk_draws variates derivations count_tables assembly
"""


def _explanation(module: str, error: ImportError) -> str:
    """Why the kernel did not load, and what to do."""
    folder = Path(__file__).absolute().parent
    package, root = folder.parents[:2]
    builds = sorted(path.name for path in folder.glob(f"{module}.*so"))
    if not isinstance(error, ModuleNotFoundError):
        fault = f"cannot be loaded ({error})"
    elif builds:
        fault = (
            f"was built for another Python or machine: there is {', '.join(builds)}, "
            f"and this Python needs {module}{EXTENSION_SUFFIXES[0]}"
        )
    else:
        fault = "is missing"
    found, pip = f"the compiled kernel of {package} {fault}.", f"{shlex.quote(sys.executable)} -m pip install"
    if not (root / "setup.py").is_file() or not (folder / "streams.pyx").is_file():
        return f"{found} Install exactsample again, with `{pip} --force-reinstall` and its source."
    build = f"build the kernel in place: {pip} --editable {shlex.quote(str(root))}"
    if os.path.realpath(root) not in map(os.path.realpath, sys.path[:1]):
        return f"{found} That folder is the source code. Take it off Python's path, or {build}"
    return (
        f"{found} Python was started in the source folder, which hides any copy that `pip install .` made. "
        f"Start it in another folder or as `python -P`, or {build}"
    )


for _module in _MODULES.split():
    try:
        __import__(f"{__name__}.{_module}")
    except ImportError as _error:
        raise ImportError(_explanation(_module, _error), name=__name__) from None
