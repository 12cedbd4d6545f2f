"""Every kind of sample in every format, and the files of version 1."""

import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from support import STORED_KINDS, same

import exactsample as xs
from exactsample.partitions.storage.kinds import PARTITION

STORED = Path(__file__).parents[1] / "stored"
FORMATS = ["json", "csv", "npz"]
AWKWARD = ["=1+1", 'a"b', "x,y;z", "line\nbreak\r", " padded ", "'", "007", "\u03b5", "", "\0x"]
OTHERS = [
    xs.partition(10**9, rng=1),
    xs.Partition({1: 10**5000, 2**63: 2**64, 10**30: 1}),
    xs.Partition({3: 2**62}),
    xs.plane_partition(500, rng=1),
    xs.set_partition(500, rng=1),
    xs.motzkin_path(200_000, height=2, rng=1),
    xs.schroeder_path(50, rng=1).to_tree(),
    xs.automaton(20, 3, rng=1),
    xs.automaton(1, 1, rng=1),
    xs.permutation(50, rng=1),
    xs.fibonacci_word(200_000, rng=1),
    xs.binomial(10**30, 0.5, size=(2, 3), rng=1),
    xs.bernoulli(0.5, size=9, rng=1),
    xs.poisson(5, size=(2, 0, 3), rng=1),
    np.array([-(2**63), 2**63 - 1]),
    np.arange(12).reshape(3, 4).T,
    True,
    -(10**5000),
    tuple(AWKWARD),
    xs.Grammar.parse('<a (b> ::= "(" <a (b> ")" | ""').sample(6, trees=True),
]


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize(
    "sample", [*(each for kind in STORED_KINDS.values() for each in kind), *OTHERS], ids=type
)
def test_a_sample_comes_back_alone_or_in_a_list(sample, suffix, tmp_path):
    for given in (sample, [sample], [sample] * 2):
        xs.save(given, tmp_path / f"a.{suffix}")
        assert same(xs.load(tmp_path / f"a.{suffix}"), given)


@pytest.mark.parametrize("suffix", [*FORMATS, "parquet"])
def test_partitions_streams_and_nothing(suffix, tmp_path):
    file, some = tmp_path / f"a.{suffix.upper()}", [*OTHERS[:3], xs.Partition()]
    for given in (*some, some, some[:1], []):
        xs.save(given, str(file))
        assert xs.load(str(file)) == given
    for n, size in ((0, None), (10**10, None), (0, 2), (10**9, 2)):
        xs.save(xs.partition_stream(n, rng=1, size=size), file)
        assert xs.load(file) == xs.partition(n, rng=1, size=size)
    assert list(tmp_path.iterdir()) == [file]


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("kind", STORED_KINDS)
def test_files_of_version_one_still_open(kind, suffix):
    assert same(xs.load(STORED / f"v1-{kind}.{suffix}"), STORED_KINDS[kind])


@pytest.mark.parametrize("suffix", ["json", "csv"])
@pytest.mark.parametrize("kind", [kind for kind in STORED_KINDS if kind != "map"])
def test_what_is_written_is_version_one(kind, suffix, tmp_path):
    xs.save(STORED_KINDS[kind], tmp_path / f"a.{suffix}")
    assert (tmp_path / f"a.{suffix}").read_bytes() == (STORED / f"v1-{kind}.{suffix}").read_bytes()


def test_other_files_of_version_one():
    pair = [xs.Partition([4, 2, 1, 1]), xs.Partition([8])]
    assert xs.load(STORED / "v1.json") == xs.load(STORED / "v1.csv") == pair
    assert "".join(PARTITION.write(pair, "text", numbered=True)) == (STORED / "v1.txt").read_text()
    assert xs.load(STORED / "v1-partition.parquet") == STORED_KINDS["partition"]
    assert xs.load(STORED / "v1-parts.parquet").n == 10**6


def test_numpy_arrow_and_pandas_read_the_files_as_they_are(tmp_path):
    sample = xs.partition(2**40, rng=1)
    xs.save(sample, tmp_path / "a.parquet")
    xs.save(sample, tmp_path / "a.npz")
    frame = pd.read_parquet(tmp_path / "a.parquet")
    assert pq.read_table(tmp_path / "a.parquet").column_names == list(frame) == ["size", "multiplicity"]
    with np.load(tmp_path / "a.npz") as arrays:
        for found in (frame.to_numpy().T, [arrays["sizes"], arrays["multiplicities"]]):
            assert np.array_equal(found, [sample.sizes, sample.multiplicities])
    assert (tmp_path / "a.parquet").stat().st_size < 1.5 * len(frame)
    frame[::-1].to_parquet(tmp_path / "b.parquet")
    assert xs.load(tmp_path / "b.parquet") == sample


def test_an_archive_holds_no_pickle(tmp_path):
    for sample in OTHERS:
        xs.save(sample, tmp_path / "a.npz")
        with np.load(tmp_path / "a.npz", allow_pickle=False) as arrays:
            assert {array.dtype.kind for array in arrays.values()} <= set("biSU")
        assert zipfile.is_zipfile(tmp_path / "a.npz")


@pytest.mark.parametrize(
    ("obj", "name", "words"),
    [
        (1.5, "a.json", "not the float"),
        ("text", "a.csv", "not the str"),
        (np.ones(3), "a.npz", "integers or bools"),
        ([xs.Partition(), xs.Path()], "a.json", "Partition and Path"),
        ([[1]], "a.json", "not the list"),
        (xs.Path(), "a.parquet", "only partitions"),
        (xs.Partition(), "a.xlsx", "must end in"),
        (xs.Partition(), "no/a.csv", "folder does not exist"),
        (("a\0",), "a.npz", "NUL"),
        ([np.ones((1, 1), int), np.ones((1, 1, 1), int)], "a.npz", "number of axes"),
    ],
)
def test_what_cannot_be_saved_is_named(obj, name, words, tmp_path):
    with pytest.raises(xs.ExactSampleError, match=words):
        xs.save(obj, tmp_path / name)
    assert not list(tmp_path.iterdir())
