"""The command that draws from a family."""

import inspect
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from typing import Any

from exactsample.cli import cluster, plotting, seeds
from exactsample.cli.destination import Destination
from exactsample.records.family import Family
from exactsample.runtime import whole
from exactsample.runtime.progress import ProgressBar
from exactsample.runtime.workers import Workers

PRINTED_UP_TO = 10**6  # beyond this size an object is summarised, unless the whole is asked for

_MOST_AT_A_TIME = 256
_TASKS_PER_WORKER = 4


def draw(family: Family, destination: Destination, size: int | None = None, **keywords: Any) -> int:
    plot = plotting.Plot(keywords.pop("plot", None), destination, family.kind, size)
    if destination.file is not None:
        whole.require_no_folder(destination.file)
    scheduler = keywords.pop("scheduler", None)
    bits = seeds.Bits(keywords.pop("seed", None), keywords.pop("system_bits", False), scheduler)
    samples: Iterable[Any]
    # A bar would be drawn over samples that reach the same terminal, if only through a pipe.
    with cluster.connected(scheduler) as executor, closing(ProgressBar(destination.is_file)) as bar:
        if draws_arrays(family):
            keywords.pop("threads", None)
            drawn = family.sampler(**keywords, rng=bits.source, size=size)
            samples = [drawn] if size is None else drawn
        else:
            if executor:
                keywords["executor"] = executor
            family.sampler(**keywords, rng=bits.source, size=0)  # a bad argument fails before any output
            scale = max(abs(keywords.get(name, 0)) for name in family.scales)
            samples = in_turn(family.sampler, scale, size, bar, rng=bits.source, **keywords)
        bits.show_drawn_seed()
        is_long = family.kind.summary and keywords[family.scales[0]] > PRINTED_UP_TO
        if is_long and destination.is_default:
            destination.format = "summary"
        destination.write_samples(family.kind, plot.watch(samples), size)
    plot.write()
    return 0


def draws_arrays(family: Family) -> bool:
    """Whether a batch is one array, which is drawn at once and with no workers."""
    return "executor" not in inspect.signature(family.sampler).parameters


def in_turn(
    sampler: Callable[..., Any], scale: int, size: int | None, bar: ProgressBar, **keywords: Any
) -> Iterator[Any]:
    """The samples of one batch, a few at a time. `scale` says how large each is."""
    if size is None:
        yield sampler(**keywords, progress=True)
        return
    step = _at_a_time(scale, keywords.get("threads"), keywords.get("executor"))
    if keywords.get("method") == "mix-and-match":
        step = max(size, 1)
    for done in range(0, size, step):
        bar.update("batch", "samples", done, size)
        yield from sampler(**keywords, size=min(step, size - done), progress=size == 1)


def _at_a_time(scale: int, threads: int | None, executor: object) -> int:
    """Many small samples, which share work, or few large ones, which share memory."""
    samples = max(1, min(_MOST_AT_A_TIME, PRINTED_UP_TO // (scale + 1)))
    return samples * (_TASKS_PER_WORKER * Workers(threads, False, executor).slots if executor else 1)
