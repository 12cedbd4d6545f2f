"""`save`: picks the layout of an object and the format of a file."""

import json
import os
from collections.abc import Iterable
from itertools import chain
from math import isqrt
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from exactsample.automata.automaton import Automaton
from exactsample.diagrams.plane_partition import PlanePartition
from exactsample.errors import ArgumentTypeError, ArgumentValueError
from exactsample.files import layouts, npz_writing
from exactsample.files.json_reading import EMPTY_BATCH
from exactsample.files.layouts import Layout
from exactsample.grammars.parse_tree import ParseTree
from exactsample.labelled.set_partition import SetPartition
from exactsample.partitions.partition import Partition
from exactsample.partitions.storage import folders, parquet_reading, parquet_writing
from exactsample.partitions.stream import PartitionStream
from exactsample.paths import path as lattice
from exactsample.runtime import whole
from exactsample.runtime.reading import file_name, quoted
from exactsample.text import brief
from exactsample.trees.tree import Tree

FORMAT_OF_SUFFIX = {".json": "json", ".jsonl": "json", ".csv": "csv", ".npz": "npz", ".parquet": "parquet"}
FOLDER_FROM = 2**52  # a stream of this n has 50 million rows

_LAYOUT_OF_TYPE: dict[type, Layout] = {
    Partition: layouts.PARTITION,
    PartitionStream: layouts.STREAM,
    PlanePartition: layouts.PLANE_PARTITION,
    SetPartition: layouts.SET_PARTITION,
    lattice.Path: layouts.PATH,
    Tree: layouts.TREE,
    Automaton: layouts.AUTOMATON,
    ParseTree: layouts.parse_tree_layout(),
}
_GRAMMAR_WORD = layouts.word_layout()
# Low estimates for a streamed partition, in hundredths of a byte for each unit of sqrt(n).
_DISK_PER_ROOT = {"parquet": 50, "csv": 700, "json": 900, "npz": 1200}


def save(obj: object, path: str | os.PathLike[str]) -> None:
    """Write what a sampler returned, or a list of such samples, in the format that the extension names.

    `.json`, `.csv` and `.npz` hold every kind, and `.parquet` holds partitions. The file appears whole or not
    at all. A stream is written block by block; in Parquet a large one becomes a folder of parts, and saving
    it again after an interruption finishes that folder.
    """
    file, is_batch = file_name(path), isinstance(obj, list)
    chosen_format = format_of(file, "write")
    samples = [_plain(each) for each in (obj if isinstance(obj, list) else [obj])]
    kinds = {_layout_of(sample) for sample in samples} or {layouts.PARTITION}
    if kinds == {layouts.SEQUENCE, layouts.ARRAY}:
        kinds = {layouts.ARRAY}
    if len(kinds) > 1:
        found = " and ".join(sorted({type(sample).__name__ for sample in samples}))
        raise ArgumentTypeError(f"a file holds samples of one kind, and this list has {found}")
    require_possible(file, chosen_format, layout := kinds.pop())
    write_samples(file, chosen_format, layout, samples, len(samples) if is_batch else None)


def format_of(file: str, verb: str) -> str:
    if (suffix := Path(file).suffix.lower()) not in FORMAT_OF_SUFFIX:
        raise ArgumentValueError(
            f"cannot {verb} {quoted(file)}: it must end in .json, .csv, .npz or .parquet"
        )
    return FORMAT_OF_SUFFIX[suffix]


def _plain(sample: Any) -> Any:
    """An array as int64, bool or Python ints, in one piece of memory."""
    if not isinstance(sample, np.ndarray) or sample.dtype == bool:
        return sample
    is_whole = sample.dtype.kind in "iu" or (sample.dtype == object and set(map(type, sample.flat)) <= {int})
    if not is_whole or np.ma.is_masked(sample):
        raise ArgumentTypeError(f"obj must be an array of integers or bools, not of {sample.dtype}")
    return np.asarray(sample, np.int64 if np.can_cast(sample.dtype, np.int64) else object, order="C")


def _layout_of(sample: Any) -> Layout:
    if type(sample) in _LAYOUT_OF_TYPE:
        return _LAYOUT_OF_TYPE[type(sample)]
    if isinstance(sample, np.ndarray | bool | np.bool_):
        return (
            layouts.SEQUENCE if np.ndim(sample) == 1 and np.asarray(sample).dtype != bool else layouts.ARRAY
        )
    if isinstance(sample, Integral):
        return layouts.NUMBER
    if isinstance(sample, str) and not sample.strip("ab"):
        return layouts.WORD
    if isinstance(sample, tuple) and all(isinstance(terminal, str) for terminal in sample):
        return _GRAMMAR_WORD
    raise ArgumentTypeError(
        f"obj must be what a sampler returned, not the {type(sample).__name__} {brief(sample)}"
    )


def require_possible(file: str, chosen_format: str, layout: Layout) -> None:
    """Refuse a file that cannot be written, before any work is done for it."""
    if chosen_format not in layout.formats:
        raise ArgumentValueError(f"cannot write {quoted(file)}: Parquet holds only partitions; use .npz")
    whole.require_writable(file, may_be_folder=chosen_format == "parquet")
    if chosen_format == "parquet":
        parquet_reading.arrow()
        folders.require_replaceable(Path(file))


def require_no_folder(file: str) -> None:
    if file.endswith("/"):
        raise ArgumentValueError(
            f"cannot write {quoted(file)}: a folder holds one streamed partition; leave out the last slash"
        )


def require_disk_for(file: str, chosen_format: str, n: int) -> None:
    """For a streamed partition of n. What an earlier run left counts as written."""
    written = sum(part.stat().st_size for part in folders.unfinished(Path(file)).glob("part-*"))
    needed = _DISK_PER_ROOT.get(chosen_format, 0) * isqrt(n) // 100 - written
    way_out = "write it elsewhere, or keep only a certificate, from which the seed makes it again"
    whole.require_disk(Path(file), needed, quoted(file), way_out)


def write_samples(
    file: str,
    chosen_format: str,
    layout: Layout,
    samples: Iterable[Any],
    size: int | None,
    seed: int | None = None,
) -> None:
    """`size` is the number of samples in a batch, and None for a single sample.

    They are written as they come, and no limit depends on what they hold.
    """
    path = Path(file)
    if layout is layouts.STREAM and size is None:
        (stream,) = samples = list(samples)
        require_disk_for(file, chosen_format, stream.n)
        if chosen_format == "parquet" and (stream.n >= FOLDER_FROM or file.endswith("/")):
            folders.write_parts(path, stream, seed)
            return
    require_no_folder(file)
    if chosen_format == "parquet":
        with whole.replacing(path) as opened:
            parquet_writing.write_parquet(opened, samples, size)
    elif chosen_format == "npz":
        # Each sample has an int64 at least: its value, or its length.
        whole.require_disk(path, 8 * (size or 0), f"an archive of {brief(size)} samples", "lower size")
        with whole.replacing(path) as opened:
            npz_writing.write_npz(opened, layout, samples, size, whole.scratch_folder(path))
    else:
        pieces = layout.write(samples, chosen_format, numbered=size is not None)
        # An empty file would look like a lost one.
        nothing = json.dumps(layouts.header(EMPTY_BATCH)) + "\n" if chosen_format == "json" else ""
        whole.write_text(path, chain([next(pieces, nothing)], pieces))
