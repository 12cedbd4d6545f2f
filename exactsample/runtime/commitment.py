"""Marks the part of a draw that must not be refused.

A refusal that depends on the bits drawn leaves a biased sample of the outcomes to whoever tries again. So a
sampler makes its checks first, from its arguments, and is then committed while it builds what its bits call
for.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_COMMITTED = ContextVar("committed", default=False)


@contextmanager
def committed() -> Iterator[None]:
    """Within it, `require_memory` and `require_time` refuse nothing. It also serves as a decorator."""
    token = _COMMITTED.set(True)
    try:
        yield
    finally:
        _COMMITTED.reset(token)


def is_committed() -> bool:
    return _COMMITTED.get()
