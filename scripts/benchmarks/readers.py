"""Every reader of files, at a usual size and at ten times that, in a process with 2 GB of address space."""

import json
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from math import isqrt
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from measuring import Bench, Row, shown

import exactsample as xs

CAP = 2 * 10**9
MOST_GROWTH = 15  # of the time, for a file that is ten times as long
MOST_TO_REFUSE = 2  # seconds
ENTRIES, SAMPLES = 10**5, 10**4  # in one sample and in one batch, at the usual size
MOTZKIN = "S -> 'a' S 'b' S | 'c' S |"

# The job runs in a grandchild, as a process's peak starts from the size of its parent.
_PROGRAM = """
import json, os, resource, sys, time
if os.fork():
    sys.exit(os.waitstatus_to_exitcode(os.wait()[1]))
os.environ["OPENBLAS_NUM_THREADS"] = "1"
resource.setrlimit(resource.RLIMIT_AS, ({cap}, {cap}))
import exactsample as xs, exactsample.grammars.notation, psutil
from exactsample.cli.main import main
file = sys.argv[1]
if file.endswith(".parquet"):
    import pyarrow.parquet
def peak():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
before, start, outcome = peak(), time.process_time(), "loaded"
try:
    {job}
except (xs.ExactSampleError, MemoryError) as error:
    outcome = type(error).__name__
print(json.dumps([time.process_time() - start, peak() - before, outcome]))
"""
_LOAD, _GRAMMAR = "xs.load(file)", "xs.Grammar.load(file)"
_FORBID = "assert not main(['grammar', file + '.cfg', '40', '--seed', '1', '--forbidden', file])"


class Reading(NamedTuple):
    seconds: float  # of the processor
    memory: int  # by which the peak rose
    outcome: str
    length: int  # of the file


def read(job: str, file: Path) -> Reading:
    program = _PROGRAM.format(cap=CAP, job=job)
    done = subprocess.run([sys.executable, "-P", "-c", program, file], capture_output=True, text=True)
    length = sum(each.stat().st_size for each in (file.iterdir() if file.is_dir() else [file]))
    if done.returncode:
        return Reading(0, 0, f"status {done.returncode}", length)
    return Reading(*json.loads(done.stdout.splitlines()[-1]), length)


def _staircase(entries: int) -> xs.PlanePartition:
    side = np.arange(isqrt(entries))[::-1]
    return xs.PlanePartition(np.add.outer(side, side) + 1)


def _tree_of_letters(entries: int) -> xs.ParseTree:
    shape = xs.Tree([entries] + [0] * entries)
    return xs.ParseTree(["S"] + ["ab"] * entries, [False] + [True] * entries, shape)


