"""Fibonacci words."""

import numpy as np

from exactsample import arguments
from exactsample.methods.plans import fibonacci_plan
from exactsample.randomness.batches import Batch, Drawn, sampler
from exactsample.randomness.chooser import Chooser
from exactsample.randomness.shuffles import shuffled_word
from exactsample.runtime.memory import require_memory
from exactsample.text import brief


@sampler
def fibonacci_word(n: int, *, method: str = "auto", batch: Batch) -> Drawn[str]:
    """Uniform among the words over a and b in which (number of a) + 2 (number of b) = n.

    Domain: n >= 0, as far as memory allows. Cost: linear, and 2 bytes for each of about 0.72 n letters.

    Rests on Alonso, "Uniform random generations and rejection method" (I) and (II), for the number of
    letters b. proofs/alonso-samplers.md has the argument for this code.

    >>> fibonacci_word(12, rng=1)
    'baaaaabaaa'
    """
    n = arguments.integer(n, "n", 0)
    require_memory(3 * n // 2, f"a word of weight {brief(n)}", "lower n")
    draw_long = fibonacci_plan(n).sampler(method)

    def draw(chooser: Chooser) -> str:
        long = draw_long(chooser)
        word = shuffled_word(chooser, (long, n - 2 * long, 0), batch.workers.bar)
        word += np.int8(ord("a"))
        return str(word.data, "ascii")

    return batch.run(draw, "words", n + 60)
