import numpy as np
import pytest

from exactsample.kernel import assembly


@pytest.mark.parametrize("bound", [1, 7, 500, 2**63])
def test_sparse_labels_are_numbered_as_they_first_appear(bound):
    labels, names = np.random.default_rng(1).integers(bound, size=400), {}
    expected = [names.setdefault(label, len(names)) for label in labels.tolist()]
    table = np.full((len(names) + 1, 2), -1)
    assert assembly.renumber_sparse(
        labels[99:], table, assembly.renumber_sparse(labels[:99], table, 0)
    ) == len(names)
    assert labels.tolist() == expected


def test_a_full_table_is_refused():
    with pytest.raises(ValueError, match="full"):
        assembly.renumber_sparse(np.arange(9), np.full((4, 2), -1), 0)


def test_members_are_counted_by_group():
    assembly.count_in_groups(
        np.array([0, 2, 3, 7]), np.array([0, 3, 0, 4, 1, 2]), out := np.empty(6, np.int64)
    )
    assert out.tolist() == [0, 2, 0, 1, 1, 0]
