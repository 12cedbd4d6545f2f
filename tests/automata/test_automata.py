import pickle
import re
from itertools import combinations, product

import numpy as np
import pytest
from support import assert_uniform_on, is_near

import exactsample as xs
from exactsample.automata.minimality import is_minimal


def is_breadth_first(rows):
    met = [0]
    for state in met:
        met += [target for target in dict.fromkeys(rows[state]) if target not in met]
    return met == list(range(len(rows)))


def has_no_twins(rows, finals):
    alike = {pair for pair in combinations(range(len(rows)), 2) if finals[pair[0]] == finals[pair[1]]}
    while parted := {
        (s, t)
        for s, t in alike
        for pair in zip(rows[s], rows[t], strict=True)
        if pair[0] != pair[1] and tuple(sorted(pair)) not in alike
    }:
        alike -= parted
    return not alike


@pytest.mark.parametrize(
    ("states", "letters"), [(1, 1), (2, 1), (4, 1), (5, 1), (1, 3), (2, 2), (3, 2), (2, 3)]
)
def test_the_law_is_exact(states, letters):
    tables = filter(is_breadth_first, product(product(range(states), repeat=letters), repeat=states))
    every = list(product(tables, product([False, True], repeat=states)))
    for minimal, kept in ((False, every), (True, [each for each in every if has_no_twins(*each)])):
        law = xs.audit(lambda rng, minimal=minimal: xs.automaton(states, letters, minimal=minimal, rng=rng))
        assert_uniform_on(law, [xs.Automaton(*each) for each in kept])
        assert xs.count.automaton(states, letters, minimal=minimal) == len(kept)


def test_known_counts():
    assert [xs.count.automaton(n, k) >> n for n, k in ((4, 2), (5, 2), (3, 3))] == [5248, 160675, 7965]
    assert xs.count.automaton(6, 1, minimal=True) == 180
    for call in (
        lambda: xs.count.automaton(9, minimal=True),
        lambda: xs.count.automaton(10**9),
        lambda: xs.automaton(10**12),
    ):
        with pytest.raises(xs.LimitError):
            call()


@pytest.mark.parametrize("letters", [1, 2, 70])
def test_minimality_against_marking_pairs(letters):
    for sample in xs.automaton(12, letters, rng=1, size=150):
        transitions = sample.transitions.copy()
        transitions[:, 2:] = transitions[:, :1]  # so that twins are not too rare
        assert is_minimal(transitions, sample.finals) == has_no_twins(transitions.tolist(), sample.finals)


def test_the_share_of_minimal_ones():
    samples = xs.automaton(300, rng=1, size=600)
    assert all(is_breadth_first(each.transitions.tolist()) for each in samples[:5])
    assert is_near(np.mean([is_minimal(each.transitions, each.finals) for each in samples]), 0.8532, 0.015)


def test_a_large_one():
    sample = xs.automaton(10**5, minimal=True, rng=1)
    firsts = np.unique(sample.transitions, return_index=True)[1][-(10**5 - 1) :]
    assert (np.diff(firsts) > 0).all()
    assert (firsts // 2 < np.arange(1, 10**5)).all()
    assert (repr(sample), pickle.loads(pickle.dumps(sample))) == (
        "<Automaton states=100000 letters=2>",
        sample,
    )


def test_dot_holds_every_transition_and_final_state():
    sample = xs.automaton(6, 3, rng=1)
    edges = re.findall(r'(\d+) -> (\d+) \[label="([\d,]+)"\]', sample.to_dot())
    found = {(int(s), int(letter)): int(t) for s, t, letters in edges for letter in letters.split(",")}
    assert found == dict(np.ndenumerate(sample.transitions))
    assert (
        list(map(int, re.findall(r"(\d+) \[shape=doublecircle", sample.to_dot())))
        == np.flatnonzero(sample.finals).tolist()
    )


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: xs.automaton(0), "states must be at least 1"),
        (lambda: xs.automaton(2, 0), "letters must be at least 1"),
        (lambda: xs.automaton(2, minimal="no"), "minimal must be True or False"),
        (lambda: xs.Automaton([[0], [0, 1]], [True, False]), "transitions must have equal rows"),
        (lambda: xs.Automaton([np.ones((2, 2)), np.ones((2, 3))], [True, False]), "must have equal rows"),
        (lambda: xs.Automaton([[1]], [True]), "transitions must lie between 0 and 0"),
        (lambda: xs.Automaton([[0]], [0]), "each of finals must be True or False"),
        (lambda: xs.Automaton([[0]], [True]).accepts([1]), "word must lie between 0 and 0"),
    ],
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises(xs.ExactSampleError, match=words):
        call()
