"""Lets a sampler name the route that it takes, so that an audit can say what it covered."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field


@dataclass
class Observed:
    stages: dict[str, None] = field(default_factory=dict)  # in the order in which they first ran
    primitives: set[str] = field(default_factory=set)  # as the enumerator calls them


_OBSERVED: ContextVar[Observed | None] = ContextVar("observed", default=None)


def note_route(stage: str) -> None:
    """Name a stage, in words for users. Call it where the stage draws: a plan may be cached, or unused."""
    if (observed := _OBSERVED.get()) is not None:
        observed.stages[stage] = None


def note_primitives(primitives: Iterable[str]) -> None:
    if (observed := _OBSERVED.get()) is not None:
        observed.primitives.update(primitives)


@contextmanager
def observing() -> Iterator[Observed]:
    """Collect what is noted within."""
    token = _OBSERVED.set(observed := Observed())
    try:
        yield observed
    finally:
        _OBSERVED.reset(token)
