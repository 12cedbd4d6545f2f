"""Reading takes work in proportion to the file, and no refusal to write depends on what was drawn."""

import tracemalloc

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from support import STORED_KINDS, same

import exactsample as xs
from exactsample.families import kind_named
from exactsample.files import csv_reading, npz_writing, saving
from exactsample.partitions.storage import parquet_writing
from exactsample.partitions.storage.kinds import PARTITION, stream_kind
from exactsample.partitions.stream import Summary
from exactsample.runtime import memory

MB = 10**6


@pytest.fixture
def available(monkeypatch):
    def available(amount):
        monkeypatch.setattr(memory, "_ALWAYS_FITS", 0)
        monkeypatch.setattr(memory, "_allowances", lambda: iter([amount]))

    return available


def peak_of(job):
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_a_batch_makes_no_array_of_all_its_rows_for_each_sample(tmp_path, monkeypatch):
    xs.save(batch := [xs.Path("UD"), xs.Path()] * 500, tmp_path / "a.csv")
    lengths, arange = [], np.arange
    monkeypatch.setattr(np, "arange", lambda stop: lengths.append(stop) or arange(stop))
    assert xs.load(tmp_path / "a.csv") == batch
    assert sum(lengths) <= 2 * len(batch)


@pytest.mark.parametrize("row", [",\n", '"20001",1\n'])
def test_one_odd_row_does_not_swell_a_csv(row, tmp_path, monkeypatch):
    monkeypatch.setattr(csv_reading, "_PIECE", 2**12, raising=False)
    text = "size,multiplicity\n" + row + "".join(f"{size},1000000\n" for size in range(1, 20_001))
    (tmp_path / "a.csv").write_text(text)
    assert peak_of(lambda: xs.load(tmp_path / "a.csv")) < 10 * len(text)


@pytest.mark.parametrize("kind", STORED_KINDS)
def test_a_csv_may_be_cut_into_pieces_anywhere(kind, tmp_path, monkeypatch):
    batch = STORED_KINDS[kind] * 3 + [("a\nb", "\n")] * (kind == "grammar-word")
    xs.save(batch, tmp_path / "a.csv")
    for piece in (1, 7, 30):
        monkeypatch.setattr(csv_reading, "_PIECE", piece)
        assert same(xs.load(tmp_path / "a.csv"), batch)


def test_a_fault_in_a_later_piece_has_its_line(tmp_path, monkeypatch):
    monkeypatch.setattr(csv_reading, "_PIECE", 9)
    (tmp_path / "a.csv").write_text("title\nvalue\n" + "1\n" * 20 + '"1\n"\n\n' + "1\n" * 20 + "x\n")
    with pytest.raises(ValueError, match="line 46: value"):
        xs.load(tmp_path / "a.csv")


