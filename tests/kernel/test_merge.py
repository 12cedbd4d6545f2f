import random
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

from exactsample.kernel import assembly, partition_coins, streams

ROW = partition_coins.ROW


def random_layers(pick):
    layers, expected = [], Counter()
    for level in range(pick.choice([1, 3, 9, 30])):
        density = pick.choice([0, 0.002, 0.5, 1])
        flags = np.random.default_rng(pick.getrandbits(32)).random(pick.randrange(4) * ROW) < density
        edges = [1, 63, 64, ROW - 1, ROW, 5 * ROW, 2**40, 2**63 - 1]
        sizes = sorted(
            {*pick.sample(edges, pick.randrange(8)), *pick.sample(range(9 * ROW), pick.randrange(50))}
        )
        counts = [pick.randrange(1, 1000) for _ in sizes] if pick.random() < 0.5 else None
        for size in np.flatnonzero(flags).tolist():
            expected[size] += 2**level
        for size, count in zip(sizes, counts or [1] * len(sizes), strict=True):
            expected[size] += count * 2**level
        bitmap = np.packbits(flags, bitorder="little").view(np.uint64)
        layers.append(
            (bitmap, np.array(sizes, np.int64), None if counts is None else np.array(counts, np.int64))
        )
    return layers, sorted(expected.items())


@pytest.mark.parametrize("width", streams.vector_widths())
@pytest.mark.parametrize("seed", range(30))
def test_sum_of_layers_however_it_is_cut(seed, width):
    pick = random.Random(seed)
    layers, expected = random_layers(pick)
    total, found = assembly.LayerSum(layers, width), []
    for start, stop in pairwise([0, *sorted(pick.sample(range(ROW, 10 * ROW, ROW), seed % 4)), 2**63]):
        count = total.count(start, stop)
        sizes, multiplicities = np.full((2, count + 16), -7)
        total.fill(start, stop, sizes[:count], multiplicities[:count])
        assert {*sizes[count:], *multiplicities[count:]} == {-7}
        found += zip(sizes[:count].tolist(), multiplicities[:count].tolist(), strict=True)
    assert found == expected


def test_short_arrays_are_refused():
    total = assembly.LayerSum([(np.empty(0, np.uint64), np.arange(1, 9), None)])
    with pytest.raises(ValueError, match="too short"):
        total.fill(0, ROW, np.empty(7, np.int64), np.empty(7, np.int64))


@pytest.mark.parametrize("seed", range(10))
def test_shifts_and_an_origin(seed):
    pick = random.Random(seed)
    layers, expected = random_layers(pick)
    layers = [(bitmap, sizes[sizes < 2**41] + 7 * ROW, counts) for bitmap, sizes, counts in layers]
    layers = [(bitmap, sizes, None if c is None else c[: len(sizes)]) for bitmap, sizes, c in layers]
    total = assembly.LayerSum(layers[::-1], origin=7 * ROW, shifts=range(len(layers) + 2, 2, -1))
    sizes, multiplicities = np.empty((2, total.count(7 * ROW, 2**63)), np.int64)
    total.fill(7 * ROW, 2**63, sizes, multiplicities)
    found = list(zip(sizes.tolist(), multiplicities.tolist(), strict=True))
    assert found == [(size + 7 * ROW, 8 * count) for size, count in expected if size < 2**41]


def test_bitmaps_with_one_shift_are_refused():
    with pytest.raises(ValueError, match="must differ"):
        assembly.LayerSum([(np.zeros(64, np.uint64), np.arange(0), None)] * 2, shifts=[3, 3])


def test_a_sum_of_products_passes_128_bits():
    numbers = np.array([2**63 - 1] * 9 + [5])
    assert assembly.sum_of_products(numbers, numbers) == 9 * (2**63 - 1) ** 2 + 25
