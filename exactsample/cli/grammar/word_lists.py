"""Reads a list of words, in any format that the command writes and whatever the file is called.

The outputs of several runs may follow one another, and rows may have been added, removed or sorted.
"""

import io
import json
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain
from typing import Any, NamedTuple

from exactsample.families import kind_named, kinds
from exactsample.files import csv_reading
from exactsample.files.csv_reading import Header
from exactsample.files.json_reading import EMPTY_BATCH
from exactsample.files.npz_reading import read_npz
from exactsample.grammars.kinds import tree_of_cell, word_of_cell
from exactsample.grammars.normal_form import Word
from exactsample.grammars.parse_tree import ParseTree
from exactsample.paths.path import Path
from exactsample.records.csv_rows import GUARD
from exactsample.records.json_values import documents
from exactsample.records.rebuilding import DamagedError, Fields, require
from exactsample.records.room import require_room
from exactsample.runtime.reading import decode, lines_in, plain_lines, read_bytes, warn_of_guess
from exactsample.text import brief

MOST_BYTES = 2**30

_LINE_BYTES, _LETTER_BYTES = 450, 8  # from the file to the set of forbidden words
_WORD_COLUMNS = ("terminals", "nodes", "word", "outcome", "steps")  # the surest first
_HEADER_WORDS = {*_WORD_COLUMNS, *(kind.columns.split(",")[-1] for kind in kinds())}  # a header has one
_OUR_FORMAT = re.compile(r'"format"\s*:\s*"exactsample\.')
_AUDIT_HEADER = re.compile(r"outcome +probability\s*")
_AUDIT_REMARK = re.compile(r"(covered|not covered|on trust): |  \S")
_PROBABILITY = re.compile(r"(?<! ) {2,}[\d./e-]+$")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f\x7f]")

_ESCAPE = r"\\(?:[\\'nrt]|x[0-9a-f]{2}|u[0-9a-f]{4}|U00(?:0[0-9a-f]|10)[0-9a-f]{4})"  # as `repr` writes them
_QUOTED = rf"""'(?:[^'\\]|{_ESCAPE})*+'|"(?:[^"\\]|{_ESCAPE})*+\""""

Written = Word | str  # terminals, or text that is yet to be cut into them


class Entry(NamedTuple):
    line: int  # or the number of a sample, from 1
    word: Written


