import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from exactsample.kernel import count_tables


@given(st.integers(1, 4), st.integers(1, 6), st.booleans(), st.sampled_from([1, -1]), st.randoms())
def test_a_factor_is_applied_and_undone_with_every_carry(words, power, marked, sign, generator):
    def as_integers(series):
        return [[int.from_bytes(term.tobytes(), "little") for term in row] for row in series]

    choices = [0, 1, 2**63, 2**64 - 1]
    series = np.array(generator.choices(choices, k=3 * 9 * words), np.uint64).reshape(3, 9, words)
    before, expected = as_integers(series), as_integers(series)
    for row in range(marked, 3):
        for place in range(power, 7):
            expected[row][place] = (before[row][place] + sign * before[row - marked][place - power]) % 2 ** (
                64 * words
            )
    count_tables.apply_factor(series, 7, power, marked, sign, False)
    assert as_integers(series) == expected
    count_tables.apply_factor(series, 7, power, marked, sign, True)
    assert as_integers(series) == before
