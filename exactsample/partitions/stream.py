"""Partitions that are larger than memory."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import accumulate
from typing import Any, NamedTuple, TypeVar, final

import gmpy2
import numpy as np

from exactsample import arguments
from exactsample.errors import ArgumentTypeError, LimitError
from exactsample.partitions.constrained.routes import bytes_needed
from exactsample.partitions.numbers import TABLE_LIMIT
from exactsample.partitions.partition import Partition, from_arrays
from exactsample.partitions.self_similar.coins import CoinLayout
from exactsample.partitions.self_similar.keyed_partition import PIECE_BLOCKS, Piece, Recipe
from exactsample.partitions.self_similar.keyed_proposal import Keyed, tasks
from exactsample.partitions.self_similar.levels import descend
from exactsample.pictures import young
from exactsample.pictures.drawable import Drawable
from exactsample.pictures.scene import Scene
from exactsample.randomness.batches import Batch, Drawn, replayable, sampler
from exactsample.randomness.chooser import KEY_BYTES, BitChooser, Chooser
from exactsample.runtime.effort import duration, require_time
from exactsample.runtime.memory import require_memory
from exactsample.runtime.public import PICKLE_VERSION
from exactsample.runtime.workers import Workers
from exactsample.text import brief

Result = TypeVar("Result")

MAX_STREAMED = 2**112  # every block but the last then ends before 2^61

_COST_PER_ROOT = 4  # nanoseconds for a draw and one pass over it, for each unit of sqrt(n)
_PIECES_AHEAD = 6
_PLOTTED_WHOLE = 2**44  # up to here there are too few blocks to outline a diagram
_OUTLINE_POINTS = 1000
_WORTH_SENDING = 2**14  # busy blocks, or half a second. Only the first level is sent if it has fewer


@final
class PartitionStream(Drawable):
    """A partition that is kept as a few keys, and made again whenever it is read. Immutable.

    Iterating gives pairs of arrays `(sizes, multiplicities)`, none empty, with the sizes ascending
    throughout. They are int64, unless a number in them does not fit.
    """

    __slots__ = ("_recipe", "_summary", "_workers")

    class Summary(NamedTuple):
        """What a streamed partition amounts to."""

        n: int
        num_parts: int
        num_sizes: int
        largest: int

    def __init__(self, recipe: Recipe, workers: Workers) -> None:
        if not isinstance(recipe, Recipe):
            raise ArgumentTypeError("a PartitionStream comes from partition_stream(n)")
        self._recipe, self._workers = recipe, workers
        self._summary: PartitionStream.Summary | None = None

    @property
    def n(self) -> int:
        """The sum of the parts."""
        return self._recipe.n

    def __iter__(self) -> Iterator[Piece]:
        return self._pieces(None)

    def summary(self) -> Summary:
        """`n`, `num_parts`, `num_sizes` and `largest`. The first call makes one pass over the blocks."""
        if self._summary is None:
            parts, distinct, top = 0, 0, range(0)
            for more_parts, more_sizes, blocks in over_tasks(self, Recipe.tally, "counting the sizes"):
                parts, distinct, top = parts + more_parts, distinct + more_sizes, blocks or top
            largest = max((int(sizes[-1]) for sizes, _ in self._recipe.pieces(top) if len(sizes)), default=0)
            self._summary = self.Summary(self.n, parts, distinct, largest)
        return self._summary

    def between(self, start: int, stop: int) -> Piece:
        """The sizes with start <= size < stop that occur, and their multiplicities.

        Only the blocks of 2^18 sizes that meet the range are made.
        """
        start, stop = arguments.integer(start, "start", 0), arguments.integer(stop, "stop", 0)
        layout = self._recipe.layout
        # Fewer than 2^(-size/h) of the sizes near `size` occur, and fewer than 2h of those beyond it.
        expected = min(max(stop - start, 0), 2 * layout.half_life) >> min(start // layout.half_life, 128)
        require_memory(32 * expected, f"a range with about {expected} sizes", "ask for a shorter one")
        first, last = (min(size // layout.block_size, layout.last_block) for size in (start, stop - 1))
        found = [(np.empty(0, np.int64),) * 2]
        for sizes, counts in self._pieces(range(first, last + 1)):
            wanted = (sizes >= start) & (sizes < stop)
            found.append((sizes[wanted], counts[wanted]))
        return np.concatenate([each[0] for each in found]), np.concatenate([each[1] for each in found])

    def to_partition(self) -> Partition:
        """The whole partition, if it fits in memory."""
        require_memory(bytes_needed(self.n), f"a partition of {brief(self.n)}", "read it block by block")
        whole, done = np.empty((2, self.summary().num_sizes), np.int64), 0
        for piece in self:
            whole = whole.astype(np.result_type(whole, *piece), copy=False)
            place = slice(done, done := done + len(piece[0]))
            whole[0, place], whole[1, place] = piece
        return from_arrays(self.n, *whole)

    def _pieces(self, blocks: range | None) -> Iterator[Piece]:
        cuts = self._recipe.cut(PIECE_BLOCKS, blocks)
        with self._workers.again() as workers:
            for piece in workers.in_order(self._recipe.piece, cuts, "reading the sizes", _PIECES_AHEAD):
                if len(piece[0]):
                    yield piece

    def _is_small(self) -> bool:
        return self.n <= young.MOST_CELLS

    def _scene(self) -> Scene:
        """The parts above the start of each range of blocks. It costs as much as the summary."""
        if self.n <= _PLOTTED_WHOLE:
            return self.to_partition()._scene()
        layout = self._recipe.layout
        with self._workers.again() as workers:
            step = min(tasks(layout, workers).step, layout.busy_blocks // _OUTLINE_POINTS + 1)
            cuts = self._recipe.cut(step)
            counts = [parts for parts, _, _ in workers.in_order(self._recipe.tally, cuts, "the outline")]
        above = [count for count in accumulate(reversed(counts)) if count][::-1]
        starts = [blocks.start * layout.block_size for blocks in cuts]
        return young.against_limit(self.n, starts[: len(above)], above)

    def __eq__(self, other: object) -> bool:
        return self._recipe == other._recipe if isinstance(other, PartitionStream) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._recipe)

    def __getstate__(self) -> tuple[Any, ...]:
        n, levels, listed = self._recipe
        return PICKLE_VERSION, n, [(tuple(layout), key) for layout, key in levels], listed

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        _, n, levels, listed = state
        keyed = tuple(Keyed(CoinLayout(*layout), key) for layout, key in levels)
        self._recipe, self._workers, self._summary = Recipe(n, keyed, listed), Workers(None), None

    def __repr__(self) -> str:
        return f"<PartitionStream n={brief(self.n)}>"


def recipe_of(stream: PartitionStream) -> tuple[Recipe, Workers]:
    """What a stream is made from, and new workers like those that drew it."""
    return stream._recipe, stream._workers.again()


def over_tasks(
    stream: PartitionStream, function: Callable[[Recipe, range], Result], label: str
) -> Iterator[Result]:
    """A small result for each of some ranges of blocks, which ascend and cover all."""
    recipe, workers = recipe_of(stream)
    with workers:
        yield from workers.in_order(partial(function, recipe), tasks(recipe.layout, workers), label)


@sampler
def partition_stream(n: int, *, force: bool = False, batch: Batch) -> Drawn[PartitionStream]:
    """The uniform partition of n that `partition(n)` draws from the same `rng`, as a stream of blocks.

    Domain: 0 <= n <= 2^112, and a pseudo-random `rng`, since blocks are made again from their keys. A draw
    of more than about three hours needs `force=True`.

    Cost: O(sqrt(n)) time now, and again for each pass over the stream, in constant memory. The blocks are
    shared among `threads`, or sent to `executor`, which does not change the result.

    Rests on the same argument as `partition`; see proofs/partitions.md, step 9.

    >>> stream = partition_stream(2**50, rng=1)
    >>> stream.summary()
    Summary(n=1125899906842624, num_parts=453560101, num_sizes=26164794, largest=497074996)
    >>> stream.between(1, 4)
    (array([1, 2, 3]), array([13950633, 18429476, 22466824]))
    """
    n = arguments.integer(n, "n", 0)
    require_streamable(n, batch.workers, force=arguments.flag(force, "force"))
    _replayable(batch.chooser)
    return batch.run(lambda chooser: draw_stream(chooser, n, batch.workers)[0], "streams", 10**6, here=True)


def streaming_cost(n: int, workers: Workers) -> int:
    return _COST_PER_ROOT * int(gmpy2.isqrt(n)) // workers.slots


def require_streamable(n: int, workers: Workers, *, force: bool) -> None:
    cost = streaming_cost(n, workers)
    job = f"a partition of {brief(n)} on {workers.slots} thread{'s' * (workers.slots > 1)}"
    if n > MAX_STREAMED:
        raise LimitError(f"{job} would take {duration(cost)}, and n must be at most 2^112; lower n")
    if not force:
        require_time(cost, job, "use more threads or a cluster, or insist with force=True (--force)")


def _replayable(chooser: Chooser) -> BitChooser:
    return replayable(chooser, "a stream makes its blocks again", "draw in memory with partition(n)")


def draw_stream(
    chooser: Chooser, n: int, workers: Workers
) -> tuple[PartitionStream, dict[Keyed, tuple[int, ...]]]:
    """A stream, and the sums of the stretches of every proposal that was made for it, in order."""
    keys, proposals, here = _replayable(chooser), dict[Keyed, tuple[int, ...]](), Workers(None)

    def toss(layout: CoinLayout, level: int) -> tuple[int, Keyed]:
        keyed = Keyed(layout, keys.stream.take_bytes(KEY_BYTES))
        is_small = workers.executor is not None and level > 0 and layout.busy_blocks < _WORTH_SENDING
        proposals[keyed], bits = keyed.sums(here if is_small else workers, f"level {level}")
        keys.count_keyed_bits(bits)
        return sum(proposals[keyed]), keyed

    with here:
        return PartitionStream(Recipe.of(n, *descend(chooser, n, TABLE_LIMIT, toss)), workers), proposals
