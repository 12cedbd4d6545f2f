"""`save`: picks the kind of an object and the format of a file."""

import json
import os
from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from exactsample.errors import ArgumentTypeError, ArgumentValueError
from exactsample.families import kinds
from exactsample.files import npz_writing
from exactsample.files.json_reading import EMPTY_BATCH
from exactsample.records.plain_kinds import ARRAY, SEQUENCE
from exactsample.records.rebuilding import header
from exactsample.records.sample_kind import SampleKind
from exactsample.runtime import whole
from exactsample.runtime.reading import file_name, quoted
from exactsample.text import brief

FORMAT_OF_SUFFIX = {".json": "json", ".jsonl": "json", ".csv": "csv", ".npz": "npz", ".parquet": "parquet"}


def save(obj: object, path: str | os.PathLike[str]) -> None:
    """Write what a sampler returned, or a list of such samples, in the format that the extension names.

    `.json`, `.csv` and `.npz` hold every kind, and `.parquet` holds partitions. The file appears whole or not
    at all. A stream is written block by block; in Parquet a large one becomes a folder of parts, and saving
    it again after an interruption finishes that folder.
    """
    file, is_batch = file_name(path), isinstance(obj, list)
    chosen_format = format_of(file, "write")
    samples = [_plain(each) for each in (obj if isinstance(obj, list) else [obj])]
    known = kinds()
    found = {_kind_of(sample, known) for sample in samples} or {known[0]}  # an empty list fits any kind
    if len(found) > 1 and found != {SEQUENCE, ARRAY}:
        types = " and ".join(sorted({type(sample).__name__ for sample in samples}))
        raise ArgumentTypeError(f"a file holds samples of one kind, and this list has {types}")
    require_possible(file, chosen_format, kind := ARRAY if ARRAY in found else found.pop())
    write_samples(file, chosen_format, kind, samples, len(samples) if is_batch else None)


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


def _kind_of(sample: Any, known: list[SampleKind]) -> SampleKind:
    for kind in known:
        if isinstance(sample, kind.result) and kind.holds(sample):
            return kind
    raise ArgumentTypeError(
        f"obj must be what a sampler returned, not the {type(sample).__name__} {brief(sample)}"
    )


def require_possible(file: str, chosen_format: str, kind: SampleKind) -> None:
    """Refuse a file that cannot be written, before any work is done for it."""
    if chosen_format not in kind.formats:
        raise ArgumentValueError(f"cannot write {quoted(file)}: Parquet holds only partitions; use .npz")
    whole.require_writable(file, may_be_folder=chosen_format == "parquet")
    if kind.parquet and chosen_format == "parquet":
        kind.parquet.require_possible(Path(file))


def write_samples(
    file: str, chosen_format: str, kind: SampleKind, samples: Iterable[Any], size: int | None
) -> None:
    """`size` is the number of samples in a batch, and None for a single sample.

    They are written as they come, and no limit depends on what they hold.
    """
    path = Path(file)
    if kind.require_disk and size is None:
        (sample,) = samples = list(samples)
        kind.require_disk(sample, file, chosen_format)
    if kind.parquet and chosen_format == "parquet":
        kind.parquet.write(file, samples, size)
    elif chosen_format == "npz":
        # Each sample has an int64 at least: its value, or its length.
        whole.require_disk(path, 8 * (size or 0), f"an archive of {brief(size)} samples", "lower size")
        with whole.replacing(path) as opened:
            npz_writing.write_npz(opened, kind, samples, size, whole.scratch_folder(path))
    else:
        pieces = kind.write(samples, chosen_format, numbered=size is not None)
        # An empty file would look like a lost one.
        nothing = json.dumps(header(EMPTY_BATCH)) + "\n" if chosen_format == "json" else ""
        whole.write_text(path, chain([next(pieces, nothing)], pieces))
