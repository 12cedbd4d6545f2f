"""Whether an accessible automaton is minimal."""

import numpy as np
from numpy.typing import NDArray


def is_minimal(transitions: NDArray[np.int64], finals: NDArray[np.bool_]) -> bool:
    """Whether no two states accept the same words. The states are numbered breadth first.

    Moore's algorithm splits classes of states by the classes of their targets until nothing changes. It takes
    O(log log n) rounds on average with two letters or more: see David, "Average complexity of Moore's and
    Hopcroft's algorithms".
    """
    states, letters = transitions.shape
    if letters == 1:
        return _is_minimal_lasso(int(transitions[-1, 0]), finals)
    names, classes = np.unique(finals, return_inverse=True)
    count, before = len(names), 0
    while before < count < states:
        before, letter = count, 0
        while letter < letters and count < states:
            keys, span = classes, count
            while letter < letters and span * count < 2**63:  # as many letters at once as a key can hold
                keys, span, letter = keys * count + classes[transitions[:, letter]], span * count, letter + 1
            names, classes = np.unique(keys, return_inverse=True)
            count = len(names)
    return bool(count == states)


def _is_minimal_lasso(loop: int, finals: NDArray[np.bool_]) -> bool:
    """A path into a cycle is minimal if the cycle is no repetition, and cannot be rolled back a step."""
    cycle = finals[loop:].tobytes()
    return (cycle + cycle).find(cycle, 1) == len(cycle) and (not loop or bool(finals[loop - 1] != finals[-1]))
