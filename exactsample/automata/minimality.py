"""Whether an accessible automaton is minimal."""

import numpy as np
from numpy.typing import NDArray

from exactsample.kernel import assembly
from exactsample.randomness.chooser import spans


def is_minimal(transitions: NDArray[np.int64], finals: NDArray[np.bool_]) -> bool:
    """Whether no two states accept the same words. The states are numbered breadth first.

    Moore's algorithm splits classes of states by the classes of their targets until nothing changes. It takes
    O(log log n) rounds on average with two letters or more: see David, "Average complexity of Moore's and
    Hopcroft's algorithms".
    """
    states, letters = transitions.shape
    if letters == 1:
        return _is_minimal_lasso(int(transitions[-1, 0]), finals)
    classes = finals.astype(np.int64)
    count, before = _renumber(classes, 2), 0
    while before < count < states:
        before, letter = count, 0
        while letter < letters and count < states:
            keys, span = classes, count
            while letter < letters and span * count < 2**63:  # as many letters at once as a key can hold
                keys, span, letter = keys * count + classes[transitions[:, letter]], span * count, letter + 1
            classes, count = keys, _renumber(keys, span)
    return bool(count == states)


def _renumber(keys: NDArray[np.int64], bound: int) -> int:
    """Rename keys below a bound to 0, 1, ..., and return how many differ."""
    table, used = np.full((3 * min(bound, len(keys)) // 2 + 1, 2), -1, np.int64), 0
    for span in spans(len(keys)):
        used = assembly.renumber_sparse(keys[span], table, used)
    return used


def _is_minimal_lasso(loop: int, finals: NDArray[np.bool_]) -> bool:
    """A path into a cycle is minimal if the cycle is no repetition, and cannot be rolled back a step."""
    cycle = finals[loop:].tobytes()
    return (cycle + cycle).find(cycle, 1) == len(cycle) and (not loop or bool(finals[loop - 1] != finals[-1]))
