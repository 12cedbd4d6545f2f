"""Fibonacci words."""

from typing import overload

import numpy as np

from exactsample import arguments
from exactsample.methods.plans import fibonacci_plan
from exactsample.randomness.shuffles import shuffled_word
from exactsample.randomness.sources import Rng, chooser_of
from exactsample.runtime.batches import batch
from exactsample.runtime.memory import require_memory
from exactsample.runtime.workers import Workers
from exactsample.text import brief


@overload
def fibonacci_word(
    n: int,
    *,
    rng: Rng = ...,
    size: None = ...,
    method: str = ...,
    threads: int | None = ...,
    progress: bool = ...,
) -> str: ...
@overload
def fibonacci_word(
    n: int, *, rng: Rng = ..., size: int, method: str = ..., threads: int | None = ..., progress: bool = ...
) -> list[str]: ...
def fibonacci_word(
    n: int,
    *,
    rng: Rng = None,
    size: int | None = None,
    method: str = "auto",
    threads: int | None = None,
    progress: bool = False,
) -> str | list[str]:
    """Uniform among the words over a and b in which (number of a) + 2 (number of b) = n.

    Domain: n >= 0, as far as memory allows. Cost: linear, and 2 bytes for each of about 0.72 n letters.

    Rests on Alonso, "Uniform random generations and rejection method" (I) and (II), for the number of
    letters b. proofs/alonso-samplers.md has the argument for this code.

    >>> fibonacci_word(12, rng=1)
    'baaaaabaaa'
    """
    n = arguments.integer(n, "n", 0)
    require_memory(3 * n // 2, f"a word of weight {brief(n)}", "lower n")
    draw_long, chooser, workers = (
        fibonacci_plan(n).sampler(method),
        chooser_of(rng),
        Workers(threads, progress),
    )

    def draw() -> str:
        long = draw_long(chooser)
        word = shuffled_word(chooser, (long, n - 2 * long, 0), workers.bar)
        word += np.int8(ord("a"))
        return str(word.data, "ascii")

    return batch(draw, size, workers, "words", n + 60)
