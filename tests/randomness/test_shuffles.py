from itertools import permutations

import numpy as np
import pytest
from support import assert_same_position, assert_uniform_on, binary, twin_sources

import exactsample as xs
from exactsample.kernel import bulk_draws
from exactsample.randomness import chooser as chooser_module
from exactsample.randomness import shuffles
from exactsample.randomness.sources import chooser_of


@pytest.mark.parametrize("counts", [(0, 0, 0), (3, 0, 0), (0, 2, 2), (2, 0, 3), (2, 2, 2)])
def test_words_are_uniform(counts):
    law = xs.audit(lambda rng: shuffles.shuffled_word(chooser_of(rng), counts))
    assert_uniform_on(law, set(permutations([1] * counts[0] + [0] * counts[1] + [-1] * counts[2])))


@pytest.mark.parametrize("n", range(6))
def test_permutations_are_uniform(n):
    assert_uniform_on(
        xs.audit(lambda rng: shuffles.shuffled_range(chooser_of(rng), n)), permutations(range(n))
    )


@pytest.fixture
def short_spans(monkeypatch):
    monkeypatch.setattr(shuffles, "spans", lambda count: chooser_module.spans(count, 150))


@pytest.mark.usefixtures("short_spans")
@pytest.mark.parametrize("script", ["", "0" * 999, "1" * 999, "01" * 999], ids=["seed", "0", "1", "third"])
@pytest.mark.parametrize(
    "counts", [(1, 1, 1), (0, 7, 0), (1, 0, 2), (3000, 1, 3000), (1, 999, 0), (900, 800, 700)]
)
def test_the_kernel_s_word_is_its_twin_s(counts, script):
    kernel, twin = twin_sources(1, script)
    assert (
        shuffles.shuffled_word(kernel, counts).tolist() == shuffles.shuffled_word_twin(twin, counts).tolist()
    )
    assert_same_position(kernel, twin)


@pytest.mark.parametrize("counts", [(1, 1, 1), (2, 1, 1), (2**51, 1, 2**51 + 5), (2**52 - 1,) * 3])
def test_the_first_letter_on_bits_that_follow_a_threshold(counts):
    ends = np.cumsum(counts).tolist()
    for end in ends[:2]:
        for length in range(1, 120, 3):
            kernel, twin = twin_sources(length, binary((end << length) // ends[2], length))
            out = np.empty(1, np.int8)
            bulk_draws.fill_word(kernel.stream, out, *counts)
            assert out[0] == 1 - twin.weighted(ends, bulk_draws.LETTER_DEPTH)
            assert_same_position(kernel, twin)


@pytest.mark.usefixtures("short_spans")
@pytest.mark.parametrize("n", [0, 1, 2, 63, 64, 65, 1000])
def test_the_kernel_s_permutation_is_its_twin_s(n):
    kernel, twin = twin_sources(n)
    assert shuffles.shuffled_range(kernel, n).tolist() == shuffles.shuffled_range_twin(twin, n).tolist()
    assert_same_position(kernel, twin)
