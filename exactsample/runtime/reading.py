"""Reads a user's text file, as editors on any system save it."""

import codecs
import io
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from traceback import clear_frames
from typing import NamedTuple

from exactsample.errors import ArgumentTypeError, ArgumentValueError, LimitError, MissingFileError
from exactsample.runtime.memory import require_memory
from exactsample.text import brief, byte_size

_AT_A_TIME = 2**20  # bytes. A read reserves all that it asks for
# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# Control characters that text does not have, and the five bytes that Windows-1252 leaves unassigned.
_NO_TEXT = re.compile(rb"[\x00-\x08\x0e-\x19\x1b-\x1f\x7f\x81\x8d\x8f\x90\x9d]")
# Windows-1252 is valid UTF-8 only by rare chance, mostly where one of these letters meets closing marks.
_UTF_8_BY_CHANCE = re.compile(rb"[\xc9\xdf\xe0\xe8\xe9][\x85\x91-\x94\xa0\xab\xbb]+")


class Decoded(NamedTuple):
    """A file's text as it was saved."""

    text: str
    encoding: str
    doubt: str | None = None  # why it is not UTF-8, if its encoding is a guess


def file_name(path: object) -> str:
    if not isinstance(path, str | os.PathLike):
        raise ArgumentTypeError(f"path must be the name of a file, not {brief(path)}")
    name = os.fsdecode(path)
    try:
        is_possible = b"\0" not in os.fsencode(name)
    except UnicodeEncodeError:
        is_possible = False
    if not is_possible:
        raise ArgumentValueError(f"path {brief(name)} has a character that no file's name can hold")
    return name


def quoted(path: object) -> str:
    """A file's name, for a message."""
    return repr(name) if len(name := file_name(path)) < 200 else brief(name)


def unreadable(path: object, cause: Exception | str) -> ArgumentValueError:
    kind = MissingFileError if isinstance(cause, FileNotFoundError) else ArgumentValueError
    return kind(f"cannot read {quoted(path)}: {getattr(cause, 'strerror', None) or cause}")


@contextmanager
def within_memory(path: object) -> Iterator[None]:
    """For what the estimates of a reader miss."""
    try:
        yield
    except MemoryError as error:
        clear_frames(error.__traceback__)  # frees what was read, or the message might not fit
        raise LimitError(f"loading {quoted(path)} needs more memory than is available") from None


def read_text_file(path: object, most_bytes: int) -> str:
    """The text, cleaned as by `plain_lines`. It warns if the encoding is a guess."""
    with within_memory(path):
        text, _, doubt = decode(read_bytes(path, most_bytes), path)
        if doubt:
            warn_of_guess(path, text)
        return plain_lines(text)


def read_bytes(path: object, most_bytes: int) -> bytes:
    name, data = quoted(path), io.BytesIO()
    try:
        with open(file_name(path), "rb") as file:
            length = os.fstat(file.fileno()).st_size  # a pipe has none
            while max(length, data.tell()) <= most_bytes and (piece := file.read(_AT_A_TIME)):
                if not data.tell():
                    require_memory(2 * length, f"loading {name}", "free some memory")
                data.write(piece)
    except (OSError, ValueError) as error:
        raise unreadable(path, error) from None
    if max(length, data.tell()) > most_bytes:
        raise LimitError(f"{name} is larger than {byte_size(most_bytes)}, which is the limit")
    return data.getvalue()


def decode(data: bytes, path: object) -> Decoded:
    """As UTF-8, UTF-16 or UTF-32, and failing those as Windows-1252, which has every letter of Latin-1."""
    encoding = next((each for mark, each in _MARKS if data.startswith(mark)), None) or _unmarked(data)
    try:
        return Decoded(data.decode(encoding), encoding)
    except UnicodeDecodeError as error:
        start = error.start
    line = plain_lines(data[:start].decode(encoding, "replace")).count("\n") + 1
    found = f"line {line} has the byte {data[start]:#04x}, which is not {encoding.upper()}"
    if encoding != "utf-8":
        raise unreadable(path, f"{found}; save it as UTF-8")
    if not _UTF_8_BY_CHANCE.sub(b"?", data).decode("utf-8", "ignore").isascii():
        kind = "binary" if b"\0" in data else "damaged, or mixes encodings"
        raise unreadable(path, f"{found}, though other parts are: it is {kind}; save it as UTF-8")
    if stray := _NO_TEXT.search(data):
        cause = f"and its byte {stray[0][0]:#04x} is no text in Windows-1252"
        raise unreadable(path, f"{found}, {cause}: it is binary, or in another code page; save it as UTF-8")
    return Decoded(data.decode("cp1252"), "cp1252", found)


def _unmarked(data: bytes) -> str:
    """Text has no zero byte, except the upper part of a Latin character in UTF-16 or UTF-32."""
    head = data[: 2**16]
    zeros = [head[place::4].count(0) for place in range(4)]
    even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
    if 8 * max(even, odd) <= len(head):
        return "utf-8"
    if 8 * min(even, odd) > len(head) and len(head) == 4 * max(zeros[0], zeros[3]):
        return "utf-32-be" if zeros[0] > zeros[3] else "utf-32-le"
    return "utf-16-be" if even > odd else "utf-16-le"


def warn_of_guess(path: object, used: str) -> None:
    """For a file whose encoding is a guess. That matters unless the text that is `used` of it is ASCII."""
    if found := re.search(r"[^\x00-\x7f]", used):
        example = f"the byte {found[0].encode('cp1252')[0]:#04x} is {found[0]!r}"
        warnings.warn(
            f"{quoted(path)} is not UTF-8, and was read as Windows-1252 (Latin-1), in which {example}. "
            "If that is wrong, save it as UTF-8",
            UnicodeWarning,
            4,
        )


def plain_lines(text: str) -> str:
    """Without a byte-order mark or an end-of-file mark, and with a line feed at the end of each line."""
    return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def lines_in(text: str, start: int = 0) -> Iterator[str]:
    """Each line with its line feed, without a copy of the whole text."""
    while start < len(text):
        stop = text.find("\n", start + _AT_A_TIME // 16) + 1 or len(text)
        *whole, rest = text[start:stop].split("\n")
        yield from [line + "\n" for line in whole] + [rest] * bool(rest)
        start = stop
