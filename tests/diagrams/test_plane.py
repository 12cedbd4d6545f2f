import pickle
from fractions import Fraction

import flint
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from support import assert_fits, assert_uniform_on, partitions_of

import exactsample as xs
from exactsample.diagrams.plane_sampler import by_paks_bijection


def plane_partitions_of(n, above=None):
    if n == 0:
        yield ()
    for total in range(1, n + 1):
        for row in partitions_of(total):
            if above is None or (len(row) <= len(above) and all(map(int.__le__, row, above))):
                yield from ((row, *rest) for rest in plane_partitions_of(n - total, row))


@pytest.mark.parametrize("n", range(7))
def test_the_law_is_exact(n):
    expected = list(plane_partitions_of(n))
    assert_uniform_on(xs.audit(lambda rng: xs.plane_partition(n, rng=rng).to_list()), expected)
    assert xs.count.plane_partition(n) == len(expected)


@given(
    arrays(
        np.int64, st.tuples(st.integers(1, 7), st.integers(1, 7)), elements=st.integers(0, 3), fill=st.just(0)
    )
)
def test_the_bijection_is_the_one_without_a_shortcut(cells):
    box, (rows, columns) = np.pad(cells, (0, 1)), cells.shape
    for i in reversed(range(rows)):
        for j in reversed(range(columns)):
            box[i, j] += max(box[i + 1, j], box[i, j + 1])
            for u, v in zip(range(i + 1, rows), range(j + 1, columns), strict=False):
                box[u, v] = max(box[u + 1, v], box[u, v + 1]) + min(box[u - 1, v], box[u, v - 1]) - box[u, v]
    result = by_paks_bijection(np.pad(cells, (0, 1)))
    assert result == xs.PlanePartition(box)
    assert result.n == (cells * (np.indices(cells.shape).sum(axis=0) + 1)).sum()


@pytest.mark.slow
def test_the_count_and_the_number_of_rows_against_macmahon(monkeypatch):
    def with_rows(rows):
        product = flint.fmpz_series([1], prec=n + 1)
        for size in range(1, n + 1):
            product *= (1 - flint.fmpz_series([0, 1]) ** size) ** min(size, rows)
        return int((1 / product)[n])

    n, edges = 400, [15, 18, 21, 26]
    monkeypatch.setattr(flint.ctx, "cap", n + 1)
    assert xs.count.plane_partition(n) == with_rows(n)
    shares = np.diff([0, *(Fraction(with_rows(edge), with_rows(n)) for edge in edges), 1])
    for side in np.transpose([each.box for each in xs.plane_partition(n, rng=1, size=600)]):  # by symmetry
        assert_fits(np.bincount(np.searchsorted(edges, side)), shares)


def test_a_large_one():
    sample = xs.plane_partition(10**6, rng=1)
    matrix = sample.to_array()
    assert (matrix.sum(), sample.n, matrix.shape, matrix.max()) == (
        10**6,
        10**6,
        sample.box[:2],
        sample.box[2],
    )
    assert max(np.diff(matrix, axis=0).max(), np.diff(matrix, axis=1).max()) == 0
    assert len(repr(sample)) < 60
    for same in (
        pickle.loads(pickle.dumps(sample)),
        xs.PlanePartition(matrix),
        xs.PlanePartition(sample.to_list()),
    ):
        assert (same, hash(same)) == (sample, hash(sample))
    assert xs.PlanePartition([[1, 1]]) != xs.PlanePartition([[1], [1]])


@pytest.mark.parametrize(
    "rows", [[[1, 2]], [[1], [2]], [[1], [1, 1]], [[], [1]], [[1, 0, 1]], [[-1]], [1], 5, [[0.5]]], ids=str
)
def test_bad_rows_are_refused(rows):
    with pytest.raises(xs.ExactSampleError, match="row"):
        xs.PlanePartition(rows)


@pytest.mark.parametrize("n", [4 * 10**9, 10**15, 10**400])
def test_a_size_beyond_reach_is_refused(n):
    for call in (xs.plane_partition, xs.count.plane_partition):
        with pytest.raises(xs.LimitError, match="lower n"):
            call(n)
