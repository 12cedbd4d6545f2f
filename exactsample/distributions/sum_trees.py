"""Binary trees of sums over rows of cells. See "Counts in cells" in proofs/distributions.md.

Each level is one flat array for all the rows. Level 0 has the cells, with zeros up to a power of 2 in each
row, and the children of node i are the nodes 2i and 2i + 1 of the level below.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactsample.arithmetic.float_bounds import Floats, as_integers
from exactsample.arithmetic.reals import Threshold, bracket
from exactsample.distributions.choice import PATIENCE_BITS, unseen_weights
from exactsample.distributions.parameters import RealArray, entry_name, first_where
from exactsample.distributions.staircases import fitted
from exactsample.distributions.variates import varying
from exactsample.errors import EmptyClassError, LimitError
from exactsample.randomness.chooser import BitChooser, Chooser
from exactsample.runtime.memory import require_memory
from exactsample.text import brief

Nodes = NDArray[np.intp]

_TOP_BITS = 900  # of a weight's bounds, so that no sum of them overflows
_RARE_BITS = 80  # a share below 2^-80 is drawn in two stages, as its bounds need not be relatively narrow


def pairwise_sums(cells: NDArray[Any]) -> tuple[Nodes, list[NDArray[Any]]]:
    """The node at the top of each row, and the levels."""
    *shape, count = cells.shape
    rows, height = prod(shape), max(count - 1, 0).bit_length()
    require_memory(16 * rows << height, f"summing {brief(cells.size)} cells", "give fewer at a time")
    levels = [np.zeros(rows << height, cells.dtype)]
    levels[0].reshape(*shape, 1 << height)[..., :count] = cells
    for _ in range(height):
        levels.append(levels[-1][::2] + levels[-1][1::2])
    return np.arange(rows).reshape(shape), levels


class WeightTree:
    """Sums of weights: in doubles, which each row scales as it needs, and exactly when they are asked for."""

    def __init__(self, weights: RealArray, chooser: Chooser) -> None:
        self._weights, self._chooser, self.cells = weights, chooser, weights.lo.shape[-1]
        if not self.cells:
            raise EmptyClassError("weights must not be empty")
        self._are_doubles = weights.lo is weights.hi or np.array_equal(weights.lo, weights.hi)
        lo, hi = _scaled_doubles(weights.lo) if self._are_doubles else _scaled_reals(weights)
        self.roots, self._lo = pairwise_sums(lo)
        self._hi = self._lo if hi is lo else pairwise_sums(hi)[1]
        if (index := first_where(self._hi[-1].reshape(self.roots.shape) == 0)) is not None:
            raise EmptyClassError(f"{entry_name('weights', index)} must not all be 0")
        self._sums: dict[tuple[int, int], Threshold] = {}

    def to_the_left(self, level: int, lefts: Nodes, counts: NDArray[Any]) -> NDArray[Any]:
        """How much of each parent's count goes to its left child, which is in `level`."""
        is_right = self._hi[level][lefts + 1] < self._hi[level][lefts]
        lighter = lefts + is_right
        p, rare = self.shares(level, lighter)
        drawn = varying.binomials(self._chooser, counts, p)
        for k in rare[drawn[rare] != 0].tolist():
            rest = self._share(level, int(lighter[k]), _RARE_BITS)
            drawn[k] = fitted.binomial(int(drawn[k]), rest, self._chooser)
        return np.where(is_right, counts - drawn, drawn)

    def shares(self, level: int, nodes: Nodes) -> tuple[RealArray, Nodes]:
        """Of these nodes in their parents' sums, and the places at which 2^-80 stands for a lesser share."""
        # A share has at most 2 level + 5 roundings, each within a factor 1 +- 2^-52. These move it outward.
        margin, parents, most = (2 * level + 6) * 2.0**-52, nodes >> 1, self._hi[level][nodes]
        with np.errstate(all="ignore"):
            lo = hi = most / self._lo[level + 1][parents]
            if self._lo is not self._hi:
                lo, hi = self._lo[level][nodes] / self._hi[level + 1][parents], np.fmin(hi, 1)
            lo, hi = lo * (1 - margin), np.minimum(hi * (1 + margin), 1)
        is_rare = (hi < 2.0**-_RARE_BITS) & (most > 0)
        rare = np.flatnonzero(is_rare)
        lo[rare] = hi[rare] = 2.0**-_RARE_BITS

        def exact(k: int) -> Threshold:
            return Fraction(1, 2**_RARE_BITS) if is_rare[k] else self._share(level, int(nodes[k]))

        return RealArray(lo, hi, exact), rare

    def _share(self, level: int, node: int, shift: int = 0) -> Threshold:
        """2^shift times the share, which is known to be at most 1."""
        part, whole = self._sum(level, node), self._sum(level + 1, node >> 1)
        if isinstance(part, Fraction) and isinstance(whole, Fraction):
            return part * (1 << shift) / whole

        @cache
        def bounds(bits: int) -> tuple[int, int]:
            places = 64  # then 2^-places is at most the whole
            while bracket(whole, places)[0] <= 0:
                # In a draw the whole is positive, but an audit may follow a branch of chance 0.
                if places >= PATIENCE_BITS and not isinstance(self._chooser, BitChooser):
                    raise LimitError("an audit needs weights that are 0 or can be told from 0 at 2^17 bits")
                places *= 2
            (lo, hi), (least, most) = (bracket(each, places + bits + shift) for each in (part, whole))
            lo, hi = max(lo, 0) << bits + shift, hi << bits + shift
            return lo // most, min(-(-hi // least), 1 << bits) if least > 0 else 1 << bits

        return bounds

    def _sum(self, level: int, node: int) -> Threshold:
        row, start = divmod(node << level, 1 << len(self._lo) - 1)
        if not self._hi[level][node]:
            return Fraction(0)
        if not level:
            return self._weights.exact(row * self.cells + start)
        if (level, node) not in self._sums:
            if self._are_doubles:
                cells = self._weights.lo[np.unravel_index(row, self.roots.shape)][start : start + 2**level]
                integers, exponent = as_integers(cells)
                self._sums[level, node] = integers.sum() * Fraction(2) ** exponent
            else:
                self._sums[level, node] = _plus(*(self._sum(level - 1, 2 * node + side) for side in (0, 1)))
        return self._sums[level, node]


