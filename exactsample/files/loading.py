"""`load`: reads a file in the format of its extension, and names the cause if it cannot."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from exactsample.errors import ArgumentTypeError, ArgumentValueError, LimitError
from exactsample.families import kinds
from exactsample.files.csv_reading import read_csv
from exactsample.files.json_reading import read_json
from exactsample.files.npz_reading import read_npz
from exactsample.files.saving import format_of
from exactsample.records.rebuilding import DamagedError, require
from exactsample.runtime import whole
from exactsample.runtime.reading import (
    decode,
    file_name,
    plain_lines,
    quoted,
    read_bytes,
    unreadable,
    within_memory,
)

_MOST_FROM_A_PIPE = 2**30
# In CSV no other cell can give a sample a letter beyond ASCII.
_JSON_CELL = re.compile(r'[\[{]""(?:[^"]|"")*+"')


def load(path: str | os.PathLike[str]) -> Any:
    """What `save` or the command wrote to a `.json`, `.csv`, `.npz` or `.parquet` file, or a folder of parts.

    A batch comes back as a list, and a stream as a Partition. The contents are checked, and nothing in them
    is ever run. A file that is damaged, or has lost digits in a spreadsheet, raises an error with the cause.
    """
    file = Path(file_name(path))
    with reading(file):
        chosen_format = "parquet" if file.is_dir() else format_of(str(file), "read")
        if chosen_format == "parquet":
            return next(kind.parquet for kind in kinds() if kind.parquet).read(file)
        if chosen_format == "npz":
            return read_npz(file)
        length = file.stat().st_size if file.is_file() else _MOST_FROM_A_PIPE
        text, encoding, doubt = decode(read_bytes(file, length), file)
        is_as_written = encoding == "utf-8" and not text.startswith("\ufeff") and "\r" not in text[:100]
        text = plain_lines(text)
        try:
            loaded = read_csv(text, is_as_written) if chosen_format == "csv" else read_json(text)
        except DamagedError as error:
            raise DamagedError(f"{error} ({doubt})" if doubt else str(error)) from None
        if doubt:  # our JSON is ASCII, so such a byte in it is as likely damage as a letter
            used = text if chosen_format == "json" else "".join(_JSON_CELL.findall(text))
            require(used.isascii(), f"{doubt}; save it as UTF-8")
        return loaded


@contextmanager
def reading(file: Path) -> Iterator[None]:
    """Gives the file's name to each error about what it holds."""
    try:
        if not os.path.lexists(file) and whole.unfinished(file).is_dir():
            raise DamagedError("its writing was stopped; repeat the run to finish it")
        with within_memory(file):
            yield
    except LimitError as error:
        raise LimitError(str(error).replace("loading it ", f"loading {quoted(file)} ", 1)) from None
    except (ArgumentValueError, ArgumentTypeError, OSError) as error:
        if str(error).startswith("cannot read "):
            raise
        raise unreadable(file, error) from None
