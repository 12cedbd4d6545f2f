"""Partial injections."""

from concurrent.futures import Executor
from functools import partial
from typing import Unpack, overload

import numpy as np
from numpy.typing import NDArray

from exactsample import arguments
from exactsample.methods.plans import injection_plan
from exactsample.randomness.batches import Batch, MethodOptions
from exactsample.randomness.chooser import Chooser
from exactsample.randomness.shuffles import shuffled_range, shuffled_word
from exactsample.randomness.sources import Rng
from exactsample.runtime.memory import require_memory
from exactsample.text import brief

Images = NDArray[np.int64]


@overload
def partial_injection(n: int, *, size: None = ..., **options: Unpack[MethodOptions]) -> Images: ...
@overload
def partial_injection(n: int, *, size: int, **options: Unpack[MethodOptions]) -> list[Images]: ...
def partial_injection(
    n: int,
    *,
    rng: Rng = None,
    size: int | None = None,
    method: str = "auto",
    threads: int | None = None,
    progress: bool = False,
    executor: Executor | None = None,
) -> Images | list[Images]:
    """Uniform among the one-to-one maps from a subset of 0..n-1 into 0..n-1, with -1 where it is undefined.

    Domain: n >= 0, as far as memory allows. Cost: linear, and 9 bytes a point.

    Rests on Alonso, "Uniform random generations and rejection method" (I) and (II), for the number of
    undefined points. proofs/alonso-samplers.md has the argument for this code.

    >>> partial_injection(8, rng=1)
    array([ 5, -1, -1,  2, -1,  4,  1,  6])
    """
    n = arguments.integer(n, "n", 0)
    require_memory(9 * n, f"a partial injection of {brief(n)} points", "lower n")
    draw_gaps, batch = injection_plan(n).sampler(method), Batch(rng, size, threads, progress, executor)

    def draw(chooser: Chooser) -> Images:
        gaps = draw_gaps(chooser)
        is_gap = shuffled_word(chooser, (gaps, n - gaps, 0), batch.workers.bar).view(np.bool_)
        images = shuffled_range(chooser, n, batch.workers.bar)
        images[is_gap] = -1
        return images

    return batch.run(draw, "partial injections", 8 * n + 120, partial(partial_injection, n, method=method))
