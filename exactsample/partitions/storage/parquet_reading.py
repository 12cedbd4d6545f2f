"""Reads partitions from Parquet: the columns `size` and `multiplicity`, and `sample` in a batch.

They are int64, or decimal text in a file where a number does not fit. A few bytes of Parquet can stand for
very many rows or digits, so the room for them is judged before they are decoded.
"""

import resource
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import gmpy2
import numpy as np

from exactsample.partitions.storage.columns import adding_up, partition, require_no_run
from exactsample.records.json_values import documents
from exactsample.records.rebuilding import Array, DamagedError, Fields, integers, require, samples_in
from exactsample.records.room import INT_BYTES, SAMPLE_BYTES, require_room
from exactsample.runtime.extras import import_extra
from exactsample.text import brief
from exactsample.values import narrowed

COLUMNS = ("size", "multiplicity")
KEY = b"exactsample"
GROUP_ROWS = 2**20

_TEXT_ROWS = 2**16  # that are decoded at a time
_TEXT_BYTES = 2**26  # likewise, where the file does not say how long they are
_WAY_OUT = "read it in batches with pyarrow.dataset"


def arrow() -> Any:
    return import_extra("pyarrow.parquet", "parquet", "Parquet")


class ParquetReader:
    """One file, which pandas or another program may have written again."""

    def __init__(self, source: IO[bytes]) -> None:
        self._source, file = source, arrow().parquet.ParquetFile(source)
        self._metadata, self._schema = file.metadata, file.schema_arrow
        self._digits = 0  # in the text that was read so far
        self.rows: int = file.metadata.num_rows
        folded = [name.strip().lower() for name in self._schema.names]
        self.names = dict(zip(folded, self._schema.names, strict=True))
        require(set(COLUMNS) <= self.names.keys(), "it lacks the columns size and multiplicity")
        for name in ("sample", *COLUMNS):
            require(folded.count(name) <= 1, f"it has more than one column {name}")
        noted = (self._schema.metadata or {}).get(KEY)
        self.facts = Fields(next(documents(noted.decode(errors="replace")), None) if noted else {})
        self.kind = self.facts.kind() if noted else "partition"
        self.n = self.facts.integer("n") if "n" in self.facts else None

    def pieces(self, names: tuple[str, ...] = COLUMNS) -> Iterator[tuple[Array, ...]]:
        columns = [self.names[name] for name in names]
        for column in columns:
            _require_integers(self._schema.field(column).type, column)
        rows, shared = self._plan(columns)
        file = arrow().parquet.ParquetFile(
            self._source,
            metadata=self._metadata,
            read_dictionary=shared,
            pre_buffer=False,
            page_checksum_verification=True,
        )
        # Under `ulimit -v` a thread may not start, and then Arrow ends the process.
        is_free = resource.getrlimit(resource.RLIMIT_AS)[0] == resource.RLIM_INFINITY
        for batch in file.iter_batches(rows, columns=columns, use_threads=is_free):
            yield tuple(self._numbers(batch.column(column), column) for column in columns)

    def _plan(self, columns: list[str]) -> tuple[int, list[str]]:
        """How many rows to decode at a time, and the columns in which equal texts are to be kept once."""
        schema, groups = self._metadata.schema, range(self._metadata.num_row_groups)
        rows, shared, needed = GROUP_ROWS, [], 0
        for place in range(len(schema)):
            if (column := schema.column(place)).path not in columns:
                continue
            chunks = [self._metadata.row_group(group).column(place) for group in groups]
            longest = max([1, *(chunk.total_uncompressed_size for chunk in chunks)])
            if not column.physical_type.endswith("BYTE_ARRAY"):
                needed += longest
                continue
            needed, rows = needed + 4 * longest, min(rows, _TEXT_ROWS)
            encodings = {encoding for chunk in chunks for encoding in chunk.encodings}
            if column.physical_type != "BYTE_ARRAY":
                continue
            if any(encoding.startswith("DELTA") for encoding in encodings):  # Arrow cannot share these
                rows = min(rows, max(1, _TEXT_BYTES // longest))
            else:
                shared.append(column.path)
        require_room(needed, _WAY_OUT)
        return rows, shared

    def _numbers(self, column: Any, name: str) -> Array:
        types = arrow().types
        require(not column.null_count, f"{name} has empty cells")
        if types.is_integer(column.type):
            return integers(np.from_dlpack(column), name)
        places: Array | slice = slice(None)
        if types.is_dictionary(column.type):
            used, places = np.unique(np.from_dlpack(column.indices), return_inverse=True)
            cells = [str(column.dictionary[place].as_py()) for place in used.tolist()]
        else:
            cells = list(map(str, column.to_pylist()))
        require(all(cell.isascii() and cell.isdigit() for cell in cells), f"{name} must hold integers")
        # A number that many rows share is counted for each, as each is multiplied.
        lengths = np.array(list(map(len, cells)), np.int64)[places]
        self._digits += int(lengths[lengths > 19].sum())
        require_room(self._digits + 8 * int(lengths.max(initial=0)), _WAY_OUT)
        return narrowed([int(gmpy2.mpz(cell, 10)) for cell in cells])[places]


def _require_integers(kind: Any, name: str) -> None:
    """Or text or decimals, which may spell them."""
    types = arrow().types
    kind = kind.value_type if types.is_dictionary(kind) else kind
    require(not types.is_floating(kind), f"{name} holds floating-point numbers, so digits may be lost")
    require(not types.is_nested(kind), f"it is not a whole Parquet file of partitions: {name} holds {kind}")
    is_text = str(kind) in ("string", "large_string", "string_view", "null")  # the last if it has no rows
    is_number = types.is_integer(kind) or types.is_decimal(kind)
    require(is_number or is_text, f"{name} must hold integers, not {kind}")


@contextmanager
def opened(path: Path) -> Iterator[ParquetReader]:
    pyarrow = arrow()
    with path.open("rb") as file:
        try:
            yield ParquetReader(file)
        except MemoryError:  # Arrow's own is an ArrowException too
            raise
        except (pyarrow.ArrowException, OSError, UnicodeDecodeError, OverflowError) as error:
            cause = str(error)[:200].strip()
            raise DamagedError(f"{path.name} is not a whole Parquet file ({cause})") from None


def whole_columns(pieces: Iterable[tuple[Array, ...]], rows: int, width: int) -> list[Array]:
    """The columns of all the pieces, of which the last two are sizes and multiplicities."""
    require_room(9 * width * rows, _WAY_OUT)
    columns, done = [np.empty(max(rows, 0), np.int64) for _ in range(width)], 0
    for piece in pieces:
        require(done + len(piece[0]) <= rows, "it has more rows than it says")
        require_no_run(piece[-2], *piece[:-2])
        for place, numbers in enumerate(piece):
            if numbers.dtype == object and columns[place].dtype != object:
                require_room(INT_BYTES * rows, _WAY_OUT)
                columns[place][done:] = 0
                columns[place] = columns[place].astype(object)
            columns[place][done : done + len(numbers)] = numbers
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
        yield from adding_up(reader.pieces(), reader.n)


def read_parquet(path: Path) -> Any:
    with opened(path) as reader:
        _require_partitions(reader)
        names = ("sample", *COLUMNS)["sample" not in reader.names :]
        *numbers, sizes, counts = whole_columns(reader.pieces(names), reader.rows, len(names))
    if not numbers:
        return partition(sizes, counts, reader.n)
    samples = [partition(sizes[rows], counts[rows]) for rows in samples_in(numbers[0], SAMPLE_BYTES)]
    if "samples" in reader.facts:
        require(reader.facts.integer("samples") == len(samples), "some samples are missing")
    return samples
