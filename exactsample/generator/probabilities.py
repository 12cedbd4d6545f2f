"""Reads NumPy's vectors of probabilities, whose sums are only near 1, as the weights that they stand for."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactsample.arithmetic.float_bounds import Floats
from exactsample.distributions.parameters import entry_name, first_where, read_reals
from exactsample.errors import ArgumentValueError

_DIGIT_BITS = 30  # so that the digits of 2^33 cells can be added in an int64


def read_p(p: object, population: int) -> NDArray[Any]:
    """The weights of `Generator.choice`."""
    weights, rough = _rationals(p, "p", None)
    if weights.shape != (population,):
        raise ArgumentValueError(f"p must have one entry for each item of a, not the shape {weights.shape}")
    is_short = isinstance(p, np.ndarray) and p.dtype in (np.float16, np.float32)
    tolerance = float(np.finfo(np.asarray(p).dtype if is_short else float).eps) ** 0.5
    with np.errstate(over="ignore"):
        total = float(rough.sum())
    if abs(total - 1) > tolerance:
        raise ArgumentValueError(f"p must add up to 1, not {total}; exactsample.choice takes any weights")
    return weights


def with_remainder(pvals: object) -> tuple[NDArray[Any], int]:
    """The weights of `Generator.multinomial`, and the last cell's index. It has all later columns too."""
    weights, rough = _rationals(pvals, "pvals", 1)
    if not weights.ndim or not weights.shape[-1]:
        raise ArgumentValueError(f"pvals must have cells along its last axis, not the shape {weights.shape}")
    others = weights[..., :-1]
    if (index := first_where(rough[..., :-1].sum(-1) > 1 + 1e-12)) is not None:
        raise ArgumentValueError(
            f"{entry_name('pvals', index)} must add up to at most 1 without its last cell; "
            "exactsample.multinomial takes any weights"
        )
    is_exact = others.dtype == object
    rest = np.maximum(1 - others.sum(-1, keepdims=True), 0) if is_exact else _remainder_in_pieces(others)
    return np.concatenate((others, rest), axis=-1), others.shape[-1]


def _remainder_in_pieces(chances: Floats) -> Floats:
    """Doubles that add up to exactly max(1 - sum, 0) along the last axis, as one double seldom does.

    They are its digits in their places, by long subtraction. No step rounds.
    """
    sums: list[NDArray[np.int64]] = []
    while not sums or chances.any():
        chances = chances * 2.0**_DIGIT_BITS
        chances -= (wholes := np.floor(chances))
        sums.append(wholes.sum(-1, np.int64))
    digits = -np.stack(sums, axis=-1)
    digits[..., 0] += 2**_DIGIT_BITS
    for place in range(len(sums) - 1, 0, -1):
        borrowed, digits[..., place] = np.divmod(digits[..., place], 2**_DIGIT_BITS)
        digits[..., place - 1] += borrowed
    pieces: Floats = np.ldexp(digits * (digits[..., :1] >= 0), -_DIGIT_BITS * np.arange(1, len(sums) + 1))
    return pieces


def _rationals(values: object, name: str, most: int | None) -> tuple[NDArray[Any], Floats]:
    """The numbers, as doubles if they all are and otherwise as Fractions; and doubles near them."""
    lo, hi, exact = read_reals(values, name, most)
    if lo is hi or np.array_equal(lo, hi):
        return lo, lo
    numbers = list(map(exact, range(lo.size)))
    if not all(isinstance(number, Fraction) for number in numbers):
        raise ArgumentValueError(f"{name} must be rational; the function of the same name takes real weights")
    return np.array(numbers, object).reshape(lo.shape), np.where(np.isinf(hi), hi, lo)
