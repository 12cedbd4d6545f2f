import copy
import pickle
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactsample as xs

part_lists = st.lists(st.integers(1, 30), max_size=40)


@given(part_lists)
def test_views_of_the_parts(parts):
    partition, counts = xs.Partition(parts), Counter(parts)
    assert partition.to_list() == list(partition) == sorted(parts, reverse=True)
    assert list(partition.to_dict().items()) == sorted(counts.items())
    assert list(zip(partition.sizes, partition.multiplicities, strict=True)) == sorted(counts.items())
    assert [part for part in (*range(32), None, [1], 2**70) if part in partition] == sorted(counts)
    facts = [partition.n, partition.num_parts, len(partition), partition.largest]
    assert facts == [sum(parts), len(parts), len(parts), max(parts, default=0)]
    assert {type(number) for number in (*facts, *partition, *partition.to_dict())} == {int}


@given(part_lists)
def test_conjugate(parts):
    columns = [sum(part > k for part in parts) for k in range(max(parts, default=0))]
    conjugate = xs.Partition(parts).conjugate()
    assert conjugate.to_list() == columns
    assert {conjugate, xs.Partition(columns)} == {conjugate}


@given(part_lists, part_lists)
def test_equality_and_hash(parts, others):
    partition = xs.Partition(parts)
    same = [
        xs.Partition({**Counter(parts), 99: 0}),
        xs.Partition(np.array(parts[::-1])),
        xs.Partition(partition),
    ]
    assert {partition, *same} == {partition}
    assert (partition == xs.Partition(others)) == (sorted(parts) == sorted(others))
    assert partition != parts


@pytest.mark.parametrize("n", [0, 100, 10**6])
@pytest.mark.parametrize("duplicate", [lambda x: x, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_immutable_also_when_copied(n, duplicate):
    original = xs.partition(n, rng=1)
    partition = duplicate(original)
    for array in (partition.sizes, partition.multiplicities):
        with pytest.raises(ValueError, match="read-only"):
            array[:] = 1
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.setflags(write=True)
    for name in ("n", "sizes", "colour"):
        with pytest.raises(AttributeError):
            setattr(partition, name, 1)
    assert {partition, original} == {xs.Partition(original.to_dict())}


def test_repr_is_short_at_any_size():
    assert repr(xs.Partition([1, 3])) == "Partition([3, 1])"
    assert repr(xs.Partition()) == "Partition([])"
    assert len(repr(xs.partition(10**12, rng=1))) < 100
    assert repr(xs.Partition([2**63 - 1]).conjugate()).endswith("num_sizes=1 largest=1>")


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: xs.Partition([2, 0]), ValueError, "a part"),
        (lambda: xs.Partition([1.5]), ValueError, "a part"),
        (lambda: xs.Partition("31"), TypeError, "a part"),
        (lambda: xs.Partition({2: -1}), ValueError, "a multiplicity"),
        (lambda: xs.Partition(5), TypeError, "parts"),
        (lambda: xs.Partition({1: 10**15}).to_list(), xs.LimitError, "use sizes and multiplicities"),
    ],
)
def test_bad_input(call, error, words):
    with pytest.raises(error, match=words):
        call()
