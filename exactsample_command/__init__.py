"""Starts the installed `exactsample` command. It is no part of the library's interface.

It stands outside the package because any module in there runs only once NumPy and the library are imported,
which is most of a short run. The top of exactsample/__init__.py does the same for `python -m exactsample`.
"""

import _signal  # type: ignore[import-not-found]  # loaded already, whereas `signal` takes milliseconds
import sys


def main() -> int:
    if _signal.getsignal(_signal.SIGINT) is _signal.default_int_handler:
        _signal.signal(_signal.SIGINT, _signal.SIG_DFL)  # there is nothing to tidy up yet
    try:
        from exactsample.cli.main import run_as_process
    except ImportError as error:
        if error.name != "exactsample.kernel":
            raise
        sys.exit(f"exactsample: {error}")
    return run_as_process()