@pytest.mark.parametrize("encoding", ["RLE_DICTIONARY", "DELTA_BYTE_ARRAY"])
def test_one_long_text_in_many_rows(encoding, tmp_path, available, monkeypatch):
    monkeypatch.setattr("exactsample.partitions.storage.parquet_reading._TEXT_BYTES", MB // 10, raising=False)
    table = pa.table({"size": np.arange(1, 3001), "multiplicity": ["1" * 1000] * 3000})
    how = {"use_dictionary": False, "column_encoding": {"multiplicity": encoding}}
    pq.write_table(table, tmp_path / "a.parquet", **(how if encoding.startswith("DELTA") else {}))
    assert xs.load(tmp_path / "a.parquet").n == int("1" * 1000) * 3000 * 3001 // 2
    available(MB)
    with pytest.raises(xs.LimitError, match=r"loading '.*a\.parquet' needs"):
        xs.load(tmp_path / "a.parquet")


def test_parquet_with_very_many_small_samples(tmp_path, available):
    ones = np.ones(20_000, np.int8)
    pq.write_table(
        pa.table({"sample": np.arange(20_000), "size": ones, "multiplicity": ones}), tmp_path / "a.parquet"
    )
    available(2 * MB)
    with pytest.raises(xs.LimitError):
        xs.load(tmp_path / "a.parquet")


@pytest.mark.parametrize(
    ("kind", "arrays"),
    [
        ("sequence", {"values": np.zeros(MB // 2, np.int8)}),
        ("sequence", {"values": np.full(MB // 10, b"0")}),
        ("grammar-word", {"word": np.full(MB // 10, "\u4e00")}),
        ("plane-partition", {"n": 20_000, "rows": np.ones((20_000, 1), np.int8)}),
        (
            "tree",
            {
                "samples": 20_000,
                "degrees": np.zeros(20_000, np.int8),
                "degrees_shapes": np.ones((20_000, 1), np.int8),
            },
        ),
    ],
)
def test_an_archive_that_swells_is_refused(kind, arrays, tmp_path, available):
    np.savez_compressed(tmp_path / "a.npz", format=f"exactsample.{kind}", version=1, **arrays)
    available(2 * MB)
    with pytest.raises(xs.LimitError, match=r"loading '.*a\.npz' needs"):
        xs.load(tmp_path / "a.npz")


@pytest.mark.parametrize("suffix", ["json", "csv", "npz", "parquet"])
def test_memory_that_runs_out_all_the_same_is_a_limit(suffix, tmp_path, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    xs.save(xs.Partition([1]), tmp_path / f"a.{suffix}")
    monkeypatch.setattr("exactsample.partitions.storage.columns.from_arrays", exhausted)
    with pytest.raises(xs.LimitError, match="needs more memory"):
        xs.load(tmp_path / f"a.{suffix}")


@pytest.mark.parametrize(
    ("kind", "sample", "formats"),
    [
        (PARTITION, xs.Partition([2, 1]), ["npz", "parquet"]),
        (kind_named("set-partition"), xs.SetPartition([0, 1, 0]), ["text"]),
        (kind_named("plane-partition"), xs.PlanePartition([[2, 1], [1]]), ["text", "json", "csv", "npz"]),
    ],
    ids=["partition", "set", "plane"],
)
def test_no_writer_judges_the_memory_by_a_sample(kind, sample, formats, tmp_path, available):
    available(0)
    for chosen_format in formats:
        saving.write_samples(str(tmp_path / chosen_format), chosen_format, kind, iter([sample] * 3), 3)
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(formats)


@pytest.mark.parametrize("kind", STORED_KINDS)
def test_an_archive_is_the_same_however_it_was_set_aside(kind, tmp_path, monkeypatch):
    batch = STORED_KINDS[kind] * 2
    xs.save(batch, tmp_path / "a.npz")
    monkeypatch.setattr(npz_writing, "_HELD_BYTES", 0)
    xs.save(batch, tmp_path / "b.npz")
    with np.load(tmp_path / "a.npz") as whole, np.load(tmp_path / "b.npz") as pieced:
        assert same(list(pieced.values()), list(whole.values()))
    assert same(xs.load(tmp_path / "b.npz"), batch)


def test_parquet_turns_to_text_at_a_late_long_number(tmp_path, monkeypatch):
    monkeypatch.setattr(parquet_writing, "_MOST_WAITING", 2)
    batch = [xs.Partition([k + 1, 1]) for k in range(5)] + [xs.Partition([2**70]), xs.Partition()] * 2
    saving.write_samples(str(tmp_path / "a.parquet"), "parquet", PARTITION, iter(batch), len(batch))
    assert xs.load(tmp_path / "a.parquet") == batch


def test_an_archive_holds_a_stream_with_long_numbers(tmp_path):
    sample = xs.Partition({1: 2**64, 5: 1, 2**70: 3})

    class Stream:
        n = sample.n

        def summary(self):
            return Summary(sample.n, sample.num_parts, 3, sample.largest)

        def __iter__(self):
            yield np.array([1], object), np.array([2**64], object)
            yield np.array([5]), np.array([1])
            yield np.array([2**70], object), np.array([3], object)

    with (tmp_path / "a.npz").open("wb") as file:
        npz_writing.write_npz(file, stream_kind(), [Stream()], None, None)
    assert xs.load(tmp_path / "a.npz") == sample


def test_samples_in_a_code_page_are_refused_only_where_it_matters(tmp_path):
    xs.save(word := ("é", "a"), file := tmp_path / "a.csv")
    file.write_bytes(file.read_text().encode("cp1252"))
    assert xs.load(file) == word
    file.write_bytes(file.read_bytes().replace(b"\\u00e9", b"\xe9"))
    with pytest.raises(ValueError, match="line 2 has the byte 0xe9"):
        xs.load(file)
