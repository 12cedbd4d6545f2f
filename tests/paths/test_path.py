import copy
import pickle
from functools import cache

import numpy as np
import pytest
from support import paths_of

import exactsample as xs


def frozen(nested):
    return tuple(map(frozen, nested))


@cache
def forests(leaves, trees):
    """Sequences of so many trees without a single child anywhere, with so many leaves in all."""
    if trees == 1:
        return (
            [((),)] if leaves == 1 else [(root,) for k in range(2, leaves + 1) for root in forests(leaves, k)]
        )
    splits = range(1, leaves - trees + 2)
    return [a + b for k in splits for a in forests(k, 1) for b in forests(leaves - k, trees - 1)]


@pytest.mark.parametrize("n", range(7))
def test_paths_and_trees_correspond(n):
    motzkin = {xs.Path(text).to_tree() for text in paths_of(n)}
    assert len(motzkin) == xs.count.motzkin_path(n)
    assert all(len(tree) == n + 1 and tree.degrees.max() <= 2 for tree in motzkin)
    binary = {xs.Path(text).to_tree() for text in paths_of(2 * n, 0, 0)}
    assert len(binary) == xs.count.dyck_path(n)
    assert all(sorted(tree.degrees) == [0] * (n + 1) + [2] * n for tree in binary)
    schroeder = [frozen(xs.Path(text, 2).to_tree().to_list()) for text in paths_of(2 * n, 0, 2)]
    stemmed = forests(n + 1, 1)
    assert sorted(schroeder) == sorted([tree for (tree,) in stemmed] + stemmed * (n > 0))


@pytest.mark.parametrize(
    ("text", "flat_width"), [("F" * 10**5, 1), ("U" * 10**5 + "FD" * 10**5, 2)], ids=[1, 2]
)
def test_a_deep_tree_needs_no_recursion(text, flat_width):
    tree = xs.Path(text, flat_width).to_tree()
    assert (tree.height, pickle.loads(pickle.dumps(tree))) == (10**5, tree)
    assert len(repr(tree)) < 80
    node, depth = tree.to_list(), 0
    while node:
        node, depth = node[0], depth + 1
    assert depth == 10**5


def test_children_and_parents_agree():
    tree = xs.schroeder_path(300, rng=1).to_tree()
    assert tree.num_leaves == 301
    for node in range(len(tree)):
        assert tree.children(node) == np.flatnonzero(tree.parents == node).tolist()
        assert len(tree.children(node)) == tree.degrees[node]


@pytest.mark.parametrize("value", [xs.Path(), xs.Path("UFU"), xs.Path("F", 2), xs.Tree([2, 0, 0])], ids=repr)
def test_values_are_immutable_and_survive_copying(value):
    for other in (pickle.loads(pickle.dumps(value)), copy.deepcopy(value), eval(repr(value), vars(xs))):
        assert (other, hash(other)) == (value, hash(value))
        array = other.steps if isinstance(other, xs.Path) else other.degrees
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.setflags(write=True)
    with pytest.raises(AttributeError):
        value.height = 3


def test_equality_is_that_of_the_drawn_line():
    steps = np.array([1, 0, -1], np.int8)
    path = xs.Path(steps)
    steps[1] = 1
    assert (
        path
        == xs.Path(list(path))
        == xs.Path("UFD")
        == xs.Path([1, 0, -1])
        == xs.Path(path)
        != xs.Path("UFD", flat_width=2)
    )
    assert xs.Path("UD") == xs.Path("UD", flat_width=2) == xs.dyck_path(1) != "UD"
    assert repr(xs.motzkin_path(10**5, height=3)) == "<Path steps=100000 height=3>"


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: xs.Path("UXD"), "only U, F and D, not 'X'"),
        (lambda: xs.Path("UDD"), "below height 0"),
        (lambda: xs.Path([1, 257]), "between -1 and 1"),
        (lambda: xs.Path([0.5]), "each of steps must be an integer"),
        (lambda: xs.Path(np.ma.array([1, 5, -1], mask=[0, 1, 0])), "each of steps must be an integer"),
        (lambda: xs.Path(5), "steps must be a sequence"),
        (lambda: xs.Path("F", 3), "flat_width must be 1 or 2"),
        (lambda: xs.Path("UF").to_tree(), "the height is 1"),
        *(
            (lambda bad=bad: xs.Tree(bad), "degrees must")
            for bad in ([], [1], [0, 0], [2, 0], [1, 0, 1], [-1])
        ),
        (lambda: xs.Tree([0]).children(1), "node must be below 1"),
    ],
)
def test_bad_arguments_are_named(make, words):
    with pytest.raises(xs.ExactSampleError, match=words):
        make()