def _plus(a: Threshold, b: Threshold) -> Threshold:
    if isinstance(a, Fraction) and isinstance(b, Fraction):
        return a + b

    def bounds(bits: int) -> tuple[int, int]:
        (a_lo, a_hi), (b_lo, b_hi) = bracket(a, bits), bracket(b, bits)
        return a_lo + b_lo, a_hi + b_hi

    return bounds


def _scaled_doubles(weights: Floats) -> tuple[Floats, Floats]:
    """Bounds up to one rounding, in which only 0 has the upper bound 0."""
    if weights.max(initial=0) <= 2.0**_TOP_BITS:
        return weights, weights
    with np.errstate(under="ignore"):  # which loses less than 2^-1022
        scaled = np.ldexp(weights, _TOP_BITS - np.frexp(weights.max(axis=-1, keepdims=True))[1])
    is_lost = (scaled < 2.0**-1000) & (weights > 0)
    return np.where(is_lost, 0, scaled), np.where(is_lost, 2.0**-999, scaled)


def _scaled_reals(weights: RealArray) -> tuple[Floats, Floats]:
    """As `_scaled_doubles`, for weights in any form."""
    lo, hi = np.empty(shape := weights.lo.shape), np.empty(shape)
    for row, index in enumerate(np.ndindex(shape[:-1])):
        exact = [weights.exact(row * shape[-1] + cell) for cell in range(shape[-1])]
        lo[index], hi[index] = zip(*_row_bounds(exact, entry_name("weights", index)), strict=True)
    return lo, hi


def _row_bounds(weights: Sequence[Threshold], name: str) -> list[tuple[float, float]]:
    bits = 64
    while any(weights) and not any(bracket(weight, bits)[0] > 0 for weight in weights):
        if bits >= PATIENCE_BITS and any(map(callable, weights)):
            raise unseen_weights(name)
        bits *= 2
    bounds = [bracket(weight, bits + 3 * _RARE_BITS) for weight in weights]
    shift = max(0, max(hi for _, hi in bounds).bit_length() - _TOP_BITS)
    return [(float(max(lo, 0) >> shift), float(-(-hi >> shift))) for lo, hi in bounds]
