"""Counts in cells, with and without replacement. Each splits its total in two, again and again.

See "Counts in cells" in proofs/distributions.md.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partial
from itertools import accumulate
from math import nextafter, prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactsample import arguments
from exactsample.auditing.observation import note_route
from exactsample.distributions.arrays import Size, empty
from exactsample.distributions.choice import as_plain, listed_weights, read_weights, running_sums
from exactsample.distributions.classical import hypergeometric
from exactsample.distributions.parameters import (
    broadcast,
    common_shape,
    entry_name,
    first_where,
    flat,
    is_array,
    read_reals,
    read_wholes,
)
from exactsample.distributions.staircases import fitted
from exactsample.distributions.sum_trees import Nodes, WeightTree, pairwise_sums
from exactsample.distributions.variates import varying
from exactsample.distributions.variates.rejection import draw_one
from exactsample.errors import EmptyClassError
from exactsample.randomness.chooser import Chooser, spans
from exactsample.randomness.sources import Rng, chooser_of, source_of
from exactsample.runtime.memory import require_memory
from exactsample.text import brief
from exactsample.values import narrowed

_FEW_CELLS = 128  # for one row of which a plain loop is quicker than arrays
_AT_ONCE = 2**14  # nodes, whose arrays stay in the cache


def multinomial(
    n: object, weights: Iterable[object], *, rng: Rng = None, size: Size | None = None
) -> NDArray[Any]:
    """How often each index comes up in n draws of `choice(weights)`.

    That is the counts k with probability exactly n! prod(p[i]^k[i]/k[i]!), where p = weights/sum(weights).

    Domain: any integer n >= 0, and any weights that `choice` takes. The cells are the last axis of `weights`
    and of the result. Its other axes are broadcast with n and `size`.

    Cost: linear in the cells, with at most one `binomial` for each. Rests on proofs/distributions.md.

    >>> multinomial(10**12, [1, 0, "1/2", 2.5], rng=1)
    array([249999427454,            0, 125000035836, 625000536710])
    """
    chooser, cells = chooser_of(rng), _cells(weights, "weights")
    if size is None and not is_array(n) and _is_short_row(cells):
        n = arguments.integer(n, "n", 0)
        if (ends := running_sums(read_weights(cells))) and ends[-1]:
            return _cell_by_cell(n, ends, partial(_binomial, chooser))
    if isinstance(cells, list) and cells and (plain := as_plain(cells)) is not None:
        cells = plain
    totals, tree = read_wholes(n, "n"), WeightTree(read_reals(cells, "weights"), chooser)
    shape = common_shape(size, n=totals, **{"weights[..., 0]": tree.roots})
    return _level_by_level(totals, tree.roots, (*shape, tree.cells), tree.to_the_left)


def multivariate_hypergeometric(
    colors: Iterable[object], nsample: object, *, rng: Rng = None, size: Size | None = None
) -> NDArray[Any]:
    """The items of each colour in a sample without replacement, from colors[i] items of colour i.

    That is the counts k with probability exactly prod(C(colors[i], k[i]))/C(sum(colors), nsample).

    Domain: any integers >= 0 with nsample <= sum(colors). The colours are the last axis of `colors` and of
    the result. Its other axes are broadcast with `nsample` and `size`.

    Cost: linear in the colours, with at most one `hypergeometric` for each. Rests on proofs/distributions.md.

    >>> multivariate_hypergeometric([10**9, 0, 5, 10**12], 10**11, rng=1)
    array([   99911675,           0,           0, 99900088325])
    """
    chooser = chooser_of(rng)
    items = read_wholes(_cells(colors, "colors"), "colors")
    if size is None and not is_array(nsample) and _is_short_row(items):
        nsample, ends = arguments.integer(nsample, "nsample", 0), list(accumulate(items.tolist()))
        if nsample <= ends[-1]:
            return _cell_by_cell(nsample, ends, partial(hypergeometric, rng=source_of(chooser)))
    if not items.shape[-1]:
        raise EmptyClassError("colors must not be empty")
    if items.dtype != object and int(items.max(initial=0)) * items.shape[-1] >= 2**63:
        items = items.astype(object)  # its sums might not fit
    totals, (roots, sums) = read_wholes(nsample, "nsample"), pairwise_sums(items)
    shape = common_shape(size, nsample=totals, **{"colors[..., 0]": roots})
    taken, there = broadcast(totals, sums[-1].reshape(roots.shape))
    if (index := first_where(taken > there)) is not None:
        limit, found = brief(int(there[index])), brief(int(taken[index]))
        raise EmptyClassError(
            f"{entry_name('nsample', index)} must be at most the sum of colors, {limit}, not {found}"
        )

    def to_the_left(level: int, lefts: Nodes, counts: NDArray[Any]) -> NDArray[Any]:
        return varying.hypergeometrics(chooser, sums[level][lefts], sums[level][lefts + 1], counts)

    return _level_by_level(totals, roots, (*shape, items.shape[-1]), to_the_left)


def _cells(values: Any, name: str) -> Any:
    return values if getattr(values, "ndim", 0) else listed_weights(values, name)


def _is_short_row(cells: Any) -> bool:
    return 0 < len(cells) <= _FEW_CELLS and not is_array(next(iter(cells))) and getattr(cells, "ndim", 1) == 1


def _cell_by_cell(total: int, ends: list[int], to_the_first: Callable[[int, int, int], Any]) -> NDArray[Any]:
    """`to_the_first(a, b, count)` draws how much of a count goes to the weight a, and not to b."""
    note_route("one cell after another")
    counts = [0] * len(ends)
    for cell in range(len(ends) - 1, 0, -1):
        if total and (weight := ends[cell] - ends[cell - 1]):
            counts[cell] = to_the_first(weight, ends[cell - 1], total)
            total -= counts[cell]
    counts[0] = total
    return narrowed(counts)


def _binomial(chooser: Chooser, good: int, bad: int, n: int) -> int:
    if good > bad:
        return n - _binomial(chooser, bad, good, n) if bad else n
    p, nearest = Fraction(good, good + bad), good / (good + bad)  # Python rounds this correctly
    given = n, 0, 0, 1.0, nextafter(nearest, 0), nextafter(nearest, 1)
    drawn = draw_one(chooser, "binomial", given, p) if n < 2**63 else None
    return int(fitted.binomial(n, p, chooser)) if drawn is None else drawn


def _level_by_level(
    totals: NDArray[Any],
    roots: Nodes,
    shape: tuple[int, ...],
    to_the_left: Callable[[int, Nodes, NDArray[Any]], NDArray[Any]],
) -> NDArray[Any]:
    """`to_the_left(level, lefts, counts)` draws how much of each parent's count goes to its left child."""
    note_route("a binary tree over the cells")
    height, each = (shape[-1] - 1).bit_length(), 8 + (totals.dtype == object) * 48
    require_memory(prod(shape) * each, f"an array of {brief(prod(shape))} counts", "lower size")
    out = empty(shape, totals.dtype, 0)
    out.fill(0)

    def descend(level: int, starts: Nodes, nodes: Nodes, counts: NDArray[Any]) -> None:
        """`starts` says where in `out` the row of each node begins."""
        if not counts.all():
            kept = np.flatnonzero(counts != 0)
            starts, nodes, counts = starts[kept], nodes[kept], counts[kept]
        if not level:
            out.reshape(-1)[starts + (nodes & (2**height - 1))] = counts
            return
        for span in spans(len(nodes), _AT_ONCE):
            drawn = to_the_left(level - 1, lefts := 2 * nodes[span], counts[span])
            children = _in_turn(lefts, lefts + 1), _in_turn(drawn, counts[span] - drawn)
            descend(level - 1, _in_turn(starts[span], starts[span]), *children)

    if out.size:
        descend(height, np.arange(0, out.size, shape[-1]), flat(roots, shape[:-1]), flat(totals, shape[:-1]))
    return narrowed(out) if out.dtype == object else out


def _in_turn(first: NDArray[Any], second: NDArray[Any]) -> NDArray[Any]:
    both = np.empty(2 * len(first), second.dtype)
    both[::2], both[1::2] = first, second
    return both
