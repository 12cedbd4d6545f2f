"""A uniform path with given numbers of each step."""

import numpy as np

from exactsample.kernel import assembly
from exactsample.paths.path import Steps
from exactsample.randomness.chooser import Chooser, spans
from exactsample.randomness.shuffles import shuffled_word
from exactsample.runtime.progress import ProgressBar

_SCAN = 2**24  # steps scanned between chances to hear Ctrl-C


def uniform_steps(chooser: Chooser, height: int, flats: int, downs: int, bar: ProgressBar) -> Steps:
    """Uniform among the paths to a height that have so many steps flat and down. Cost: linear.

    A word with one more step up has exactly height + 1 rotations that stay above their start, and each is a
    step up followed by such a path. See Dershowitz and Zaks, "The cycle lemma and some applications".
    """
    word = shuffled_word(chooser, (downs + height + 1, flats, downs), bar)
    start = rotation(word, chooser.below(height + 1))
    return np.concatenate((word[start + 1 :], word[:start]))


def rotation(word: Steps, rank: int) -> int:
    """Where the walk leaves for good the level that is `rank` above its lowest, and below its last."""
    pieces, height = [], 0
    for span in spans(len(word), _SCAN):
        lowest, height = assembly.lowest_height(word[span], height)
        pieces.append((lowest, height, span))
    level = min(lowest for lowest, _, _ in pieces) + rank
    _, height, span = next(piece for piece in reversed(pieces) if piece[0] <= level)
    return int(span.start) + assembly.last_visit(word[span], height, level)
