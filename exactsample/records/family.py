"""All that the rest of the package knows of a family."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from exactsample.records.command_line import Argument, N
from exactsample.records.plain_kinds import NUMBER
from exactsample.records.sample_kind import SampleKind


def at_sizes(*sizes: int, **others: object) -> list[dict[str, Any]]:
    return [{"n": n, **others} for n in sizes]


@dataclass(frozen=True, eq=False)
class Family:
    """From this come its three commands, its place in `count`, its files and its conformance tests."""

    sampler: Callable[..., Any]
    noun: str  # completes "Draw ..."
    small_cases: list[dict[str, Any]]  # keywords for which an audit is quick, the least sizes among them
    arguments: tuple[Argument, ...] = (N,)
    kind: SampleKind = NUMBER
    count: Callable[..., int] | None = None  # if the law is uniform. It has the sampler's own arguments
    plural: str = ""  # completes "Count ..."
    methods: tuple[str, ...] = ()
    scales: tuple[str, ...] = ("n",)  # the argument that gives the size, and others that lengthen a sample
    remark: str = ""  # on the arguments, for the help
    other_routes: str = ""  # when other code runs than an audit of small arguments is likely to have run
    methods_differ: bool = True

    def __post_init__(self) -> None:
        if self.count:  # it takes the name under which it is offered, and pickled
            self.count.__name__ = self.count.__qualname__ = self.sampler.__name__
            self.count.__module__ = "exactsample.count"

    @property
    def command(self) -> str:
        return self.sampler.__name__.replace("_", "-")
