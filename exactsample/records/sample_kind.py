"""How a kind of sample is written to files and read back. docs/files.md describes the formats."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, count, repeat
from pathlib import Path
from typing import Any, NamedTuple

from exactsample.records.pieces import json_value
from exactsample.records.rebuilding import Fields, header
from exactsample.records.room import SAMPLE_BYTES
from exactsample.text import digits

TEXT_FORMATS = ("text", "json", "csv")

FEW_PARTS = 1000  # are printed however large they are


class Parquet(NamedTuple):
    """For a kind that can be stored in that format, as a file or as a folder."""

    require_possible: Callable[[Path], None]
    write: Callable[[str, Iterable[Any], int | None], None]  # a file's name, the samples, and `size`
    read: Callable[[Path], Any]


@dataclass(frozen=True, eq=False)
class SampleKind:
    """Its writers call no `to_list` or `to_array`, as refusing some samples would bias a repeated run."""

    name: str  # in the JSON field `format`
    result: type | tuple[type, ...]
    text: Callable[[Any], Iterable[str]]  # one line, without its end
    fields: Callable[[Any], Mapping[str, object]]  # of the JSON object
    from_fields: Callable[[Fields], Any]
    columns: str  # the header of CSV, which no other kind may have
    rows: Callable[[Any, str], Iterable[str]]  # of CSV, each after a prefix
    from_columns: Callable[..., Any]
    text_columns: tuple[str, ...] = ()  # the others hold integers
    holds: Callable[[Any], bool] = lambda _: True  # whether `save` takes a `result` for this kind
    least_bytes: int = SAMPLE_BYTES  # that a sample takes in memory
    summary: Callable[[Any], Mapping[str, int]] | None = None  # empty if the whole is short
    arrays: Callable[[Any], Mapping[str, object]] | None = None  # of an archive, if they are not the fields
    # Those of a sample outside a batch, where `Pieces` may do.
    arrays_alone: Callable[[Any], Mapping[str, object]] | None = None
    require_disk: Callable[[Any, str, str], None] | None = None  # for one sample, a file and its format
    dot: Callable[[Any], Iterable[str]] | None = None
    parquet: Parquet | None = None
    order: Callable[[Any], Any] | None = None  # of the outcomes of an audit
    # What to draw if a sample is too large, in words too.
    plainer: Callable[[Any], tuple[Any, str]] | None = None

    @property
    def formats(self) -> tuple[str, ...]:
        return (*TEXT_FORMATS, "npz", *["parquet"] * bool(self.parquet), *["dot"] * bool(self.dot))

    def write(self, samples: Iterable[Any], chosen_format: str, *, numbered: bool) -> Iterator[str]:
        """Each sample in a format of text, or its "summary". `numbered` marks the samples as a batch."""
        if chosen_format == "csv":
            yield f"{'sample,' * numbered}{self.columns}\n"
            texts = map(self.rows, samples, map("{},".format, count()) if numbered else repeat(""))
        elif self.dot and chosen_format == "dot":
            texts = map(self.dot, samples)
        elif chosen_format == "json":
            texts = map(self._json, samples, count() if numbered else repeat(None))
        else:
            texts = map({"text": self._line, "summary": self._facts}[chosen_format], samples)
        yield from chain.from_iterable(texts)  # no variable holds one sample while the next is drawn

    def _line(self, sample: Any) -> Iterable[str]:
        return chain(self.text(sample), "\n")

    def _facts(self, sample: Any) -> Iterable[str]:
        facts = self.summary and self.summary(sample)
        if not facts:
            return self._line(sample)
        return [" ".join(f"{name}={digits(int(value))}" for name, value in facts.items()) + "\n"]

    def _json(self, sample: Any, number: int | None) -> Iterable[str]:
        yield json.dumps(header(self.name) | ({} if number is None else {"sample": number})).removesuffix("}")
        for name, value in self.fields(sample).items():
            yield f', "{name}": '
            yield from json_value(value)
        yield "}\n"
