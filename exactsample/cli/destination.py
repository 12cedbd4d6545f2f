"""Where a command's output goes, and in which format. A file is written whole or not at all."""

import io
import os
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any, TextIO

import click

from exactsample.cli import formats, signals
from exactsample.errors import ArgumentValueError
from exactsample.files import saving
from exactsample.records.sample_kind import TEXT_FORMATS, SampleKind
from exactsample.runtime import whole
from exactsample.runtime.reading import quoted

_FORMAT_OF_SUFFIX = {"": "text", ".txt": "text", **saving.FORMAT_OF_SUFFIX, ".dot": "dot", ".gv": "dot"}
_SUFFIX_OF_FORMAT = {"text": "txt"}
# Extensions that promise a format in which no output is written.
_FOREIGN_SUFFIXES = re.compile(
    r"\.(tsv|xlsx?|ods|npy|pkl|pickle|xml|html|ya?ml|gz|bz2|xz|zip|png|svg|pdf|jpe?g|eps)"
)


class Destination:
    """Standard output or a file. A file that cannot be written is refused here, before any work is done.

    `kind` is that of the samples, if samples will be written.
    """

    def __init__(self, file: str | None, chosen_format: str | None, kind: SampleKind | None = None) -> None:
        self.is_default = file is None and chosen_format is None
        self.file = None if file == "-" else file
        possible = kind.formats if kind else TEXT_FORMATS
        suffix = Path(self.file or "").suffix.lower()
        if chosen_format is None and _FORMAT_OF_SUFFIX.get(suffix) not in possible:
            offered = ", ".join(f".{_SUFFIX_OF_FORMAT.get(each, each)}" for each in possible)
            raise ArgumentValueError(f"cannot write {suffix!r} files; use {offered}, or give --format")
        self.format = chosen_format or _FORMAT_OF_SUFFIX[suffix]
        if self.format in ("npz", "parquet") and (self.file is None or whole.is_device(Path(self.file))):
            raise ArgumentValueError(f"--format {self.format} needs a file; give -o FILE")
        if self.file is None and sys.stdout is None:
            raise ArgumentValueError("cannot write to standard output: it is closed")
        if self.file is not None and kind:
            saving.require_possible(self.file, self.format, kind)
        elif self.file is not None:
            whole.require_writable(self.file)
        is_contrary = suffix and _FORMAT_OF_SUFFIX.get(suffix, self.format) != self.format
        if is_contrary or _FOREIGN_SUFFIXES.fullmatch(suffix):
            warn(f"{quoted(self.file)} is written as {self.format}, though its extension is {suffix}")

    def require_other(self, file: str, option: str) -> None:
        """Refuse to write over another file of the same command, be it an input or an output."""
        if self.file is not None and whole.real(Path(file)) == whole.real(Path(self.file)):
            raise ArgumentValueError(f"{option} and -o must name different files")

    @property
    def is_file(self) -> bool:
        if self.file is None:
            return sys.stdout.seekable() and not sys.stdout.isatty()
        return not whole.is_device(Path(self.file))

    def write(self, pieces: Iterable[str]) -> None:
        if self.file is not None:
            with signals.unwind_when_terminated():
                whole.write_text(Path(self.file), pieces)
            return
        with _standard_output() as output:
            output.writelines(pieces)

    def write_records(self, kind: str, rows: Sequence[Mapping[str, object]]) -> None:
        self.write(formats.records(kind, rows, self.format))

    def write_samples(self, kind: SampleKind, samples: Iterable[Any], size: int | None) -> None:
        if self.file is None:
            self.write(kind.write(samples, self.format, numbered=size is not None))
            return
        with signals.unwind_when_terminated():
            saving.write_samples(self.file, self.format, kind, samples, size)


def warn(message: object) -> None:
    click.echo(f"exactsample: warning: {message}", err=True)


def _standard_output() -> AbstractContextManager[TextIO]:
    """In UTF-8 whatever the locale, and with a buffer of its own.

    Under PYTHONUNBUFFERED, `sys.stdout` overlooks a short write. Otherwise it repeats a failed one at exit.
    """
    sys.stdout.flush()
    try:
        descriptor = sys.stdout.fileno()
    except io.UnsupportedOperation:  # the caller has redirected it
        return nullcontext(sys.stdout)
    by_lines = os.isatty(descriptor) or getattr(sys.stdout, "write_through", False)
    return open(descriptor, "w", 1 if by_lines else -1, "utf-8", "backslashreplace", closefd=False)
