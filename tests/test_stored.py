import pickle
from pathlib import Path

import exactsample as xs


def test_pickles_of_version_one_still_open():
    stored = Path(__file__).with_name("stored") / "v1.pickle"
    partition, seeded, scripted = pickle.loads(stored.read_bytes())
    assert partition == xs.Partition([4, 2, 1, 1])
    assert (seeded.bits_used, seeded.bits(64)) == (13, xs.Source(1).bits(77) % 2**64)
    assert (scripted.bits_used, scripted.bits(11)) == (2, 0b101 << 8 | xs.Source(2).bits(8))


def test_pickled_paths_and_trees_of_version_one_still_open():
    stored = Path(__file__).with_name("stored") / "v1-paths.pickle"
    assert pickle.loads(stored.read_bytes()) == (xs.Path("UFD", flat_width=2), xs.Tree([2, 0, 0]))


def test_pickled_plane_set_and_long_partitions_of_version_one_still_open():
    stored = Path(__file__).with_name("stored") / "v1-partitions.pickle"
    expected = xs.PlanePartition([[3, 1], [2]]), xs.SetPartition([0, 1, 0]), xs.Partition([10**30, 1])
    assert pickle.loads(stored.read_bytes()) == expected


def test_pickled_automata_and_laws_of_version_one_still_open():
    stored = Path(__file__).with_name("stored") / "v1-automaton-and-law.pickle"
    assert pickle.loads(stored.read_bytes()) == (xs.Automaton([[0]], [True]), xs.laws.Binomial([1, 2], "1/3"))


def test_a_pickled_grammar_and_parse_tree_of_version_one_still_open():
    grammar, tree = pickle.loads((Path(__file__).with_name("stored") / "v1-grammar.pickle").read_bytes())
    assert (grammar.count(2) * 3, grammar.sample(2, trees=True), tree.word) == (1, tree, ("=", "x,y"))


def test_a_pickled_stream_of_version_one_still_opens():
    stream = pickle.loads((Path(__file__).with_name("stored") / "v1-stream.pickle").read_bytes())
    assert sum(int(sizes @ counts) for sizes, counts in stream) == stream.n == 10**6
