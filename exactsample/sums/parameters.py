"""The parameters of many variables, kept exactly and without an object for each where that can be."""

from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactsample import arguments
from exactsample.distributions.probability import non_negative, probability
from exactsample.errors import ArgumentTypeError, ArgumentValueError
from exactsample.text import brief
from exactsample.values import integer_array, read_only

MAX_TOTAL = 2**48
_NO_TRIALS = np.empty(0, np.int64)
_SHOWN = 4  # parameters in a repr


class Contents(NamedTuple):
    kind: str
    parameters: NDArray[Any]  # of doubles, or else of Fractions
    trials: NDArray[np.int64]


class Law:
    """Independent variables of one kind. Immutable. `len` is their number."""

    __slots__ = ("_kind", "_parameters", "_trials")

    def __init__(self, kind: str, parameters: NDArray[Any], trials: NDArray[np.int64] = _NO_TRIALS) -> None:
        self._kind, self._parameters, self._trials = kind, read_only(parameters), read_only(trials)

    def _arguments(self) -> tuple[NDArray[Any], ...]:
        return (self._parameters,)

    def __len__(self) -> int:
        return len(self._parameters)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        return all(map(np.array_equal, self._arguments(), other._arguments()))

    def __hash__(self) -> int:
        return hash((self._kind, len(self), *self._parameters[:_SHOWN].tolist()))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._arguments()

    def __repr__(self) -> str:
        if len(self) > _SHOWN:
            return f"<{type(self).__name__}, {len(self)} variables>"
        shown = ([brief(each) for each in argument.tolist()] for argument in self._arguments())
        texts = (each[0] if len(self) == 1 else f"[{', '.join(each)}]" for each in shown)
        return f"{type(self).__name__}({', '.join(texts)})"


def contents_of(law: object) -> Contents:
    if not isinstance(law, Law):
        raise ArgumentTypeError(f"laws must hold laws such as laws.Poisson(2), not {brief(law)}")
    return Contents(law._kind, law._parameters, law._trials)


def _is_sequence(value: object) -> bool:
    is_single = isinstance(value, str | bytes | Mapping | Set) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not is_single


def read_trials(n: object) -> NDArray[np.int64]:
    trials = n if _is_sequence(n) else [arguments.integer(n, "n")]
    return integer_array(trials, "n", 0, MAX_TOTAL).astype(np.int64)


def read_parameters(given: Any, name: str, most: int | None = None) -> NDArray[Any]:
    """One rational >= 0 or a sequence of them, as a new array."""
    if not _is_sequence(given):
        return np.array([_rational(given, name, most)], object)
    is_flat = type(given) is np.ndarray and given.ndim == 1
    is_plain = is_flat and given.dtype.kind in "fiu" and given.itemsize <= 8
    items = given if is_plain else arguments.listed(given, name)
    if is_plain or set(map(type, items)) <= {float, int}:
        values = np.asarray(items, None if is_plain else object)
        # Doubles hold every float, and every integer below 2^53. NaN fails the comparisons.
        with np.errstate(invalid="ignore"):
            if ((values >= 0) & (values <= np.float64(most or 2**53 - 1))).all():
                return values.astype(np.float64)
    return np.array([_rational(each, f"{name}[{k}]", most) for k, each in enumerate(items)], object)


def _rational(value: object, name: str, most: int | None) -> Fraction:
    number = probability(value, name) if most else non_negative(value, name)
    if not isinstance(number, Fraction):
        raise ArgumentValueError(
            f"{name} must be a rational number, with no power of more than 2^16 bits, not {brief(value)}"
        )
    return number
