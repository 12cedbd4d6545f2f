from itertools import product
from math import comb, factorial

import numpy as np
import pytest
from support import assert_uniform_on, is_near

import exactsample as xs
from exactsample.methods.selection import METHODS


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("n", range(5))
def test_the_law_is_exact(n, method):
    maps = [
        images for images in product(range(-1, n), repeat=n) if len({*images} - {-1}) == n - images.count(-1)
    ]
    assert_uniform_on(xs.audit(lambda rng: xs.partial_injection(n, rng=rng, method=method)), maps)
    assert xs.count.partial_injection(n) == len(maps)


def test_a_large_count():
    assert xs.count.partial_injection(700) == sum(comb(700, k) ** 2 * factorial(k) for k in range(701))


@pytest.mark.parametrize("method", METHODS)
def test_a_large_one_is_valid_and_typical(method):
    n = 2 * 10**6
    images = xs.partial_injection(n, rng=1, method=method)
    gaps = np.flatnonzero(images < 0)
    assert (images.dtype, images.min(), np.bincount(images + 1)[1:].max()) == (np.int64, -1, 1)
    assert is_near(len(gaps), n**0.5, (n / 4) ** 0.25)
    assert is_near(gaps.mean(), n / 2, n / (12 * len(gaps)) ** 0.5)
    assert is_near(np.corrcoef(images, np.arange(n))[0, 1], 0, n**-0.5)
