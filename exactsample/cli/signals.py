"""How a command ends when it is told to."""

import signal
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any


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
