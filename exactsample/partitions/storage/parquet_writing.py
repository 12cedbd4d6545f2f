"""Writes partitions to Parquet, as they are drawn. Each page has a checksum."""

import json
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from tempfile import TemporaryFile
from typing import Any, BinaryIO

import numpy as np

from exactsample.errors import LimitError
from exactsample.partitions.partition import Partition
from exactsample.partitions.storage.parquet_reading import COLUMNS, GROUP_ROWS, KEY, ParquetReader, arrow
from exactsample.partitions.stream import PartitionStream
from exactsample.records.rebuilding import Array, header
from exactsample.text import brief, digits
from exactsample.values import narrowed

_MOST_WAITING = 2**14  # pieces, each of which takes some hundred bytes however short it is
_MOST_GROUPS = 10**6  # that Arrow reads from one file


def write_parquet(file: BinaryIO, samples: Iterable[Partition | PartitionStream], size: int | None) -> None:
    if size is None:
        (sample,) = samples
        write_rows(file, COLUMNS, _pieces(sample), header("partition") | {"n": digits(sample.n)})
        return
    if size > _MOST_GROUPS * _MOST_WAITING:
        job = f"a Parquet file of {brief(size)} samples"
        raise LimitError(f"{job} needs more than 10^6 row groups, which is the limit; use JSON or CSV")
    numbered = (
        (np.full(len(piece[0]), number), *piece)
        for number, sample in enumerate(samples)
        # The empty partition gets a row, or it would be lost.
        for piece in (_pieces(sample) if sample.n else [(np.array([1]), np.array([0]))])
    )
    write_rows(file, ("sample", *COLUMNS), numbered, header("partition") | {"samples": size})


def _pieces(sample: Partition | PartitionStream) -> Iterable[tuple[Array, ...]]:
    return sample if isinstance(sample, PartitionStream) else [(sample.sizes, sample.multiplicities)]


def write_rows(
    file: BinaryIO, names: tuple[str, ...], pieces: Iterable[tuple[Array, ...]], facts: Mapping[str, object]
) -> None:
    """`pieces` are tuples of columns. At a number beyond int64, what was written is turned into text."""
    groups, too_long = _groups(pieces), list[Sequence[Array]]()

    def while_short() -> Iterator[Sequence[Array]]:
        for group in groups:
            columns = [narrowed(column) if column.dtype == object else column for column in group]
            if any(column.dtype == object for column in columns):
                too_long.append(columns)
                return
            yield columns

    _write(file, names, while_short(), facts, as_text=False)
    if too_long:
        with TemporaryFile() as copy:
            file.seek(0)
            shutil.copyfileobj(file, copy)
            file.seek(0)
            file.truncate()
            written = ParquetReader(copy).pieces(names)
            _write(file, names, chain(written, too_long, groups), facts, as_text=True)


def _write(
    file: BinaryIO,
    names: tuple[str, ...],
    groups: Iterable[Sequence[Array]],
    facts: Mapping[str, object],
    *,
    as_text: bool,
) -> None:
    pyarrow = arrow()
    kinds = [pyarrow.string() if as_text and name in COLUMNS else pyarrow.int64() for name in names]
    fields = [pyarrow.field(name, kind, nullable=False) for name, kind in zip(names, kinds, strict=True)]
    schema = pyarrow.schema(fields, {KEY: json.dumps(facts)})

    def column(numbers: Array, kind: Any) -> Any:
        if kind != pyarrow.int64():
            return pyarrow.array(map(digits, numbers.tolist()), kind)
        # From the buffer, as `pyarrow.array` would import pandas.
        return pyarrow.Array.from_buffers(kind, len(numbers), [None, pyarrow.py_buffer(numbers)])

    encoding = None if as_text else "DELTA_BINARY_PACKED"  # neighbours differ by a few bits
    settings = {"use_dictionary": False, "compression": "zstd", "write_page_checksum": True}
    with pyarrow.parquet.ParquetWriter(file, schema, column_encoding=encoding, **settings) as writer:
        for group in groups:
            arrays = list(map(column, group, kinds))
            writer.write_batch(pyarrow.RecordBatch.from_arrays(arrays, schema=schema))


def _groups(pieces: Iterable[tuple[Array, ...]]) -> Iterator[list[Array]]:
    """Long pieces cut and short ones joined, into row groups of a useful size."""
    waiting: list[list[Array]] = []
    rows = 0
    for piece in pieces:
        for start in range(0, len(piece[0]), GROUP_ROWS):
            waiting.append([column[start : start + GROUP_ROWS] for column in piece])
            if (rows := rows + len(waiting[-1][0])) >= GROUP_ROWS // 8 or len(waiting) == _MOST_WAITING:
                yield _joined(waiting)
                waiting, rows = [], 0
    if waiting:
        yield _joined(waiting)


def _joined(pieces: list[list[Array]]) -> list[Array]:
    return pieces[0] if len(pieces) == 1 else [np.concatenate(each) for each in zip(*pieces, strict=True)]
