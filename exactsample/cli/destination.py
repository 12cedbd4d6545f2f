"""Where a command's output goes, and in which format. A file is written whole or not at all."""

import os
import re
import secrets
import shutil
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from exactsample.cli import signals
from exactsample.errors import ArgumentValueError

FORMATS = ("text", "json", "csv")
_FORMAT_OF_SUFFIX = {"": "text", ".txt": "text", ".json": "json", ".jsonl": "json", ".csv": "csv"}
_FORMAT_OF_SUFFIX |= {".dot": "dot", ".gv": "dot"}


class Destination:
    """Standard output or a file. A file that cannot be written is refused here, before any work is done."""

    def __init__(self, file: str | None, chosen_format: str | None, formats: Sequence[str] = FORMATS) -> None:
        self.is_default = file is None and chosen_format is None
        self._path = None if file in (None, "-") else Path(file or "")
        suffix = "" if self._path is None else self._path.suffix.lower()
        if chosen_format is None and _FORMAT_OF_SUFFIX.get(suffix) not in formats:
            raise ArgumentValueError(
                f"cannot write {suffix!r} files; use .txt, .json or .csv, or give --format"
            )
        self.format = chosen_format or _FORMAT_OF_SUFFIX[suffix]
        if self._path is not None and (obstacle := _obstacle(file or "")):
            raise ArgumentValueError(f"cannot write {file!r}: {obstacle}")
        if self._path is None and sys.stdout is None:
            raise ArgumentValueError("cannot write to standard output: it is closed")

    @property
    def is_file(self) -> bool:
        return (
            sys.stdout.seekable() and not sys.stdout.isatty()
            if self._path is None
            else not _is_stream(self._path)
        )

    def write(self, pieces: Iterable[str]) -> None:
        if self._path is None:
            sys.stdout.writelines(pieces)
            sys.stdout.flush()
        elif _is_stream(self._path):
            with self._path.open("a", encoding="utf-8") as stream:
                stream.writelines(pieces)
        else:
            _replace(Path(os.path.realpath(self._path)), pieces)


def _is_stream(path: Path) -> bool:
    """Whether this is a device, a pipe or an open descriptor such as /dev/stdout: none is replaced."""
    is_descriptor = re.match(r"/dev/(std(out|err)$|fd/)|/proc/", os.path.abspath(path))
    return path.exists() and (bool(is_descriptor) or not path.is_file())


def _obstacle(file: str) -> str | None:
    path = Path(file)
    try:
        if path.is_dir() or file.endswith("/"):
            return "it is a folder"
        if path.exists() and not os.access(path, os.W_OK):
            return "it is read-only"
        if _is_stream(path):
            return None
        folder = Path(os.path.realpath(path)).parent
        if not folder.is_dir():
            return "its folder does not exist"
        return None if os.access(folder, os.W_OK | os.X_OK) else "its folder is read-only"
    except OSError as error:
        return error.strerror


def _replace(path: Path, pieces: Iterable[str]) -> None:
    draft = path.with_name(f".exactsample-{secrets.token_hex(8)}.partial")
    with signals.unwind_when_terminated():
        try:
            with draft.open("x", encoding="utf-8") as file:
                if path.exists():
                    shutil.copymode(path, draft)
                file.writelines(pieces)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
