"""Frees, in a forked child, locks that the parent's other threads held. See also kernel/streams.pyx."""

import os
import sys
import time
from functools import cached_property, lru_cache
from threading import RLock, get_ident
from types import FrameType

_IMPORT_PATIENCE_SECONDS = 10  # bounded, as the import may be waiting for the thread that forks
_POLL_SECONDS = 0.001

# For a change of a few statements that waits for nothing. Write `forks.brief_lock`, as a child has a new one.
brief_lock = RLock()


def _let_imports_end() -> None:
    """Large modules are imported when first needed. A child would find one locked for ever, and half made."""
    deadline = time.monotonic() + _IMPORT_PATIENCE_SECONDS
    while time.monotonic() < deadline and any(
        _imports_for_us(frame) for thread, frame in sys._current_frames().items() if thread != get_ident()
    ):
        time.sleep(_POLL_SECONDS)


def _imports_for_us(frame: FrameType | None) -> bool:
    """Whether a thread is in an import that this package called for, perhaps through another."""
    is_importing = False
    while frame is not None:
        if is_importing and str(frame.f_globals.get("__name__")).startswith("exactsample."):
            return True
        is_importing |= frame.f_code.co_filename == "<frozen importlib._bootstrap>"
        frame = frame.f_back
    return False


def _locking_properties() -> list[object]:
    """In Python 3.11, a `cached_property` is computed under one lock that all instances share."""
    return _cached_properties(len(sys.modules)) if sys.version_info < (3, 12) else []


@lru_cache(maxsize=1)  # the search takes milliseconds, so it is repeated only after an import
def _cached_properties(module_count: int) -> list[object]:
    modules = [each for name, each in sys.modules.copy().items() if each and name.startswith("exactsample.")]
    classes = {each for module in modules for each in vars(module).copy().values() if isinstance(each, type)}
    members = (member for each in classes for member in vars(each).copy().values())
    return [member for member in members if type(member) is cached_property]


def _before_fork() -> None:
    _let_imports_end()
    _locking_properties()  # found once here, and not again in each child


def _renew_locks() -> None:
    global brief_lock
    brief_lock = RLock()
    for each in _locking_properties():
        vars(each)["lock"] = RLock()


os.register_at_fork(before=_before_fork, after_in_child=_renew_locks)
