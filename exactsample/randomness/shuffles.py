"""Uniform words with given letters, and uniform permutations. See proofs/primitives.md.

Each runs in the kernel when there are bits to read, and as its twin under audit.
"""

from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from exactsample.kernel import bulk_draws
from exactsample.randomness.chooser import BitChooser, Chooser, spans
from exactsample.runtime.progress import SILENT, ProgressBar


def shuffled_word(
    chooser: Chooser, counts: tuple[int, int, int], bar: ProgressBar = SILENT
) -> NDArray[np.int8]:
    """A uniform word with so many of the letters 1, 0 and -1. Cost: linear, at about 8 bits a letter."""
    if not isinstance(chooser, BitChooser):
        return shuffled_word_twin(chooser, counts)
    word = np.empty(sum(counts), np.int8)
    for span in spans(len(word)):
        bar.update("stage", "shuffling", span.start, len(word))
        counts = bulk_draws.fill_word(chooser.stream, word[span], *counts)
    return word


def shuffled_word_twin(chooser: Chooser, counts: tuple[int, int, int]) -> NDArray[np.int8]:
    """Each letter is drawn without replacement."""
    left, word = list(counts), []
    while any(left):
        kind = chooser.weighted(list(accumulate(left)), bulk_draws.LETTER_DEPTH)
        left[kind] -= 1
        word.append(1 - kind)
    return np.array(word, np.int8)


def shuffled_range(
    chooser: Chooser, n: int, bar: ProgressBar = SILENT, opens: NDArray[np.bool_] | None = None
) -> NDArray[np.int64]:
    """A uniform permutation of 0..n-1, or one whose cycles have the least points that `opens` marks.

    Cost: linear, at fewer than log2(n) + 2 bits an entry.
    """
    if not isinstance(chooser, BitChooser):
        return shuffled_range_twin(chooser, n, opens)
    images, marks = np.empty(n, np.int64), None if opens is None else opens.view(np.uint8)
    for span in spans(n):
        bar.update("stage", "shuffling", span.start, n)
        bulk_draws.extend_permutation(chooser.stream, images[: span.stop], span.start, marks)
    return images


def shuffled_range_twin(
    chooser: Chooser, n: int, opens: NDArray[np.bool_] | None = None
) -> NDArray[np.int64]:
    """Fisher and Yates' shuffle, from the inside out: each new entry changes places with a uniform one."""
    images: list[int] = []
    for new in range(n):
        place = chooser.below(new + 1) if opens is None else new if opens[new] else chooser.below(new)
        images.append(new)
        images[new], images[place] = images[place], new
    return np.array(images, np.int64)
