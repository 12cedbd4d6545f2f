"""`load`: reads a file in the format of its extension, and names the cause if it cannot."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from exactsample.errors import ArgumentTypeError, ArgumentValueError
from exactsample.files import parquet_files, parts
from exactsample.files.csv_files import read_csv
from exactsample.files.json_files import read_json
from exactsample.files.npz_files import read_npz
from exactsample.files.rebuilding import Array, DamagedError, require
from exactsample.files.saving import format_of
from exactsample.partitions.partition import Partition
from exactsample.runtime.files import file_name, plain_lines, quoted, read_decoded, unreadable
from exactsample.runtime.memory import require_memory

_MEMORY_PER_BYTE = 12  # of a file of text
_MOST_FROM_A_PIPE = 2**30


def load(path: str | os.PathLike[str]) -> Any:
    """What `save` or the command wrote to a `.json`, `.csv`, `.npz` or `.parquet` file, or a folder of parts.

    A batch comes back as a list, and a stream as a Partition. The contents are checked, and nothing in them
    is ever run. A file that is damaged, or has lost digits in a spreadsheet, raises an error with the cause.
    """
    file = Path(file_name(path))
    with reading(file):
        if file.is_dir():
            return parts.read_parts(file)
        chosen_format = format_of(str(file), "read")
        if chosen_format in ("npz", "parquet"):
            return read_npz(file) if chosen_format == "npz" else parquet_files.read_parquet(file)
        length = file.stat().st_size if file.is_file() else _MOST_FROM_A_PIPE
        require_memory(
            _MEMORY_PER_BYTE * length * file.is_file(), f"loading {quoted(file)}", "use .npz or .parquet"
        )
        text, encoding = read_decoded(file, length)
        return read_csv(text, encoding) if chosen_format == "csv" else read_json(plain_lines(text))


def partition_pieces(path: str) -> Iterator[tuple[Array, ...]]:
    """The sizes and multiplicities of one partition, as stored. Parquet is read a little at a time."""
    file = Path(path)
    with reading(file):
        if file.is_dir():
            yield from parts.read_pieces(file)
        elif format_of(path, "read") == "parquet":
            yield from parquet_files.read_pieces(file)
        else:
            require(isinstance(sample := load(file), Partition), "it does not hold one partition")
            yield sample.sizes, sample.multiplicities


@contextmanager
def reading(file: Path) -> Iterator[None]:
    """Gives the file's name to each error about what it holds."""
    try:
        if not os.path.lexists(file) and parts.unfinished(file).is_dir():
            raise DamagedError("its writing was stopped; repeat the run to finish it")
        yield
    except (ArgumentValueError, ArgumentTypeError, OSError) as error:
        if str(error).startswith("cannot read "):
            raise
        raise unreadable(file, error) from None
