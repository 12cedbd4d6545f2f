"""Uniform accessible automata, and their number."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import product

import numpy as np

from exactsample import arguments
from exactsample.auditing.observation import note_route
from exactsample.automata.automaton import Automaton
from exactsample.automata.minimality import is_minimal
from exactsample.errors import LimitError
from exactsample.labelled.growth import growth_string, joiners_sampler
from exactsample.methods import pdc
from exactsample.randomness.batches import Batch, Drawn, sampler
from exactsample.randomness.chooser import Chooser
from exactsample.randomness.varied import Counts
from exactsample.runtime.effort import require_time
from exactsample.runtime.memory import require_memory
from exactsample.text import brief

MAX_STATES = 2**31
_MOST_LISTED = 10**5  # automata that are tried one by one to count the minimal ones


@sampler
def automaton(states: int, letters: int = 2, *, minimal: bool = False, batch: Batch) -> Drawn[Automaton]:
    """Uniform among the complete deterministic automata whose states can all be reached, or the minimal ones.

    Automata that differ only in the names of their states count once: those are numbered breadth first.

    Domain: 1 <= states <= 2^31 and letters >= 1, as far as memory allows. Cost: linear in the transitions,
    and a few sorts of the states for `minimal`.

    Rests on Bassino and Nicaud, "Enumeration and random generation of accessible automata", and on Bassino
    and Sportiello, "Linear-time exact sampling of sum-constrained random variables".
    proofs/conditioned-sums.md has the argument for this code.

    >>> automaton(3, minimal=True, rng=1)
    Automaton([[1, 2], [2, 1], [0, 0]], [True, False, False])
    """
    states, letters, minimal = _read(states, letters, minimal)
    job = f"an automaton of {brief(states)} states"
    require_memory(states * (24 * letters + 100), job, "lower states or letters")
    if states > MAX_STATES:
        raise LimitError(f"states is {brief(states)}, and the limit is 2^31")
    draw_targets = partial(_lasso, states) if letters == 1 else _Accessible(states, letters).draw

    def trial(chooser: Chooser) -> Automaton | None:
        transitions, finals = draw_targets(chooser).reshape(states, letters), np.empty(states, bool)
        chooser.fill_coins(finals, Fraction(1, 2))
        return Automaton(transitions, finals) if not minimal or is_minimal(transitions, finals) else None

    bytes_each = states * (8 * letters + 1) + 400
    return batch.run(lambda chooser: chooser.until(partial(trial, chooser)), "automata", bytes_each)


def _read(states: object, letters: object, minimal: object) -> tuple[int, int, bool]:
    states, letters = arguments.integer(states, "states", 1), arguments.integer(letters, "letters", 1)
    return states, letters, arguments.flag(minimal, "minimal")


def _lasso(states: int, chooser: Chooser) -> Counts:
    note_route("a chain of states whose last points back to a uniform one")
    return np.append(np.arange(1, states), chooser.below(states))


class _Accessible:
    """The start and then the targets, in order, are a growth string in which each state is met in time."""

    def __init__(self, states: int, letters: int) -> None:
        self._joiners, self._letters = joiners_sampler(states * letters + 1, states), letters

    def _is_in_time(self, joiners: Counts) -> Fraction:
        """State s must be the target of a state before it, so of one of the first s `letters` transitions."""
        return Fraction(bool((np.cumsum(joiners[:-1] - (self._letters - 1)) <= 0).all()))

    def draw(self, chooser: Chooser) -> Counts:
        note_route("transitions as a set partition, until every state can be reached")
        joiners = pdc.first_half(chooser, partial(self._joiners, chooser), self._is_in_time)
        return growth_string(chooser, joiners)[1:]


def count_automata(states: int, letters: int = 2, *, minimal: bool = False) -> int:
    """The accessible automata, with their choices of final states: 2^states for each table of transitions.

    Minimal ones with two letters or more are counted by listing, which is refused beyond 10^5 automata.

    >>> count.automaton(3), count.automaton(3, minimal=True)
    (1728, 1028)
    """
    states, letters, minimal = _read(states, letters, minimal)
    if minimal and states > 1:
        return _count_minimal(states, letters)
    if letters == 1 or states == 1:
        require_memory(states // 4, "this count", "lower states")
        return states << states
    step_cost = 60 + states * letters * states.bit_length() // 60
    require_time(states**2 * letters * step_cost, "this count", "lower states or letters")
    ways, met = np.zeros(states + 1, object), np.arange(states + 1).astype(object)
    ways[1] = 1  # by the number of states that have been met
    for source in range(states):
        ways[source] = 0
        for _ in range(letters):
            ways[source + 1 :] = ways[source + 1 :] * met[source + 1 :] + ways[source:-1]
    return int(ways[-1]) << states


def _count_minimal(states: int, letters: int) -> int:
    if letters == 1:
        require_memory(states * states // 8, "this count", "lower states")
        primitive = [1 << length for length in range(states + 1)]  # words that are no repetition
        for period in range(1, states // 2 + 1):
            for length in range(2 * period, states + 1, period):
                primitive[length] -= primitive[period]
        return primitive[states] + sum(primitive[states - path] << path - 1 for path in range(1, states))
    if states * letters > 16 or count_automata(states, letters) > _MOST_LISTED:
        raise LimitError(
            f"minimal automata with two letters or more are counted by listing, and these are too many: the "
            f"limit is {_MOST_LISTED} automata of 16 transitions; lower states or letters"
        )
    tables = (np.reshape(targets, (states, letters)) for targets in _all_targets(states, letters, (), 1))
    choices_of_finals = np.array(list(product((False, True), repeat=states)))
    return sum(is_minimal(table, finals) for table in tables for finals in choices_of_finals)


def _all_targets(states: int, letters: int, begun: tuple[int, ...], met: int) -> Iterator[tuple[int, ...]]:
    if len(begun) == states * letters:
        yield begun
    elif len(begun) // letters < met:
        for target in range(min(met + 1, states)):
            yield from _all_targets(states, letters, (*begun, target), max(met, target + 1))
