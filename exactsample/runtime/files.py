"""Reads a user's text file, as editors on any system save it."""

import codecs
import os

from exactsample.errors import ArgumentTypeError, ArgumentValueError, LimitError, MissingFileError
from exactsample.text import brief, byte_size

# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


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


def read_text_file(path: object, most_bytes: int) -> str:
    """The text, in UTF-8, UTF-16 or UTF-32, cleaned as by `plain_lines`."""
    return plain_lines(read_decoded(path, most_bytes)[0])


def read_decoded(path: object, most_bytes: int) -> tuple[str, str]:
    """The text as it was saved, and its encoding."""
    name = quoted(path)
    try:
        with open(file_name(path), "rb") as file:
            data = file.read(most_bytes + 1)
    except (OSError, ValueError) as error:
        raise unreadable(path, error) from None
    if len(data) > most_bytes:
        raise LimitError(f"{name} is larger than {byte_size(most_bytes)}, which is the limit")
    encoding = next((each for mark, each in _MARKS if data.startswith(mark)), None) or _unmarked(data)
    try:
        return data.decode(encoding), encoding
    except UnicodeDecodeError as error:
        line = plain_lines(data[: error.start].decode(encoding, "replace")).count("\n") + 1
        found = f"line {line} has the byte {data[error.start]:#04x}, which is not {encoding.upper()}"
        raise unreadable(path, f"{found}; save it as UTF-8") from None


def _unmarked(data: bytes) -> str:
    """Text has no zero byte, except the upper half of a Latin character in UTF-16."""
    head = data[: 2**16]
    even, odd = head[::2].count(0), head[1::2].count(0)
    return "utf-8" if 8 * max(even, odd) <= len(head) else "utf-16-be" if even > odd else "utf-16-le"


def plain_lines(text: str) -> str:
    """Without a byte-order mark or an end-of-file mark, and with a line feed at the end of each line."""
    return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")