class Reader:
    """For the words of one grammar.

    `characters` are those that its words may have. `spells` says whether a line is such a word, and then it
    is no header. `word_end`, if a word may have line breaks, gives the end of one that begins at a place.
    """

    def __init__(
        self,
        characters: frozenset[str],
        spells: Callable[[str], bool],
        word_end: Callable[[str, int], int | None] | None,
    ) -> None:
        self._characters, self._spells, self._word_end = characters, spells, word_end

    def entries(self, path: str) -> list[Entry]:
        data = read_bytes(path, MOST_BYTES)
        if data.startswith((b"PK\3\4", b"PK\5\6")):
            is_workbook = b"[Content_Types].xml" in data or data[30:38] == b"mimetype"
            require(not is_workbook, "it is a workbook; save it as CSV")
            loaded = read_npz(io.BytesIO(data))
            samples = loaded if isinstance(loaded, list) else [loaded]
            return [Entry(number, _word_of(sample)) for number, sample in enumerate(samples, 1)]
        if data.startswith(b"PAR1") and data.endswith(b"PAR1"):
            raise DamagedError("it is Parquet, which holds no words")
        saved, _, doubt = decode(data, path)
        text = plain_lines(saved)
        require_room(_LINE_BYTES * text.count("\n") + _LETTER_BYTES * len(text) // (1 + 3 * ('"' in text)))
        with csv_reading.cells_of_any_length():
            entries = self._in_json(text) or list(self._by_lines(saved, text))
        if doubt:
            letters = set(chain.from_iterable(word for _, word in entries))
            warn_of_guess(path, "".join(each for each in letters if each in text))
        return entries

    def _in_json(self, text: str) -> list[Entry]:
        """JSON that a tool has printed again, with an object on several lines or a list around them."""
        if not re.match(r"\s*(\[\s*\{|\{\s*\n)", text) or not _OUR_FORMAT.search(text):
            return []
        words = [word for each in documents(text) for word in _words_in(each)]
        return [Entry(number, word) for number, word in enumerate(words, 1)]

    def _by_lines(self, saved: str, text: str) -> Iterator[Entry]:
        lines, number = self._lines(saved, text), 0
        header: Header | None = None
        is_audit = False
        for line in lines:
            first, number = number + 1, number + max(1, line.count("\n"))
            bare = line.removesuffix("\n")
            try:
                if _OUR_FORMAT.search(line) and line.lstrip("\ufeff \t").startswith("{"):
                    found = documents(line.lstrip("\ufeff"))
                    yield from (Entry(first, word) for each in found for word in _words_in(each))
                elif (stray := _CONTROL.findall(line)) and not self._characters.issuperset(stray):
                    raise DamagedError(f"it has the character {stray[0]!r}, so the file is binary or damaged")
                elif _AUDIT_HEADER.fullmatch(line):
                    header, is_audit = None, True
                elif is_audit and _AUDIT_REMARK.match(line) and not _PROBABILITY.search(bare):
                    continue
                elif begun := self._header(bare.lstrip("\ufeff")):
                    header, is_audit = begun, False
                elif header and (header.width == 1 or header.delimiter in line):
                    number, cells = next(csv_reading.rows_in(chain([line], lines), first - 1, header))
                    yield from (Entry(first, word) for word in _words_in_row(cells, header, bare))
                else:
                    yield Entry(first, _PROBABILITY.sub("", bare) if is_audit else bare)
            except DamagedError as error:
                raise DamagedError(f"line {first}: {error}") from None

    def _lines(self, saved: str, text: str) -> Iterator[str]:
        """A word with line breaks in it comes as one line."""
        if self._word_end is None:
            yield from lines_in(text)
            return
        # A carriage return is kept only where it may be part of a terminal.
        whole, start = saved.lstrip("\ufeff") if "\r" in self._characters else text, 0
        while start < len(whole):
            if (stop := self._word_end(whole, start)) is not None:
                yield whole[start:stop] + "\n"
            else:
                stop = whole.find("\n", start) % (len(whole) + 1)
                yield from lines_in(plain_lines(whole[start:stop] + "\n"))
            start = stop + 1 + whole.startswith("\r\n", stop)

    def _header(self, line: str) -> Header | None:
        if not any(map(line[:999].lower().__contains__, _HEADER_WORDS)):
            return None
        for header, names in csv_reading.as_headers(line):
            kind = csv_reading.kind_with(names)
            has_words = not header.places.keys().isdisjoint(_WORD_COLUMNS)
            if (has_words or (kind and len(names) > 1)) and not self._spells(line):
                if kind and not has_words:
                    raise _no_words(kind.name)
                return header
        return None


def _words_in_row(cells: list[str], header: Header, line: str) -> list[Written]:
    named = {name: cells[place] for name, place in header.places.items() if place < len(cells)}
    name = next(filter(named.get, _WORD_COLUMNS), None)
    cell = named[name].removeprefix(GUARD) if name else ""
    if name == "terminals" and cell.startswith("["):
        return [word_of_cell(cell)]
    if name == "nodes" and cell.startswith("{"):
        return [tree_of_cell(cell).word]
    is_numbered = not re.search(r"[^\d\s.,+eE]", named.get("sample", ""))
    if name in ("terminals", "nodes") or any(cells[header.width :]) or not is_numbered:
        return [line]  # of another run, and with the delimiter by chance
    return [cell or ()] * any(cells)  # the empty word has an empty cell


def _words_in(document: Any) -> list[Written]:
    kind = (fields := Fields(document)).kind()
    if kind == EMPTY_BATCH:
        return []
    if kind == "audit":
        return [fields.text("outcome") or ()]
    if kind == "parse-tree" and "word" in fields:
        kind = "grammar-word"
    return [_word_of(kind_named(kind).from_fields(fields))]


def _word_of(sample: object) -> Written:
    if isinstance(sample, ParseTree):
        return sample.word
    if isinstance(sample, tuple):
        return sample
    if not isinstance(sample, str | Path):
        raise _no_words(type(sample).__name__)
    return str(sample) or ()


def _no_words(kind: str) -> DamagedError:
    return DamagedError(f"it holds samples of the kind {brief(kind)}, and not words")


def unwrapped(line: str) -> list[Written]:
    """What a line may be that has lost its header: the first cell of a row, or a list of terminals."""
    found: list[Written] = []
    if line.startswith(("[", '"')):
        with suppress(ValueError, RecursionError):
            value = json.loads(line)
            if isinstance(value, str) or all(isinstance(each, str) for each in value):
                found.append(value if isinstance(value, str) else tuple(value))
    bare = line.rstrip(",;\t")
    if cell := re.fullmatch(r'"((?:[^"]|"")*+)"', bare):
        bare = cell[1].replace('""', '"')
    found += [bare, bare.removeprefix(GUARD)]
    return [each for each in dict.fromkeys(found) if each not in (line, "")]


class TreeText:
    """Reads the terminals of a parse tree in brackets. A name is not quoted there, whatever it holds."""

    def __init__(self, names: Iterable[str]) -> None:
        unusual = sorted((name for name in names if re.search(r"""[\s()'"]""", name)), key=len, reverse=True)
        name = "|".join([*map(re.escape, unusual), r"""[^\s()'"]++"""])
        self._token = re.compile(rf"\s*+(?:(\()(?:{name})(?=[\s)])|(\))|({_QUOTED}))")

    def leaves(self, line: str) -> Word | None:
        """None if it is no tree."""
        text, leaves, place, depth = line.strip(), [], 0, 0
        while text.startswith("(") and (token := self._token.match(text, place)):
            place, depth = token.end(), depth + bool(token[1]) - bool(token[2])
            if token[3]:
                leaves.append(token[3][1:-1].encode("latin-1", "backslashreplace").decode("unicode_escape"))
            if not depth:
                return tuple(leaves) if place == len(text) else None
        return None
