import inspect
import io
import pickle
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import exactsample as xs
from exactsample import errors

STORED = Path(__file__).with_name("stored")
PUBLIC = {module.__name__: module for module in (xs, xs.laws, xs.count, xs.lemmas, errors)}


def definitions():
    """Each public function, class and count, under its module and name."""
    return {
        (home, name): each
        for home, module in PUBLIC.items()
        for name in dir(module)
        if name[0] != "_" and not inspect.ismodule(each := getattr(module, name))
    }


def values():
    """One of each kind. The stored pickles hold (definitions(), values()), as they then were."""
    seeded, scripted = xs.Source(1), xs.ScriptedSource("0110 1", then=2)
    seeded.bits(13), scripted.bits(2)
    grammar = xs.Grammar.parse("S -> 'a' S | 'b'", {"a": "1/3"})
    return {
        "partitions": [xs.Partition([4, 2, 1, 1]), xs.Partition([10**30, 1]), xs.Partition()],
        "results": [xs.Path("UFD", flat_width=2), xs.Tree([2, 0, 0]), xs.Automaton([[0]], [True])],
        "more results": [xs.PlanePartition([[3, 1], [2]]), xs.SetPartition([0, 1, 0])],
        "stream": [stream := pickle.loads((STORED / "v1-stream.pickle").read_bytes()), stream.summary()],
        "sources": [seeded, scripted, xs.SystemSource()],
        "laws": [xs.laws.Binomial([1, 2], "1/3"), xs.laws.Poisson(2)],
        "grammar": [grammar, grammar.sample(2, trees=True)],
        "real": [xs.LazyReal(partial(divmod, 7))],
        "verdicts": [xs.lemmas.Verdict("refuted", "at x = 1", None, (("x", 1),))],
        "errors": [xs.LimitError("too large"), errors.MissingFileError("no such file")],
        "calls": [partial(xs.plane_partition, 0), partial(xs.Tree.__repr__, xs.Tree([0]))],
    }


def seen(value):
    """What can be compared, of those that have no equality of their own."""
    if type(value) in (xs.Source, xs.ScriptedSource):
        return type(value), value.bits_used, value.bits(64)
    if isinstance(value, xs.SystemSource | Exception):
        return type(value), repr(value)
    if isinstance(value, xs.LazyReal):
        return value.bounds(4)
    return type(value), value() if isinstance(value, partial) else value


def assert_whole(data):
    named, kinds = pickle.loads(data)
    assert named.items() <= definitions().items()
    assert len(named) > 70
    expected = values()
    for kind, found in kinds.items():
        assert list(map(seen, found)) == list(map(seen, expected[kind]))


@pytest.mark.parametrize("name", ["v1-public.pickle", "v2.pickle"])
def test_pickles_of_everything_public_still_open(name):
    assert_whole((STORED / name).read_bytes())


def test_an_old_pickle_opens_before_anything_is_imported():
    program = r"import pickle; print(pickle.loads(b'cexactsample.paths.tree\nTree\n((I0\nltR.'))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "Tree([0])\n"


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_new_pickles_name_only_public_places(protocol):
    class Scanner(pickle.Unpickler):
        def find_class(self, module, name):
            places.add((module, name.partition(".")[0]))
            return super().find_class(module, name)

    places, kinds = set(), values()
    if protocol < 2:  # these cannot hold a LazyReal
        del kinds["real"]
    Scanner(io.BytesIO(data := pickle.dumps((definitions(), kinds), protocol))).load()
    assert {place for place in places - definitions().keys() if "exactsample" in place[0]} == set()
    assert ("exactsample", "Partition") in places
    assert_whole(data)


def test_a_partition_is_unpickled_without_a_copy():
    partition, buffers = xs.partition(10**6, rng=1), []
    copy = pickle.loads(pickle.dumps(partition, 5, buffer_callback=buffers.append), buffers=buffers)
    assert np.shares_memory(copy.sizes, partition.sizes)
    assert np.shares_memory(copy.multiplicities, partition.multiplicities)


def test_pickles_of_version_one_still_open():
    stored = STORED / "v1.pickle"
    partition, seeded, scripted = pickle.loads(stored.read_bytes())
    assert partition == xs.Partition([4, 2, 1, 1])
    assert (seeded.bits_used, seeded.bits(64)) == (13, xs.Source(1).bits(77) % 2**64)
    assert (scripted.bits_used, scripted.bits(11)) == (2, 0b101 << 8 | xs.Source(2).bits(8))


def test_pickled_paths_and_trees_of_version_one_still_open():
    stored = STORED / "v1-paths.pickle"
    assert pickle.loads(stored.read_bytes()) == (xs.Path("UFD", flat_width=2), xs.Tree([2, 0, 0]))


def test_pickled_plane_set_and_long_partitions_of_version_one_still_open():
    stored = STORED / "v1-partitions.pickle"
    expected = xs.PlanePartition([[3, 1], [2]]), xs.SetPartition([0, 1, 0]), xs.Partition([10**30, 1])
    assert pickle.loads(stored.read_bytes()) == expected


def test_pickled_automata_and_laws_of_version_one_still_open():
    stored = STORED / "v1-automaton-and-law.pickle"
    assert pickle.loads(stored.read_bytes()) == (xs.Automaton([[0]], [True]), xs.laws.Binomial([1, 2], "1/3"))


def test_a_pickled_grammar_and_parse_tree_of_version_one_still_open():
    grammar, tree = pickle.loads((STORED / "v1-grammar.pickle").read_bytes())
    assert (grammar.count(2) * 3, grammar.sample(2, trees=True), tree.word) == (1, tree, ("=", "x,y"))


def test_a_pickled_stream_of_version_one_still_opens():
    stream = pickle.loads((STORED / "v1-stream.pickle").read_bytes())
    assert sum(int(sizes @ counts) for sizes, counts in stream) == stream.n == 10**6
