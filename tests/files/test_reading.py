"""Files as people save them, and files that are damaged."""

import io
import json
import random
import zipfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from support import STORED_KINDS, same

import exactsample as xs

STORED = Path(__file__).parents[1] / "stored"
SAMPLE = xs.Partition({1: 1234567, 20: 3, 123456789012345678: 1})
CLEAN = "size,multiplicity\n1,1234567\n20,3\n123456789012345678,1\n"
OPENING = '{"format": "exactsample.partition", "version": 1, '


@pytest.fixture
def load(tmp_path):
    def load(content, suffix="csv"):
        (tmp_path / f"a.{suffix}").write_bytes(content.encode() if isinstance(content, str) else content)
        return xs.load(tmp_path / f"a.{suffix}")

    return load


@pytest.mark.parametrize(
    "content",
    [
        "\ufeff" + CLEAN.replace(",", ";").replace("\n", "\r\n").upper(),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace("\n", "\r").rstrip(),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "My partition,,\n,,\n" + CLEAN.replace("\n", ",\n,,\n\n"),
        '"Multiplicity" , " Size"\n1, 123456789012345678\n"1,234,567",1\n3.00,+20\n',
        "size;multiplicity\n1;1.234.567\n20,00;3,0\n'123456789012345678;1\n",
        "size;multiplicity\n1;1\u00a0234\u00a0567\n20;3\n7;0\n123456789012345678;1\n\x1a",
        ",size,multiplicity\n0,1,1234567\n1,20,3\n2,123456789012345678,1\n",
    ],
)
def test_a_csv_that_was_saved_again_reads_like_a_clean_one(content, load):
    assert load(content) == load(CLEAN) == SAMPLE


@pytest.mark.parametrize(
    "kind", ["plane-partition", "set-partition", "automaton", "map", "path", "parse-tree"]
)
def test_every_kind_survives_a_spreadsheet(kind, load):
    head, *rows = (STORED / f"v1-{kind}.csv").read_text().splitlines()
    assert same(load("\ufeff" + "\r\n".join([head.title(), "", *rows[::-1], ",,"])), STORED_KINDS[kind])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN.replace("123456789012345678", "1.23457E+17"), "line 4: size .* digits were lost"),
        (CLEAN.replace(",", ";").replace("123456789012345678", "1,23457E+17"), "digits were lost"),
        (CLEAN.replace("345678,", "345000,").replace("\n", "\r\n"), "digits were probably lost"),
        ("Size,Multiplicity\n1,1\n" + "\n" * (2**20 - 3) + "2,1\n", "cuts off the rest"),
        ("size;multiplicity\n1.000;3\n", "may group digits"),
        ("size,multiplicity\n1.5,3\n", "line 2: size must be an integer"),
        ("size,multiplicity\n1,3\n2", "line 3: multiplicity is empty"),
        ("size,multiplicity\n1,234,3\n", "more cells"),
        ("size,multiplicity\n0,3\n", "below 1"),
        ("size,multiplicity\n2,-3\n", "negative"),
        ("size,multiplicity\n2,3\n2,1\n", "size 2 is listed twice"),
        ("sample,size,multiplicity\n0,2,3\n2,2,1\n", "sample must count from 0"),
        ("point,image\n0,1\n1,1\n", "same image"),
        ("point,block\n0,0\n2,1\n", "has 2 where 1 should be"),
        ("row,column,entry\n0,0,1\n0,1,2\n", "must not rise"),
        ("flat_width,length,steps\n1,4,UFD\n", "3 letters of 4"),
        ("state,letter,target,final\n0,0,0,1\n0,1,0,0\n", "final must be"),
        ("state,letter,target,final\n", "missing"),
        ("1,2\n3,4\n", "no header"),
        ("Mine\nsize;multiplicity;Remarks\n1;2;\n", "line 2 has the unknown column 'remarks'"),
        ("word,terminals\na," + "9" * 5000, "was cut or changed"),
        ("sample,size\n0,1\n", "lacks the column 'multiplicity'"),
        ("size,multiplicity,Size\n1,1,1\n", "the column 'size' twice"),
        (f"sample,value\n{-(2**63)},1\n", "sample must count from 0"),
        (f"row,column,entry\n{-(2**63)},0,1\n", "row must count from 0"),
        ("\n \n", "it is empty"),
        (b"size,multiplicity\n1,\xe9\n", "line 2 has the byte 0xe9"),
    ],
    ids=lambda value: repr(value)[:40],
)
def test_what_is_wrong_with_a_csv_is_named(content, words, load):
    with pytest.raises(ValueError, match=f"^cannot read '.*a.csv': .*{words}") as caught:
        load(content)
    assert isinstance(caught.value, xs.ExactSampleError)


