"""How a command ends when it is told to."""

import _thread
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from threading import Timer
from typing import Any

INTERRUPTED = 128 + signal.SIGINT.value

_RETRY_SECONDS = 0.01


def run_until_interrupted(command: Callable[[], int]) -> int:
    """The status of a command that Ctrl-C unwinds quietly, wherever the KeyboardInterrupt is raised.

    An import may turn it into another error, and Python prints and drops one that is raised in a finalizer.
    """
    was_interrupted, report = False, sys.unraisablehook

    def interrupt(*_: object) -> None:
        nonlocal was_interrupted
        was_interrupted = True
        raise KeyboardInterrupt

    def interrupt_again(dropped: "sys.UnraisableHookArgs") -> None:
        if dropped.exc_type is KeyboardInterrupt:
            Timer(_RETRY_SECONDS, _thread.interrupt_main).start()  # raised here, it would be dropped too
        else:
            report(dropped)

    sys.unraisablehook = interrupt_again
    try:
        with _handling([signal.SIGINT], interrupt):
            status = command()
    except (KeyboardInterrupt, Exception):
        if not was_interrupted:
            raise
    finally:
        sys.unraisablehook = report
    return INTERRUPTED if was_interrupted else status


def interrupt_at_once() -> AbstractContextManager[None]:
    """Let Ctrl-C end the process itself: Python cannot hear it during one long call of MPFR."""
    return _handling([signal.SIGINT], signal.SIG_DFL)


def unwind_when_terminated() -> AbstractContextManager[None]:
    """Let `finally` blocks run when the process is terminated or its terminal is closed."""
    return _handling([signal.SIGTERM, signal.SIGHUP], lambda number, _: sys.exit(128 + number))


@contextmanager
def _handling(numbers: list[signal.Signals], handler: Any) -> Iterator[None]:
    heeded = [number for number in numbers if signal.getsignal(number) != signal.SIG_IGN]  # as under nohup
    before = {number: signal.signal(number, handler) for number in heeded}
    try:
        yield
    finally:
        for number, old in before.items():
            signal.signal(number, old)
