"""Partial injections."""

import numpy as np
from numpy.typing import NDArray

from exactsample import arguments
from exactsample.methods.plans import injection_plan
from exactsample.randomness.batches import Batch, Drawn, sampler
from exactsample.randomness.chooser import Chooser
from exactsample.randomness.shuffles import shuffled_range, shuffled_word
from exactsample.runtime.memory import require_memory
from exactsample.text import brief

Images = NDArray[np.int64]


@sampler
def partial_injection(n: int, *, method: str = "auto", batch: Batch) -> Drawn[Images]:
    """Uniform among the one-to-one maps from a subset of 0..n-1 into 0..n-1, with -1 where it is undefined.

    Domain: n >= 0, as far as memory allows. Cost: linear, and 9 bytes a point.

    Rests on Alonso, "Uniform random generations and rejection method" (I) and (II), for the number of
    undefined points. proofs/alonso-samplers.md has the argument for this code.

    >>> partial_injection(8, rng=1)
    array([ 5, -1, -1,  2, -1,  4,  1,  6])
    """
    n = arguments.integer(n, "n", 0)
    require_memory(9 * n, f"a partial injection of {brief(n)} points", "lower n")
    draw_gaps = injection_plan(n).sampler(method)

    def draw(chooser: Chooser) -> Images:
        gaps = draw_gaps(chooser)
        is_gap = shuffled_word(chooser, (gaps, n - gaps, 0), batch.workers.bar).view(np.bool_)
        images = shuffled_range(chooser, n, batch.workers.bar)
        images[is_gap] = -1
        return images

    return batch.run(draw, "partial injections", 8 * n + 120)