def test_json_that_a_tool_has_printed_again(load):
    records = list(map(json.loads, (STORED / "v1-partition.json").read_text().splitlines()))
    assert (
        load(json.dumps(records, indent=2, sort_keys=True).encode("utf-16"), "json")
        == STORED_KINDS["partition"]
    )


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (OPENING + '"n": 5, "sizes": [2], "multiplicities": [2]}', "add up to 4 and n is 5"),
        (OPENING + '"n": 2, "sizes": [2, 3], "multiplicities": [1]}', "2 sizes and 1 multiplicities"),
        (OPENING + '"n": 1e+30, "sizes": [], "multiplicities": []}', "digits were lost"),
        (OPENING + '"n": 1, "sizes": [true], "multiplicities": [1]}', "list of integers"),
        (OPENING + '"n": 0, "sizes": []}', "'multiplicities' is missing"),
        (OPENING + '"n": 0, "n": 0}', "twice"),
        (OPENING + '"n": 0, "sizes": [1, ', "cut short"),
        (OPENING + '"sample": 1, "n": 0, "sizes": [], "multiplicities": []}', "sample 1 where 0"),
        (OPENING.replace("1", "2") + '"n": 0}', "version 2 .* upgrade"),
        ('{"format": "exactsample.count", "version": 1}', "no kind of sample"),
        ('{"sizes": []}', "did not write it"),
        ("[" * 10**5, "nested"),
        ("", "it is empty"),
    ],
    ids=lambda value: repr(value)[-40:],
)
def test_what_is_wrong_with_json_is_named(content, words, load):
    with pytest.raises(xs.ExactSampleError, match=words):
        load(content, "json")


def test_a_pickle_in_an_archive_is_never_loaded(load):
    np.savez(
        data := io.BytesIO(), format="exactsample.sequence", version=1, values=np.array([Path()], object)
    )
    with pytest.raises(xs.ExactSampleError, match="pickle"):
        load(data.getvalue(), "npz")


def test_an_archive_cannot_ask_for_more_memory_than_it_holds(load):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive, archive.open("values.npy", "w") as member:
        np.lib.format.write_array_header_1_0(
            member, {"descr": "<i8", "fortran_order": False, "shape": (2**50,)}
        )
    with pytest.raises(xs.ExactSampleError, match="cut short"):
        load(data.getvalue(), "npz")


@pytest.mark.parametrize(
    "arrays",
    [
        {"n": 0, "rows": np.empty((10**12, 0), int)},
        {"n": 0, "samples": 1, "n_shapes": np.empty((10**12, 0), int)},
        {"rows": np.empty(0, int), "samples": 1, "rows_shapes": [[10**12, 0]]},
        {"rows": np.empty(0, int), "samples": 1, "rows_shapes": [[2**62, 0, 4]]},
    ],
)
def test_an_archive_cannot_hold_endless_empty_rows(arrays, load):
    np.savez(data := io.BytesIO(), format="exactsample.plane-partition", version=1, **arrays)
    with pytest.raises(xs.ExactSampleError, match=r"has (the|a) shape"):
        load(data.getvalue(), "npz")


@pytest.mark.parametrize("name", ["a\0.csv", "a\0.npz", "\ud800.parquet"])
def test_an_impossible_name(name):
    with pytest.raises(xs.ExactSampleError, match="no file's name can hold"):
        xs.load(name)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"size": [1.0], "multiplicity": [1]}, "floating-point"),
        ({"size": [1, None], "multiplicity": [1, 1]}, "empty cells"),
        ({"size": ["x"], "multiplicity": [1]}, "must hold integers"),
        ({"size": [1]}, "lacks the columns"),
        ({"size": pa.array([2**30], pa.date32()), "multiplicity": [1]}, "integers, not date32"),
        ({"size": pa.array([[2**30]], pa.list_(pa.date32())), "multiplicity": [1]}, "not a whole Parquet"),
    ],
)
def test_what_is_wrong_with_parquet_is_named(columns, words, tmp_path):
    pq.write_table(pa.table(columns), tmp_path / "a.parquet")
    with pytest.raises(xs.ExactSampleError, match=words):
        xs.load(tmp_path / "a.parquet")


@pytest.mark.parametrize("name", ["a.csv", "a.json", "a.npz", "a.parquet"])
def test_a_missing_file(name, tmp_path):
    with pytest.raises(FileNotFoundError, match="cannot read") as caught:
        xs.load(tmp_path / name)
    assert isinstance(caught.value, xs.ExactSampleError)


@pytest.mark.parametrize("suffix", ["json", "csv", "npz", "parquet"])
@pytest.mark.slow
def test_a_damaged_file_gives_a_clean_error_or_a_sample(suffix, load):
    pick, refused = random.Random(1), 0
    files = [path for kind in STORED_KINDS if (path := STORED / f"v1-{kind}.{suffix}").exists()]
    for _ in range(600):
        data = bytearray(pick.choice(files).read_bytes())
        start = pick.randrange(len(data))
        inserted = pick.choice([b"", b"0", b"9" * 25, b"-", b",", b"\n", b"[]", b'"', pick.randbytes(1)])
        data[start : start + pick.choice([0, 1, 1, 1, 3, len(inserted), len(data)])] = inserted
        try:
            found = load(bytes(data), suffix)
        except xs.ExactSampleError:
            refused += 1
        else:  # these formats have checksums
            assert suffix in ("json", "csv") or any(same(found, each) for each in STORED_KINDS.values())
    assert refused > 300
