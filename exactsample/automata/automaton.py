"""The Automaton type."""

from collections.abc import Iterable, Iterator
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from exactsample import arguments
from exactsample.errors import ArgumentTypeError, ArgumentValueError
from exactsample.text import brief
from exactsample.values import ArrayValue, integer_array, read_only

_TRANSITIONS_IN_REPR = 16


@final
class Automaton(ArrayValue):
    """A complete deterministic automaton whose states and letters are 0, 1, ..., and which starts in state 0.

    It is immutable, and built from a row of targets for each state, and whether each is final.

    >>> parity = Automaton([[0, 1], [1, 0]], [True, False])
    >>> parity.accepts([1, 0, 1]), parity.accepts([1])
    (True, False)
    """

    __slots__ = ("_finals", "_transitions")

    def __init__(self, transitions: Iterable[Iterable[int]], finals: Iterable[bool]) -> None:
        if isinstance(finals, str) or not isinstance(finals, Iterable):
            raise ArgumentTypeError(f"finals must be a sequence of True and False, not {brief(finals)}")
        if type(finals) is not np.ndarray or finals.dtype != bool or finals.ndim != 1:
            finals = [arguments.flag(each, "each of finals") for each in arguments.listed(finals, "finals")]
        self._finals: NDArray[np.bool_] = read_only(np.array(finals, bool))
        table = transitions if type(transitions) is np.ndarray else _as_table(transitions)
        if table.ndim != 2 or not table.size or len(table) != len(self._finals):
            raise ArgumentValueError(
                "transitions must have equal rows, not empty, and one for each of finals"
            )
        targets = integer_array(table.reshape(-1), "transitions", 0, len(table) - 1)
        self._transitions: NDArray[np.int64] = read_only(targets.astype(np.int64))

    @property
    def transitions(self) -> NDArray[np.int64]:
        """The target for each state and letter, as a read-only array."""
        return self._transitions.reshape(len(self._finals), -1)

    @property
    def finals(self) -> NDArray[np.bool_]:
        """Whether each state is final, as a read-only array."""
        return self._finals.view()

    def accepts(self, word: Iterable[int]) -> bool:
        """Whether these letters lead from state 0 to a final state."""
        state, letters = 0, len(self._transitions) // len(self._finals)
        for letter in integer_array(word, "word", 0, letters - 1).tolist():
            state = self._transitions.data[state * letters + letter]
        return bool(self._finals[state])

    def to_dot(self) -> str:
        """A drawing in the DOT language of Graphviz."""
        return "".join(dot_lines(self))

    def _contents(self) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
        return self._transitions, self._finals

    def __reduce__(self) -> tuple[Any, ...]:
        return Automaton, (self.transitions, self._finals)

    def __repr__(self) -> str:
        if len(self._transitions) <= _TRANSITIONS_IN_REPR:
            return f"Automaton({self.transitions.tolist()}, {self._finals.tolist()})"
        return "<Automaton states={} letters={}>".format(*self.transitions.shape)


def dot_lines(automaton: Automaton) -> Iterator[str]:
    yield "digraph {\n  rankdir=LR\n  node [shape=circle]\n  start [shape=point]\n  start -> 0\n"
    for state, (targets, is_final) in enumerate(zip(automaton.transitions, automaton.finals, strict=True)):
        if is_final:
            yield f"  {state} [shape=doublecircle]\n"
        letters: dict[int, list[str]] = {}
        for letter, target in enumerate(targets.tolist()):
            letters.setdefault(target, []).append(str(letter))
        for target, labels in letters.items():
            yield f'  {state} -> {target} [label="{",".join(labels)}"]\n'
    yield "}\n"


def _as_table(transitions: object) -> NDArray[Any]:
    try:
        return np.array(transitions, object)
    except ValueError:  # arrays of unequal shapes, which the caller refuses as any other ragged rows
        return np.empty(0)
