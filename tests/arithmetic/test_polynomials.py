from functools import reduce

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from exactsample.arithmetic.polynomials import sign_changes


@given(st.lists(st.tuples(st.integers(-60, 60), st.integers(1, 3)), max_size=6), st.integers(-3, 3))
def test_sign_changes_against_a_scan(factors, shift):
    polynomial = reduce(np.convolve, factors, np.array([1], object)).tolist()
    polynomial[0] += shift
    signs = {m: np.sign(sum(c * m**k for k, c in enumerate(polynomial))) for m in range(-25, 26)}
    assert sign_changes(tuple(polynomial), -25, 25) == [m for m in range(-24, 26) if signs[m] != signs[m - 1]]


def test_a_dip_between_two_integers_is_no_change_and_one_at_an_integer_is():
    far = 10**30
    between = np.convolve(np.array([-3 * far - 1, 3], object), [-3 * far - 2, 3])
    assert sign_changes(tuple(between), 0, 2 * far) == []
    assert sign_changes((far * far, -2 * far, 1), 0, 2 * far) == [far, far + 1]
