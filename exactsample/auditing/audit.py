"""The public `audit`."""

from collections.abc import Callable, Hashable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from exactsample import arguments
from exactsample.auditing.enumerator import Enumerator, StrayedError, totals
from exactsample.auditing.observation import note_primitives
from exactsample.auditing.paths import Chance
from exactsample.auditing.probes import probes
from exactsample.errors import ArgumentTypeError, ArgumentValueError, LimitError
from exactsample.randomness.sources import Source, fresh_entropy_refused, source_of
from exactsample.text import brief

MAX_STEPS = 1_000_000
_MAX_WIDTH = Fraction(1, 2**40)


def audit(
    sampler: Callable[[Source], object], *, max_steps: int = MAX_STEPS
) -> dict[Any, tuple[Fraction, Fraction]]:
    """The law of `sampler(rng)`: for each outcome, Fractions with lo <= probability <= hi.

    No statistics are involved: every decision is followed both ways. lo = hi where all the probabilities
    are rational and the tree is explored to its end, and otherwise hi - lo < 2^-40. In an endless tree,
    outcomes that are together rarer than that may be missing. Arrays and lists become tuples.

    Raises LimitError if it would take more than `max_steps` steps, a step being one decision replayed or
    one branch opened. Raises ValueError if the sampler is seen to remember anything between calls, or from
    try to try in a rejection loop, which is run with 1100 rejections in a row. docs/library.md says what
    that can miss.

    >>> import exactsample as xs
    >>> audit(lambda rng: xs.integers(0, 3, rng=rng) > 0)
    {False: (Fraction(1, 3), Fraction(1, 3)), True: (Fraction(2, 3), Fraction(2, 3))}
    """
    if not callable(sampler):
        raise ArgumentTypeError(f"sampler must be a function such as lambda rng: ..., not {brief(sampler)}")
    enumerator = Enumerator(arguments.integer(max_steps, "max_steps", 1))
    source = source_of(enumerator)

    def run() -> Hashable:
        return _hashable(sampler(source))

    with fresh_entropy_refused():
        leaves, unexplored = enumerator.explore(run)
        # Other randomness, or a memory of earlier calls, would void the law. Look for signs of it.
        for leaf in leaves * (1 + 64 // (len(leaves) + 1)):
            enumerator.confirm(run, leaf.path, leaf.value)
        for probe in probes(leaves):
            try:
                enumerator.confirm(run, probe.path, probe.value, is_probe=True)
            except StrayedError as error:
                if probe.rejections:  # or else it is a sweep, which only raises a suspicion
                    raise _remembers(probe.rejections) from error.__cause__
    note_primitives(enumerator.primitives)

    sums = totals((leaf.value, leaf.chance) for leaf in leaves)
    law = {outcome: _fractions(Chance(lo, hi + unexplored).short()) for outcome, (lo, hi) in sums.items()}
    if unexplored >= _MAX_WIDTH or any(hi - lo >= _MAX_WIDTH for lo, hi in law.values()):
        raise LimitError("the audit's bounds are wider than 2^-40; give each LazyReal a width near 2^-bits")
    return law


def _remembers(rejections: int) -> ArgumentValueError:
    tries = "a rejected try" if rejections == 1 else f"up to {rejections} rejected tries"
    return ArgumentValueError(
        f"the sampler behaved differently after {tries} of a rejection loop; a trial must draw from its rng "
        "argument alone, and remember nothing from try to try. To audit a loop that counts its tries or "
        "gives up, write it with for or while"
    )


def _fractions(chance: Chance) -> tuple[Fraction, Fraction]:
    lo, hi = (arguments.rational(end, "a bound") for end in chance)
    return lo, hi


def _hashable(outcome: object) -> Hashable:
    if isinstance(outcome, np.ndarray | np.generic):
        outcome = outcome.tolist()
    if isinstance(outcome, list) or type(outcome) is tuple:
        return tuple(map(_hashable, outcome))
    if isinstance(outcome, set):
        return frozenset(outcome)
    if isinstance(outcome, Mapping):
        return frozenset((key, _hashable(value)) for key, value in outcome.items())
    try:
        hash(outcome)
    except TypeError:
        raise ArgumentTypeError(f"the sampler must return something hashable, not {brief(outcome)}") from None
    return outcome
