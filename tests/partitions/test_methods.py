"""Each method of the paper, beyond the audits of test_exact_law.py."""

import runpy
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from support import assert_fits, assert_uniform_on, is_near, p, partitions_of

import exactsample as xs
from exactsample.partitions.constrained.named_methods import METHODS

COSTS = runpy.run_path(str(Path(__file__).parents[2] / "scripts" / "proposal_counts.py"))


def test_a_mixed_batch_is_independent():
    law = xs.audit(
        lambda rng: [tuple(each) for each in xs.partition(4, rng=rng, size=2, method="mix-and-match")]
    )
    assert_uniform_on(law, product(partitions_of(4), repeat=2))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.slow
def test_the_number_of_ones_at_a_larger_n(method):
    n = 150 if method == "rejection" else 400 if method == "nijenhuis-wilf" else 1100
    samples = xs.partition(n, rng=1, size=600, method=method)
    for size, edges in ((1, [3, 10, 25]), (8, [1, 2, 4]), (30, [1])):
        counts = [each.to_dict().get(size, 0) for each in samples]
        at_least = [1, *(p(n - size * edge) / p(n) for edge in edges), 0]
        assert_fits(np.bincount(np.searchsorted(edges, counts, side="right")), -np.diff(at_least))


@pytest.mark.parametrize("method", METHODS[1:])
def test_a_method_that_cannot_finish_is_refused(method):
    for n in (2**62, 10**400):
        with pytest.raises(xs.LimitError):
            xs.partition(n, method=method, size=10**6)
    with pytest.raises(xs.LimitError):
        xs.partition(10**400, method=method)


@pytest.mark.parametrize(
    ("method", "n", "cost"),
    [
        ("rejection", 10**3, 563.56),
        ("rejection", 10**4, 3142.41),
        ("deterministic", 10**3, 22.399),
        ("deterministic", 10**6, 126.921),
        ("self-similar-odd", 10**3, 2.9379),
        ("self-similar", 10**4, 1.4402),
    ],
)
def test_expected_proposals_at_the_paper_s_x(method, n, cost):
    assert COSTS["at_papers_x"](method, n) == pytest.approx(cost, rel=5e-5)


@pytest.mark.parametrize(("method", "n"), [("rejection", 100), *((m, 1000) for m in COSTS["METHODS"][1:])])
def test_the_samplers_make_the_expected_proposals(method, n):
    counts = COSTS["measured"](method, n, 300, 1)
    assert is_near(counts.mean(), COSTS["at_own_x"](method, n), counts.std() / 300**0.5)
