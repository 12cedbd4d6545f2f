"""A kill or a full disk leaves nothing that looks whole, and harms nothing that was."""

import os
import resource
import signal
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest

import exactsample as xs
from exactsample.cli.main import main
from exactsample.partitions.storage import folders, kinds
from exactsample.runtime import whole

N = 2**40
COMMAND = [sys.executable, "-m", "exactsample"]


@pytest.fixture
def small_parts(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(folders, "PART_BLOCKS", 4)
    monkeypatch.setattr(kinds, "FOLDER_FROM", N)
    monkeypatch.setattr("exactsample.cli.partition.commands._STREAMED_FROM", N)


def fail_at_part(number, monkeypatch):
    """Returns the list of the parts that are made."""
    made, encode = [], folders._encode

    def failing(recipe, draw, task):
        made.append(task[0])
        if made.count(number) == 1 and task[0] == number:
            raise OSError(28, "No space left on device")
        return encode(recipe, draw, task)

    monkeypatch.setattr(folders, "_encode", failing)
    return made


def test_pandas_and_load_read_a_folder_of_parts(small_parts, tmp_path):
    sample = xs.partition(N, rng=1)
    xs.save(xs.partition_stream(N, rng=1), "a.parquet")
    assert len(list(tmp_path.glob("a.parquet/part-*"))) > 5
    assert xs.load("a.parquet") == sample
    assert np.array_equal(pd.read_parquet("a.parquet").to_numpy().T, [sample.sizes, sample.multiplicities])


def test_files_and_folders_replace_each_other(small_parts, tmp_path):
    for sample in (xs.Partition([1]), *xs.partition_stream(N, rng=1, size=2), xs.Partition([2])):
        xs.save(sample, "a.parquet")
        assert xs.load("a.parquet") == (sample if sample.n < N else sample.to_partition())
        assert [path.name for path in tmp_path.iterdir()] == ["a.parquet"]


@pytest.mark.parametrize("seed", ["", "--seed 3"])
def test_the_same_command_resumes(seed, small_parts, monkeypatch, capsys, tmp_path):
    xs.save(old := xs.Partition([3]), "a.parquet")
    made, line = fail_at_part(3, monkeypatch), f"partition 2^40 -o a.parquet --threads 1 {seed}".split()
    assert main(line) == 1
    first = capsys.readouterr().err
    assert "No space left" in first
    assert xs.load("a.parquet") == old
    with pytest.raises(xs.ExactSampleError, match=r"part-00003\.parquet is missing"):
        xs.load("a.parquet.partial")
    assert main(["partition", "2^40", "-o", "a.parquet", "--seed", "4"]) == 2
    assert main(["partition", "2^41", "-o", "a.parquet"]) == 2
    with pytest.raises(ValueError, match="another unfinished draw"):
        xs.save(xs.partition_stream(N, rng=4), "a.parquet")
    assert main(line) == 0
    assert "resuming" in capsys.readouterr().err
    assert made[:6] == [0, 1, 2, 3, 3, 4]
    assert xs.load("a.parquet") == xs.partition(N, rng=3 if seed else int(first.split()[1]))
    assert [path.name for path in tmp_path.iterdir()] == ["a.parquet"]


def test_a_part_of_another_draw_is_written_again(small_parts, tmp_path):
    for name, seed in (("a.parquet", 1), ("b.parquet", 2)):
        xs.save(xs.partition_stream(N, rng=seed), name)
    (tmp_path / "b.parquet/part-00001.parquet").replace(tmp_path / "a.parquet/part-00001.parquet")
    (tmp_path / "a.parquet").replace(tmp_path / "a.parquet.partial")
    xs.save(xs.partition_stream(N, rng=1), "a.parquet")
    assert xs.load("a.parquet") == xs.partition(N, rng=1)


@pytest.mark.parametrize("text", ['{"form', '{"format": "exactsample.partition-parts", "version": 1}'])
def test_a_damaged_manifest_is_named_when_resuming(text, small_parts, tmp_path, capsys):
    (tmp_path / "a.parquet.partial").mkdir()
    (tmp_path / "a.parquet.partial" / folders.MANIFEST).write_text(text)
    words = "a.parquet.partial', as its _exactsample.json is damaged"
    assert main(["partition", "99", "-o", "a.parquet/"]) == 2
    assert words in capsys.readouterr().err
    with pytest.raises(xs.ExactSampleError, match=words):
        xs.save(xs.partition_stream(99, rng=1), "a.parquet/")


def test_a_changed_folder_is_refused(small_parts, tmp_path):
    for name, seed in (("a.parquet", 1), ("b.parquet", 2)):
        xs.save(xs.partition_stream(N, rng=seed), name)
    with pytest.raises(xs.ExactSampleError, match="one part of a partition"):
        xs.load("a.parquet/part-00001.parquet")
    (tmp_path / "b.parquet/part-00001.parquet").replace(tmp_path / "a.parquet/part-00001.parquet")
    for name, words in (("a.parquet", "of another draw"), ("b.parquet", "is missing")):
        with pytest.raises(xs.ExactSampleError, match=words):
            xs.load(name)


def test_a_folder_with_other_files_is_never_replaced(small_parts, tmp_path):
    (tmp_path / "a.parquet").mkdir()
    (tmp_path / "a.parquet" / "part-0.parquet").write_text("mine")
    for sample in (xs.partition_stream(N, rng=1), xs.Partition()):
        with pytest.raises(ValueError, match=r"a folder that holds 'part-0\.parquet'"):
            xs.save(sample, "a.parquet")
    assert (tmp_path / "a.parquet" / "part-0.parquet").read_text() == "mine"


def test_two_writers_do_not_share_a_folder(small_parts, tmp_path):
    (folder := tmp_path / "a.parquet.partial").mkdir()
    with whole.held(folder), pytest.raises(ValueError, match="another process"):
        xs.save(xs.partition_stream(N, rng=1), "a.parquet")


@pytest.mark.slow
def test_a_killed_command_is_resumed(tmp_path):
    line = [*COMMAND, "partition", "2^52", "--seed", "1", "--threads", "1", "-o", tmp_path / "a.parquet"]
    with subprocess.Popen(line) as running:
        while not (tmp_path / "a.parquet.partial" / "part-00001.parquet").exists():
            assert running.poll() is None
            time.sleep(0.01)
        running.send_signal(signal.SIGKILL)
    with pytest.raises(xs.ExactSampleError, match="writing was stopped"):
        xs.load(tmp_path / "a.parquet")
    first = (tmp_path / "a.parquet.partial" / "part-00000.parquet").stat()
    assert main(list(map(str, line[3:]))) == 0
    assert (tmp_path / "a.parquet" / "part-00000.parquet").stat().st_mtime_ns == first.st_mtime_ns
    pieces = folders.read_pieces(tmp_path / "a.parquet")
    assert sum(int(sizes @ counts) for sizes, counts in pieces) == 2**52


@pytest.mark.parametrize("suffix", ["json", "csv", "npz", "parquet"])
def test_a_full_disk_leaves_the_old_file(suffix, tmp_path):
    xs.save(old := xs.Partition([3]), file := tmp_path / f"a.{suffix}")
    sample, limits = xs.partition(10**10, rng=1), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, limits[1]))
    try:
        with pytest.raises(OSError, match="too large"):
            xs.save(sample, file)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (xs.load(file), list(tmp_path.iterdir())) == (old, [file])


def test_a_missing_extra_names_the_command_that_installs_it(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    with pytest.raises(ImportError, match="pip install pyarrow"):
        xs.save(xs.Partition(), tmp_path / "a.parquet")


def test_a_child_that_inherits_its_descriptor_does_not_keep_a_folder_held(tmp_path, monkeypatch):
    copies, opener = [], os.open
    monkeypatch.setattr(os, "open", lambda *where: copies.append(opener(*where)) or os.dup(copies[-1]))
    for _ in range(2):
        with whole.held(tmp_path):
            pass
    assert len(list(map(os.close, copies))) == 2
