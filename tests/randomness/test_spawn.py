import pickle
import random
from itertools import product

import numpy as np
import pytest
from support import assert_uniform_on

import exactsample as xs

SEEDED = [
    lambda: xs.Source(1),
    lambda: xs.Source(np.random.default_rng(1)),
    lambda: xs.Source(random.Random(1)),
    lambda: xs.ScriptedSource("0110", then=1),
    lambda: xs.default_rng(1),
]


@pytest.mark.parametrize("make", SEEDED)
def test_children_are_new_repeatable_and_can_be_pickled(make):
    def family(carry):
        parent = make()
        children = carry(parent.spawn(2) + parent.spawn(2))
        assert {type(child) for child in children} == {
            xs.Generator if type(parent) is xs.Generator else xs.Source
        }
        return [each.bits(128) for each in (parent, *children[0].spawn(2), *children)]

    assert len(set(family(list))) == 7
    assert family(list) == family(lambda children: pickle.loads(pickle.dumps(children)))


def test_a_childs_key_is_the_parents_next_256_bits():
    parent, twin = xs.Source(1), xs.Source(1)
    assert [xs.dyck_path(50, rng=child) for child in parent.spawn(3)] == xs.dyck_path(50, rng=twin, size=3)
    assert (parent.bits_used, parent.bits(64)) == (768, xs.Source(1).bits(768 + 64) % 2**64)
    with pytest.raises(xs.SourceExhaustedError):
        xs.ScriptedSource("0" * 511).spawn(2)


def test_a_pickled_parent_does_not_spawn_its_earlier_children_again():
    parent = xs.Source(1)
    (first,), (second,) = parent.spawn(1), pickle.loads(pickle.dumps(parent)).spawn(1)
    assert first.bits(128) != second.bits(128)


def test_the_systems_bits_give_system_sources():
    for parent in (xs.SystemSource(), xs.Source(xs.SystemSource()), xs.Source(random.SystemRandom())):
        assert [type(child) for child in parent.spawn(2)] == [xs.SystemSource] * 2
        (child,) = xs.default_rng(parent).spawn(1)
        assert pickle.loads(pickle.dumps(child)).bits(128) != child.bits(128)


def test_children_are_audited():
    law = xs.audit(lambda rng: [each.bits(1) for each in (rng, *xs.default_rng(rng).spawn(2))])
    assert_uniform_on(law, product(range(2), repeat=3))


def test_a_bad_number_of_children():
    with pytest.raises(ValueError, match="k must be at least 0"):
        xs.Source(1).spawn(-1)
