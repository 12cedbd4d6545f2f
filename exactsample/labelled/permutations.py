"""Uniform permutations, with any number of cycles or with a given one."""

from collections.abc import Callable

import numpy as np
from gmpy2 import mpq

from exactsample import arguments
from exactsample.arithmetic.float_bounds import Reals
from exactsample.errors import EmptyClassError
from exactsample.randomness.batches import Batch, Drawn, cached_when_small, sampler
from exactsample.randomness.chooser import Chooser
from exactsample.randomness.shuffles import shuffled_range
from exactsample.randomness.varied import Counts
from exactsample.runtime.memory import require_memory
from exactsample.sums.selection import sum_sampler
from exactsample.sums.variables import Variables
from exactsample.text import brief


@sampler
def permutation(n: int, *, cycles: int | None = None, batch: Batch) -> Drawn[Counts]:
    """Uniform among the permutations of 0..n-1, or those with so many cycles, as the array of images.

    Domain: n >= 0, and 1 <= cycles <= n or both 0, as far as memory allows. Cost: linear.

    Each point opens a cycle or follows an earlier point in its own. With `cycles`, which points open one is a
    conditioned sum: see Bassino and Sportiello, "Linear-time exact sampling of sum-constrained random
    variables", and proofs/conditioned-sums.md.

    >>> permutation(8, cycles=2, rng=1)
    array([5, 3, 0, 6, 1, 7, 4, 2])
    """
    n = arguments.integer(n, "n", 0)
    count = None if cycles is None else read_groups(n, cycles, "cycles")
    require_memory((8 if count is None else 64) * n, f"a permutation of {brief(n)} points", "lower n")
    draw_opens = None if count is None or not n else _opens_sampler(n, count)

    def draw(chooser: Chooser) -> Counts:
        opens = draw_opens and np.append(True, draw_opens(chooser).astype(bool))
        return shuffled_range(chooser, n, batch.workers.bar, opens)

    return batch.run(draw, "permutations", 8 * n + 120)


def read_groups(n: int, given: object, name: str) -> int:
    """A number of cycles or of blocks for n points."""
    count = arguments.integer(given, name, 0)
    if not min(n, 1) <= count <= n:
        raise EmptyClassError(f"{name} must be between {min(n, 1)} and n = {brief(n)}, not {brief(count)}")
    return count


@cached_when_small
def _opens_sampler(n: int, cycles: int) -> Callable[[Chooser], Counts]:
    """Point i >= 1 has one way to open a cycle, and i ways not to."""
    odds = Reals(1 / np.arange(1.0, n), lambda k: mpq(1, k + 1))
    return sum_sampler(Variables(np.broadcast_to(np.int64(1), n - 1), odds), cycles - 1)
