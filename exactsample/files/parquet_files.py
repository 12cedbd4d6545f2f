"""Partitions in Parquet: the columns `size` and `multiplicity`, and `sample` in a batch.

They are int64, or decimal text in a file where a number does not fit. Each page has a checksum.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import gmpy2
import numpy as np

from exactsample.distributions.arrays import narrowed
from exactsample.files import rebuilding
from exactsample.files.json_files import documents
from exactsample.files.layouts import header
from exactsample.files.rebuilding import Array, DamagedError, Fields, require
from exactsample.partitions.partition import Partition
from exactsample.partitions.stream import PartitionStream
from exactsample.runtime.extras import import_extra
from exactsample.runtime.files import quoted
from exactsample.runtime.memory import held_together, require_memory
from exactsample.text import brief, digits

COLUMNS = ("size", "multiplicity")

_KEY = b"exactsample"
_GROUP_ROWS = 2**20
_BYTES_OF_A_STREAM = 2**12  # at least: it keeps its keys, and no part


def arrow() -> Any:
    return import_extra("pyarrow.parquet", "parquet", "Parquet")


class _TooLongError(Exception):
    """A number does not fit the int64 columns that the file began with."""


def write_parquet(file: BinaryIO, samples: Iterable[Partition | PartitionStream], size: int | None) -> None:
    numbered, samples = size is not None, held_together(samples, size or 0, _bytes_held, "a Parquet file")

    def pieces() -> Iterator[tuple[Array, ...]]:
        for number, sample in enumerate(samples):
            whole = sample if isinstance(sample, PartitionStream) else [(sample.sizes, sample.multiplicities)]
            # The empty partition gets a row in a batch, or it would be lost.
            for piece in [np.array([[1], [0]])] if numbered and not sample.n else whole:
                yield (np.full(len(piece[0]), number), *piece) if numbered else tuple(piece)

    facts = {"samples": len(samples)} if numbered else {"n": digits(samples[0].n)}
    write_rows(file, ("sample", *COLUMNS)[not numbered :], pieces, header("partition") | facts)


def _bytes_held(sample: Partition | PartitionStream) -> int:
    return 400 + 2 * sample.sizes.nbytes if isinstance(sample, Partition) else _BYTES_OF_A_STREAM


def write_rows(file: BinaryIO, names: tuple[str, ...], pieces: Any, facts: Mapping[str, object]) -> None:
    """`pieces()` gives tuples of columns. It is called again if they must be written as text."""
    try:
        _write(file, names, pieces(), facts, as_text=False)
    except _TooLongError:
        file.seek(0)
        file.truncate()
        _write(file, names, pieces(), facts, as_text=True)


def _write(
    file: BinaryIO,
    names: tuple[str, ...],
    pieces: Iterable[tuple[Array, ...]],
    facts: Mapping[str, object],
    *,
    as_text: bool,
) -> None:
    pyarrow = arrow()
    kinds = [pyarrow.string() if as_text and name in COLUMNS else pyarrow.int64() for name in names]
    schema = pyarrow.schema(
        [pyarrow.field(name, kind, nullable=False) for name, kind in zip(names, kinds, strict=True)],
        {_KEY: json.dumps(facts)},
    )

    def column(numbers: Array, kind: Any) -> Any:
        if kind != pyarrow.int64():
            return pyarrow.array(map(digits, numbers.tolist()), kind)
        if numbers.dtype == object and (numbers := narrowed(numbers)).dtype == object:
            raise _TooLongError
        # From the buffer, as `pyarrow.array` would import pandas.
        return pyarrow.Array.from_buffers(kind, len(numbers), [None, pyarrow.py_buffer(numbers)])

    encoding = None if as_text else "DELTA_BINARY_PACKED"  # neighbours differ by a few bits
    with pyarrow.parquet.ParquetWriter(
        file,
        schema,
        use_dictionary=False,
        column_encoding=encoding,
        compression="zstd",
        write_page_checksum=True,
    ) as writer:
        for group in _groups(pieces):
            writer.write_batch(
                pyarrow.RecordBatch.from_arrays(list(map(column, group, kinds)), schema=schema)
            )


def _groups(pieces: Iterable[tuple[Array, ...]]) -> Iterator[list[Array]]:
    """Long pieces cut and short ones joined, into row groups of a useful size."""
    waiting: list[list[Array]] = []
    rows = 0
    for piece in pieces:
        for start in range(0, len(piece[0]), _GROUP_ROWS):
            waiting.append([column[start : start + _GROUP_ROWS] for column in piece])
            if (rows := rows + len(waiting[-1][0])) >= _GROUP_ROWS // 8:
                yield _joined(waiting)
                waiting, rows = [], 0
    if waiting:
        yield _joined(waiting)


def _joined(pieces: list[list[Array]]) -> list[Array]:
    return pieces[0] if len(pieces) == 1 else [np.concatenate(each) for each in zip(*pieces, strict=True)]


class ParquetReader:
    """One file, which pandas or another program may have written again."""

    def __init__(self, file: Any) -> None:
        self._file = file
        self.rows: int = file.metadata.num_rows
        self.names = {name.strip().lower(): name for name in file.schema_arrow.names}
        require(set(COLUMNS) <= self.names.keys(), "it lacks the columns size and multiplicity")
        folded = [name.strip().lower() for name in file.schema_arrow.names]
        for name in ("sample", *COLUMNS):
            require(folded.count(name) <= 1, f"it has more than one column {name}")
        noted = (file.schema_arrow.metadata or {}).get(_KEY)
        self.facts = Fields(next(documents(noted.decode(errors="replace")), None) if noted else {})
        self.kind = self.facts.kind() if noted else "partition"
        self.n = self.facts.integer("n") if "n" in self.facts else None

    def pieces(self, names: tuple[str, ...] = COLUMNS) -> Iterator[tuple[Array, ...]]:
        columns = [self.names[name] for name in names]
        for batch in self._file.iter_batches(_GROUP_ROWS, columns=columns):
            yield tuple(_numbers(batch.column(column), column) for column in columns)


@contextmanager
def opened(path: Path) -> Iterator[ParquetReader]:
    pyarrow = arrow()
    with path.open("rb") as file:
        try:
            yield ParquetReader(pyarrow.parquet.ParquetFile(file, page_checksum_verification=True))
        except (pyarrow.ArrowException, OSError, UnicodeDecodeError, OverflowError) as error:
            raise DamagedError(
                f"{path.name} is not a whole Parquet file ({str(error)[:200].strip()})"
            ) from None


def _numbers(column: Any, name: str) -> Array:
    types = arrow().types
    require(not column.null_count, f"{name} has empty cells")
    require(not types.is_floating(column.type), f"{name} holds floating-point numbers, so digits may be lost")
    if types.is_integer(column.type):
        return rebuilding.integers(np.from_dlpack(column), name)
    require(not types.is_temporal(column.type), f"{name} must hold integers, not {column.type}")
    cells = list(map(str, column.to_pylist()))
    require(all(cell.isascii() and cell.isdigit() for cell in cells), f"{name} must hold integers")
    return narrowed([int(gmpy2.mpz(cell, 10)) for cell in cells])


def whole_columns(path: Path, pieces: Iterable[tuple[Array, ...]], rows: int, width: int) -> Array:
    """A row of this array for each column."""
    require_memory(9 * width * rows, f"loading {quoted(path)}", "read it in batches with pyarrow.dataset")
    columns, done = np.empty((width, max(rows, 0)), np.int64), 0
    for piece in pieces:
        columns = columns.astype(np.result_type(columns, *piece), copy=False)
        require(done + len(piece[0]) <= rows, "it has more rows than it says")
        for column, numbers in zip(columns, piece, strict=True):
            column[done : done + len(numbers)] = numbers
        done += len(piece[0])
    require(done == rows, "it has fewer rows than it says")
    return columns


def _require_partitions(reader: ParquetReader) -> None:
    require(reader.kind != "partition-part", "it is one part of a partition; load the folder that holds it")
    require(reader.kind == "partition", f"it holds {brief(reader.kind)}, and not a partition")


def read_pieces(path: Path) -> Iterator[tuple[Array, ...]]:
    """Of a file with one partition."""
    with opened(path) as reader:
        _require_partitions(reader)
        require("sample" not in reader.names, "it holds a batch, and not one partition")
        yield from rebuilding.adding_up(reader.pieces(), reader.n)


def read_parquet(path: Path) -> Any:
    with opened(path) as reader:
        _require_partitions(reader)
        names = ("sample", *COLUMNS)["sample" not in reader.names :]
        *numbers, sizes, counts = whole_columns(path, reader.pieces(names), reader.rows, len(names))
    facts = reader.facts
    if not numbers:
        return rebuilding.partition(sizes, counts, reader.n)
    samples = [rebuilding.partition(sizes[rows], counts[rows]) for rows in rebuilding.samples_in(numbers[0])]
    require("samples" not in facts or facts.integer("samples") == len(samples), "some samples are missing")
    return samples
