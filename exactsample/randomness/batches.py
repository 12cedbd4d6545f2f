"""The keywords that the samplers of objects share: `rng`, `size`, `threads`, `progress` and `executor`.

Each sample of a batch takes a 256-bit key from a pseudo-random source, and is drawn from the stream of that
key. So any worker can draw any sample, and two batches in a row from one Source equal one longer batch.
"""

import inspect
import io
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor
from functools import lru_cache, partial, wraps
from itertools import cycle
from typing import Any, TypeAlias, TypedDict, TypeVar

import numpy as np

from exactsample import arguments
from exactsample.errors import ArgumentValueError
from exactsample.kernel.streams import CHUNK_BYTES, BitStream
from exactsample.randomness.chooser import KEY_BYTES, BitChooser, Chooser, spans
from exactsample.randomness.sources import Rng, chooser_of, source_of
from exactsample.runtime.memory import require_memory
from exactsample.runtime.progress import SILENT, ProgressBar
from exactsample.runtime.workers import Workers
from exactsample.text import brief
from exactsample.values import ArrayValue

Sample = TypeVar("Sample")
Drawn: TypeAlias = Sample | list[Sample]

_SMALL = 10**4
_TASK_BYTES = 2**26
_SENT_WHOLE = (str, bytes, tuple, range, set, frozenset, Mapping, np.ndarray, ArrayValue)


class Options(TypedDict, total=False):
    """The shared keywords but `size`, for overloads."""

    rng: Rng
    threads: int | None
    progress: bool
    executor: Executor | None


class Batch:
    """What one call of a sampler was asked for."""

    again: Callable[..., Any] | None = None  # with an executor: the call, for a worker to repeat

    def __init__(self, keywords: dict[str, Any]) -> None:
        self.keywords, self.chooser, self.size = keywords, chooser_of(keywords["rng"]), keywords["size"]
        self.workers = Workers(keywords["threads"], keywords["progress"], keywords["executor"])

    def run(
        self, draw: Callable[[Chooser], Sample], what: str, bytes_each: int, *, here: bool = False
    ) -> Drawn[Sample]:
        """One draw, or a list of `size`. `what` names them in the plural. `here` keeps them from workers."""
        count = batch_length(self.size, what, bytes_each)
        with self.workers:
            if self.size is None:
                return draw(self.chooser)
            if self.again is not None and not here:
                return self.spread(count, bytes_each, self.again)
            return list(map(draw, apart(self.chooser, count, self.workers.bar)))

    def spread(self, count: int, bytes_each: int, again: Callable[..., Any]) -> list[Any]:
        """The samples, drawn by the executor. Each task prepares its own tables, so there are few tasks."""
        chooser = replayable(self.chooser, "workers draw their samples", "leave out executor")
        step = max(1, min(-(-count // (4 * self.workers.slots)), _TASK_BYTES // max(bytes_each, 1)))
        lengths = (span.stop - span.start for span in spans(count, step))
        keys = [chooser.stream.take_bytes(KEY_BYTES * length) for length in lengths]
        samples: list[Any] = []
        for drawn, bits in self.workers.in_order(partial(_draw_from_keys, again), keys, "samples"):
            samples += drawn
            chooser.count_keyed_bits(bits)
        return samples


def sampler(body: Callable[..., Sample]) -> Callable[..., Sample]:
    """Makes a function of `batch: Batch` into one of the shared keywords. scripts/write-stubs types it."""

    def call(
        *args: Any,
        rng: Rng = None,
        size: int | None = None,
        threads: int | None = None,
        progress: bool = False,
        executor: Executor | None = None,
        **own: Any,
    ) -> Sample:
        keywords = {"rng": rng, "size": size, "threads": threads, "progress": progress, "executor": executor}
        batch = Batch(keywords)
        if executor is not None:
            args = tuple(map(_repeatable, args, cycle(signature.parameters)))
            own = {name: _repeatable(value, name) for name, value in own.items()}
            batch.again = partial(call, *args, **own)
        return body(*args, batch=batch, **own)

    signature, shared = inspect.signature(body), [*inspect.signature(call).parameters.values()][1:-1]
    parameters = [each for each in signature.parameters.values() if each.name != "batch"] + shared
    vars(call)["__signature__"] = signature.replace(parameters=parameters)
    return wraps(body)(call)


def _repeatable(argument: object, name: str) -> object:
    """Each task reads the arguments again, from a pickle, so iterators, views and the like become lists."""
    if isinstance(argument, Iterable) and not isinstance(argument, _SENT_WHOLE):
        return arguments.listed(argument, name)
    return argument


def _draw_from_keys(again: Callable[..., Any], keys: bytes) -> tuple[list[Any], int]:
    chooser = BitChooser(BitStream.fetching(partial(io.BytesIO(keys).read, CHUNK_BYTES)), may_key=True)
    return again(rng=source_of(chooser), size=len(keys) // KEY_BYTES, threads=1), chooser.other_bits


def apart(chooser: Chooser, count: int, bar: ProgressBar = SILENT) -> Iterator[Chooser]:
    """What each sample of a batch is drawn from. Each must be done with before the next is taken."""
    for done in range(count):
        if count > 1:
            bar.update("batch", "samples", done, count)
        if isinstance(chooser, BitChooser) and (key := chooser.fresh_key()):
            yield (own := BitChooser(BitStream.keyed(key), may_key=True))
            chooser.count_keyed_bits(own.stream.bits_read + own.other_bits)
        else:
            yield chooser


def draw_apart(draw: Callable[[Chooser], Sample], chooser: Chooser) -> Sample:
    """The next sample of a batch that has no set size."""
    (sample,) = map(draw, apart(chooser, 1))
    return sample


def replayable(chooser: Chooser, need: str, way_out: str) -> BitChooser:
    if not isinstance(chooser, BitChooser) or not chooser.may_key:
        raise ArgumentValueError(
            f"{need} from keys, and this rng cannot be replayed, as it supplies every bit itself; pass a "
            f"seed or a NumPy generator, or {way_out}"
        )
    return chooser


def batch_length(size: int | None, what: str, bytes_each: int) -> int:
    """How many to draw, if there is room for them."""
    count = 1 if size is None else arguments.integer(size, "size", 0)
    if count > 1:
        way_out = "lower size, or draw them a few at a time from one Source"
        require_memory(count * bytes_each, f"a list of {brief(count)} {what}", way_out)
    return count


def cached_when_small(prepare: Callable[[int, int], Sample]) -> Callable[[int, int], Sample]:
    """Keeps the last few samplers for a small first argument, where preparing one is most of the work."""
    cached = lru_cache(maxsize=16)(prepare)
    return wraps(prepare)(lambda n, other: (cached if n <= _SMALL else prepare)(n, other))
