from fractions import Fraction

import flint
import pytest
from support import arb_precision, assert_law, assert_same_position, binary, head_prefix, twin_sources

import exactsample as xs
from exactsample.arithmetic.reals import bracket
from exactsample.diagrams.plane_sampler import Quadrant
from exactsample.partitions.classes.constraints import Constraints
from exactsample.partitions.classes.sizes import Sizes
from exactsample.partitions.constrained import multiplicities
from exactsample.partitions.constrained.multiplicities import Boltzmann
from exactsample.partitions.constrained.saddle_point import Rate
from exactsample.partitions.constrained.small_and_large import Halves
from exactsample.randomness.sources import chooser_of

CELLS = {
    "range": Sizes.between(2, 10**30),
    "progression": Sizes.between(3, 400, 7),
    "listed": Sizes.of([k * k for k in range(1, 200)] + [2**70]),
    "none": Sizes.of([]),
    "quadrant": Quadrant(),
}


def unpacked(heads):
    return heads and (heads.total, heads.indices.tolist(), heads.per_level)


@pytest.mark.parametrize("distinct", [False, True])
@pytest.mark.parametrize(
    ("budget", "rate"), [(0, Rate(1, 1)), (300, Rate(3, 40)), (10**9, Rate(2**16, 2**18 + 1))]
)
@pytest.mark.parametrize("name", CELLS)
def test_the_kernel_is_its_twin(name, budget, rate, distinct):
    proposal = Boltzmann(CELLS[name], distinct, budget, rate)
    for seed, script in enumerate(["", "", "0" * 500, "1" * 500]):
        kernel, twin = twin_sources(seed, script)
        for _ in range(3):
            assert unpacked(proposal.toss(kernel)) == unpacked(proposal.toss_in_python(twin))
        assert_same_position(kernel, twin)


@pytest.mark.parametrize("length", [8, 24, 32, 40, 200])
def test_the_kernel_is_its_twin_on_bits_that_follow_a_threshold(length):
    proposal = Boltzmann(CELLS["range"], False, 50, Rate(5, 31))
    kernel, twin = twin_sources(length, binary(head_prefix(31, 10, 0, length), length))
    assert unpacked(proposal.toss(kernel)) == unpacked(proposal.toss_in_python(twin))
    assert_same_position(kernel, twin)


@pytest.mark.parametrize("dense", [0, 1, 6])
@pytest.mark.parametrize(
    ("name", "budget", "outcomes"), [("range", 6, 11), ("listed", 9, 19), ("quadrant", 3, 6)]
)
@pytest.mark.slow
def test_each_outcome_weighs_x_to_its_total(name, budget, outcomes, dense, monkeypatch):
    def proposed(rng):
        heads = rng.until(lambda: proposal.toss(chooser_of(rng)))
        return frozenset(zip(*(array.tolist() for array in heads.multiplicities()), strict=True))

    def weight(outcome):
        return flint.arb(2) ** flint.arb(
            flint.fmpq(-2 * sum(CELLS[name][k] * count for k, count in outcome), 3)
        )

    monkeypatch.setattr(multiplicities, "DENSE_OCTAVES", dense)
    monkeypatch.setattr(multiplicities, "FEW_CELLS", 0)
    proposal = Boltzmann(CELLS[name], False, budget, Rate(2, 3))
    law = xs.audit(proposed)
    assert len(law) == outcomes
    with arb_precision(300):
        assert_law(law, lambda outcome: weight(outcome) / sum(map(weight, law)))


@pytest.mark.parametrize("distinct", [False, True])
@pytest.mark.parametrize(("n", "small"), [(3, 2), (30, 5), (3000, 40)])
def test_the_best_threshold_is_at_most_one_and_close_to_it(n, small, distinct):
    halves = Halves(Constraints.of(n, Sizes.between(1, n), distinct), small)
    greatest = max(bracket(halves.acceptance(rest), 100)[0] for rest in range(n + 1))
    assert 1 - Fraction(1, 10**6) < Fraction(greatest, 2**100) <= 1