KINDS: dict[str, Callable[[int], Any]] = {  # a sample with about so many entries
    "partition": lambda entries: xs.partition(entries**2 * 5 // 3, rng=1),
    "plane partition": _staircase,
    "set partition": lambda entries: xs.SetPartition(np.arange(entries) % 7),
    "path": lambda entries: xs.motzkin_path(entries, rng=1),
    "tree": lambda entries: xs.dyck_path(entries, rng=1).to_tree(),
    "word": lambda entries: xs.fibonacci_word(entries, rng=1),
    "sequence": np.arange,
    "array": lambda entries: np.ones((entries // 2, 2), bool),
    "automaton": lambda entries: xs.Automaton(np.zeros((entries // 2, 2), int), np.ones(entries // 2, bool)),
    "grammar word": lambda entries: ("ab",) * entries,
    "parse tree": _tree_of_letters,
    "number": lambda entries: 7**entries,
}


def _save(make: Callable[[int], Any], file: Path, scale: int) -> None:
    xs.save(make(scale * ENTRIES), file)


def _save_batch(make: Callable[[int], Any], file: Path, scale: int) -> None:
    xs.save([make(4)] * (scale * SAMPLES), file)


def _save_folder(file: Path, scale: int) -> None:
    xs.save(xs.partition_stream((scale * ENTRIES) ** 2 * 5 // 3, rng=1), f"{file}/")


def _save_with_empty_rows(file: Path, scale: int) -> None:
    _save(KINDS["partition"], file, scale)
    file.write_text(file.read_text().replace("0\n", "0\n,\n"))


def _save_grammar(file: Path, scale: int) -> None:
    rules = "".join(f"N{k} -> 'w{k}' | 'x{k}' S\n" for k in range(1000 * scale))
    file.write_text(f"S -> {' | '.join(f'N{k}' for k in range(1000 * scale))}\n{rules}")


def _save_words(file: Path, scale: int) -> None:
    Path(f"{file}.cfg").write_text(MOTZKIN)
    words = xs.Grammar.parse(MOTZKIN).sample(40, size=scale * SAMPLES, rng=1)
    if file.suffix == ".txt":
        file.write_text("".join("".join(word) + "\n" for word in words))
    else:
        xs.save(words, file)


def _files() -> Iterator[tuple[str, str, str, Callable[[Path, int], None]]]:
    """The name of each row, its extension, its job, and what writes its file at a scale."""
    has_parquet = bool(find_spec("pyarrow"))
    for kind, make in KINDS.items():
        for suffix in ["json", "csv", "npz"] + ["parquet"] * (has_parquet and kind == "partition"):
            yield f"one {kind}", suffix, _LOAD, partial(_save, make)
            yield f"a batch of the kind {kind}", suffix, _LOAD, partial(_save_batch, make)
    if has_parquet:
        yield "a folder of parts", "parquet", _LOAD, _save_folder
    yield "one partition with empty rows", "csv", _LOAD, _save_with_empty_rows
    yield "a grammar", "cfg", _GRAMMAR, _save_grammar
    for suffix in ("txt", "json", "csv", "npz"):
        yield "forbidden words of length 40", suffix, _FORBID, _save_words


def _zeros_in_an_archive(file: Path, dtype: str) -> None:
    np.savez(file, format="exactsample.sequence", version=1)
    with (
        zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive,
        archive.open("values.npy", "w") as member,
    ):
        np.save(member, np.zeros(2 * 10**8, np.int8).astype(dtype))


def _one_text_in_many_rows(file: Path) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    cells = pa.DictionaryArray.from_arrays(np.zeros(30_000, np.int32), ["1" * 10**5])
    table = pa.table({"size": np.arange(1, 30_001), "multiplicity": cells})
    pq.write_table(table, file, compression="zstd", store_schema=False, write_statistics=False)


def _one_row_many_times(file: Path) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    ones = np.ones(3 * 10**7, np.int8)
    pq.write_table(pa.table({"size": ones, "multiplicity": ones}), file, compression="zstd")


def _balloons() -> Iterator[tuple[str, str, Callable[[Path], None]]]:
    """Small files that stand for a great deal."""
    yield "2*10^8 compressed bytes", "npz", partial(_zeros_in_an_archive, dtype="i1")
    yield "2*10^8 compressed digits", "npz", partial(_zeros_in_an_archive, dtype="S1")
    yield "2*10^7 empty lists", "json", lambda file: file.write_text(f"[{'[],' * 2 * 10**7}[]]")
    if find_spec("pyarrow"):
        yield "one long number in 30,000 rows", "parquet", _one_text_in_many_rows
        yield "one row 3*10^7 times", "parquet", _one_row_many_times


def _described(reading: Reading) -> str:
    outcome = "" if reading.outcome == "loaded" else f", {reading.outcome}"
    return f"{reading.length / 1e6:.3g} MB: {shown(reading.seconds)}, {reading.memory / 1e6:.0f} MB{outcome}"


def rows(bench: Bench) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        for name, suffix, job, write in _files():
            file, readings = Path(scratch, f"a.{suffix}"), []
            for scale in (1, 10):
                write(file, scale)
                readings.append(read(job, file))
            usual, large = readings
            is_read = usual.outcome == large.outcome == "loaded"
            # A time below 10 ms is mostly noise.
            growth = large.seconds / max(usual.seconds, 0.01) if is_read else float("inf")
            measured = f"{_described(usual)}; {_described(large)}"
            yield Row(f"{name}, .{suffix}", measured, growth, "times", MOST_GROWTH)
        for name, suffix, inflate in _balloons():
            inflate(file := Path(scratch, f"b.{suffix}"))
            reading = read(_LOAD, file)
            is_clean = reading.outcome != "MemoryError" and not reading.outcome.startswith("status")
            seconds = reading.seconds if is_clean else float("inf")
            yield Row(f"{name}, .{suffix}", _described(reading), seconds, "s", MOST_TO_REFUSE)
