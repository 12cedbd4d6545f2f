"""Probabilistic divide-and-conquer: a pair (A, B) of independent parts, conditioned on their matching.

A is proposed, and accepted with a probability that is proportional to its chance of being matched. B then
follows from its law given A. See Arratia and DeSalvo, "Probabilistic divide-and-conquer: a new exact
simulation method, with integer partitions as an example", and proofs/divide-and-conquer.md.
"""

from collections import deque
from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

import numpy as np

from exactsample import arguments
from exactsample.arithmetic.reals import Threshold
from exactsample.distributions.probability import probability
from exactsample.errors import ArgumentTypeError
from exactsample.randomness.batches import batch_length
from exactsample.randomness.chooser import Chooser
from exactsample.randomness.sources import Rng, Source, chooser_of
from exactsample.text import brief

A = TypeVar("A")
B = TypeVar("B")
Sample = TypeVar("Sample")

NEVER, ALWAYS = Fraction(0), Fraction(1)


def attempt(chooser: Chooser, propose: Callable[[], A | None], accept: Callable[[A], Threshold]) -> A | None:
    """One proposal, if it is accepted. `propose` may reject it by itself."""
    first = propose()
    return first if first is not None and chooser.coin(accept(first)) else None


def first_half(
    chooser: Chooser, propose: Callable[[], A | None], accept: Callable[[A], Threshold], law: Hashable = None
) -> A:
    """A with probability proportional to that of its proposal times `accept(A)`. `law` is as for `until`."""
    return chooser.until(partial(attempt, chooser, propose, accept), law)


def second_halves(
    chooser: Chooser, demands: Sequence[Hashable], propose: Callable[[], tuple[Hashable, B] | None]
) -> list[B]:
    """For each colour in turn, an independent B given that colour. `propose` gives a colour and a B.

    A proposal goes to the first unmet demand for its colour, and stays in that demand's place.
    """
    waiting: dict[Hashable, deque[int]] = {}
    for place, colour in enumerate(demands):
        waiting.setdefault(colour, deque()).append(place)

    def wanted() -> tuple[Hashable, B] | None:
        coloured = propose()
        return coloured if coloured is not None and waiting.get(coloured[0]) else None

    found: dict[int, B] = {}
    for _ in demands:
        colour, second = chooser.until(wanted)
        found[waiting[colour].popleft()] = second
    return [found[place] for place in range(len(demands))]


def divide_and_conquer(
    propose: Callable[[Source], A],
    accept: Callable[[A], object],
    complete: Callable[[A, Source], Sample],
    *,
    rng: Rng = None,
    size: int | None = None,
) -> Sample | list[Sample]:
    """`complete(a, rng)`, for the first `a = propose(rng)` that passes a coin of probability `accept(a)`.

    So a has exactly the law of a proposal weighted by `accept`. That is the law of A given a match if
    `accept(a)` is a constant times the chance that B matches a.

    Domain: `accept` returns a bool or any p that `bernoulli` takes, and is not always 0. The three functions
    draw from their `rng` alone. Cost: 1/E[accept(A)] proposals. Rests on Arratia and DeSalvo, Lemma 2.1.

    >>> import exactsample as xs
    >>> def die(rng):
    ...     return xs.integers(1, 7, rng=rng)
    >>> divide_and_conquer(die, lambda a: a >= 4, lambda a, rng: (a, 10 - a), rng=1)  # two dice that make 10
    (6, 4)
    """
    _require_functions(propose=propose, accept=accept, complete=complete)
    source, count = Source(rng), batch_length(size, "samples", 8)
    samples = [complete(_accepted(propose, accept, source), source) for _ in range(count)]
    return samples[0] if size is None else samples


def mix_and_match(
    propose: Callable[[Source], A],
    accept: Callable[[A], object],
    demand: Callable[[A], Hashable],
    propose_second: Callable[[Source], B],
    colour: Callable[[B], Hashable],
    *,
    size: int,
    rng: Rng = None,
) -> list[tuple[A, B]]:
    """`size` independent pairs (a, b), each with the law of (A, B) given that demand(A) == colour(B).

    Domain: as for `divide_and_conquer`, with `accept(a)` a constant times the chance that a proposed b has
    the colour that a demands. Cost: all the pairs share one stream of second proposals, so it grows more
    slowly than `size`. Rests on Arratia and DeSalvo, Lemma 4.5.

    >>> import exactsample as xs
    >>> def die(rng):
    ...     return xs.integers(1, 7, rng=rng)
    >>> mix_and_match(die, lambda a: a >= 4, lambda a: 10 - a, die, lambda b: b, size=3, rng=1)
    [(6, 4), (4, 6), (4, 6)]
    """
    _require_functions(
        propose=propose, accept=accept, demand=demand, propose_second=propose_second, colour=colour
    )
    source, count = Source(rng), arguments.integer(size, "size", 0)
    firsts = [_accepted(propose, accept, source) for _ in range(batch_length(count, "pairs", 200))]

    def coloured() -> tuple[Hashable, B]:
        second = propose_second(source)
        return _hashable(colour(second), "colour"), second

    demands = [_hashable(demand(first), "demand") for first in firsts]
    return list(zip(firsts, second_halves(chooser_of(source), demands, coloured), strict=True))


def _accepted(propose: Callable[[Source], A], accept: Callable[[A], object], source: Source) -> A:
    def threshold(boxed: tuple[A]) -> Threshold:  # in a box, as a user's proposal may be None
        chance = accept(boxed[0])
        return probability(int(chance) if isinstance(chance, bool | np.bool_) else chance, "accept(a)")

    return first_half(chooser_of(source), lambda: (propose(source),), threshold)[0]


def _require_functions(**functions: object) -> None:
    for name, function in functions.items():
        if not callable(function):
            raise ArgumentTypeError(f"{name} must be a function, not {brief(function)}")


def _hashable(value: Any, name: str) -> Hashable:
    try:
        hash(value)
    except TypeError:
        raise ArgumentTypeError(f"{name} must return something hashable, not {brief(value)}") from None
    return value  # type: ignore[no-any-return]
