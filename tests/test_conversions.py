import importlib.resources

import numpy as np
import pytest
from sympy.combinatorics import Permutation

import exactsample as xs

ARRAY_LIKE = [
    (xs.Partition([4, 1, 1]), [4, 1, 1]),
    (xs.Partition([2**70, 1, 1]), [2**70, 1, 1]),
    (xs.Partition(), []),
    (xs.PlanePartition([[3, 1], [2]]), [[3, 1], [2, 0]]),
    (xs.SetPartition([5, 2, 5]), [0, 1, 0]),
    (xs.Path("UFD"), [1, 0, -1]),
    (xs.Tree([2, 0, 0]), [2, 0, 0]),
]


@pytest.mark.parametrize(("sample", "expected"), ARRAY_LIKE)
def test_an_array_builds_its_sample_again_and_cannot_change_it(sample, expected):
    assert np.asarray(sample).tolist() == expected
    assert type(sample)(np.asarray(sample)) == sample
    assert np.asarray(sample, float).dtype == float
    np.array(sample).fill(0)
    if (view := np.asarray(sample)).flags.writeable:
        view.fill(0)
    assert np.asarray(sample).tolist() == expected


def test_an_array_that_must_be_a_copy_or_cannot_fit():
    with pytest.raises(ValueError, match="always a copy"):
        np.asarray(xs.Partition([1]), copy=False)
    for convert in (np.asarray, xs.Partition.to_sympy, xs.to_sage):
        with pytest.raises(xs.LimitError):
            convert(xs.Partition({1: 10**30}))


@pytest.mark.parametrize("n", [0, 1, 30])
def test_sympy_agrees_about_what_it_is_given(n):
    sample, blocks = xs.partition(n, rng=1), xs.set_partition(n, rng=1)
    assert (sample.to_sympy().integer, sample.to_sympy().as_dict()) == (n, sample.to_dict())
    assert sorted(map(sorted, blocks.to_sympy())) == blocks.to_list()
    assert not n or list(blocks.to_sympy().RGS) == blocks.labels.tolist()
    assert Permutation(xs.permutation(n, cycles=(n + 1) // 2, rng=1).tolist()).cycles == (n + 1) // 2


def test_lists_for_sage_count_from_one():
    assert xs.to_sage(np.array([1, 2, 0])) == [2, 3, 1]
    assert xs.to_sage(xs.SetPartition([0, 1, 1])) == [[1], [2, 3]]
    assert xs.to_sage(xs.Path("UDUUD")) == [1, 0, 1, 1, 0]
    assert xs.to_sage(xs.Partition([1, 3])) == [3, 1]
    assert {type(each) for each in xs.to_sage(xs.permutation(9, rng=1)) + xs.to_sage(xs.dyck_path(9))} == {
        int
    }


@pytest.mark.parametrize(
    ("sample", "words"),
    [(np.array([2, 1]), "no permutation"), (xs.Path("F"), "flat steps"), ("ab", "has a class")],
)
def test_what_sage_has_no_class_for(sample, words):
    with pytest.raises(xs.ExactSampleError, match=words):
        xs.to_sage(sample)


def test_the_package_says_that_it_is_typed():
    assert (importlib.resources.files("exactsample") / "py.typed").is_file()
