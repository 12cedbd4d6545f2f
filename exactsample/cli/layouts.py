"""How each kind of sample is written, as pieces of text small enough to stream.

docs/command-line.md describes the formats.
"""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, count, islice, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactsample.cli.formats import header
from exactsample.partitions.partition import Partition
from exactsample.paths.path import Path
from exactsample.text import digits

_PIECE = 2**15  # numbers in one piece


@dataclass(frozen=True)
class Layout:
    kind: str  # in the JSON field `format`
    text: Callable[[Any], Iterable[str]]  # one line, without its end
    fields: Callable[[Any], Mapping[str, object]]  # of the JSON object
    columns: str
    rows: Callable[[Any, str], Iterable[str]]  # of CSV, each after a prefix
    summary: Callable[[Any], Mapping[str, int]] | None = None

    def write(self, samples: Iterable[Any], chosen_format: str, *, numbered: bool) -> Iterator[str]:
        """Each sample in "text", "json", "csv" or "summary". `numbered` gives CSV a column for the sample."""
        if chosen_format == "csv":
            yield f"{'sample,' * numbered}{self.columns}\n"
            texts = map(self.rows, samples, map("{},".format, count()) if numbered else repeat(""))
        else:
            texts = map(
                {"text": self._line, "json": self._json, "summary": self._facts}[chosen_format], samples
            )
        yield from chain.from_iterable(texts)  # no variable holds one sample while the next is drawn

    def _line(self, sample: Any) -> Iterable[str]:
        return chain(self.text(sample), "\n")

    def _facts(self, sample: Any) -> Iterable[str]:
        if self.summary is None:
            return self._line(sample)
        return [" ".join(f"{name}={value}" for name, value in self.summary(sample).items()) + "\n"]

    def _json(self, sample: Any) -> Iterable[str]:
        yield json.dumps(header(self.kind)).removesuffix("}")
        for name, value in self.fields(sample).items():
            yield f', "{name}": '
            if isinstance(value, np.ndarray):
                yield from chain("[", _joined(", ", value.data), "]")
            else:
                yield json.dumps(value)
        yield "}\n"


def _joined(separator: str, numbers: Iterable[int]) -> Iterator[str]:
    """As `separator.join(map(str, numbers))`, at twice the speed."""
    remaining, before = iter(numbers), ""
    while piece := tuple(islice(remaining, _PIECE)):
        yield before + (f"%d{separator}" * len(piece) % piece).removesuffix(separator)
        before = separator


def _table(prefix: str, *columns: NDArray[np.int64], blank: str | None = None) -> Iterator[str]:
    if prefix and not len(columns[0]):  # a row for an empty sample too, or it would be lost
        yield f"{prefix}{blank or ',' * (len(columns) - 1)}\n"
    row = prefix + ",".join(["%d"] * len(columns)) + "\n"
    for start in range(0, len(columns[0]), _PIECE):
        cells = np.column_stack([column[start : start + _PIECE] for column in columns])
        yield row * len(cells) % tuple(cells.ravel().tolist())


def _partition_summary(sample: Partition) -> dict[str, int]:
    return {
        "n": sample.n,
        "num_parts": sample.num_parts,
        "num_sizes": len(sample.sizes),
        "largest": sample.largest,
    }


def _path_summary(path: Path) -> dict[str, int]:
    sloping = int(np.count_nonzero(path.steps))
    downs = (sloping - path.height) // 2
    return {"steps": len(path), "up": sloping - downs, "flat": len(path) - sloping, "down": downs}


NUMBER = Layout(
    "number",
    text=lambda number: [digits(int(number))],
    fields=lambda number: {"value": digits(int(number))},
    columns="value",
    rows=lambda number, prefix: [f"{prefix}{digits(int(number))}\n"],
)
PARTITION = Layout(
    "partition",
    text=lambda sample: _joined(" ", sample),
    fields=lambda sample: {"n": sample.n, "sizes": sample.sizes, "multiplicities": sample.multiplicities},
    columns="size,multiplicity",
    rows=lambda sample, prefix: _table(prefix, sample.sizes, sample.multiplicities, blank="1,0"),
    summary=_partition_summary,
)
PATH = Layout(
    "path",
    text=lambda path: [str(path)],
    fields=lambda path: {"flat_width": path.flat_width, "steps": str(path)},
    columns="flat_width,steps",
    rows=lambda path, prefix: [f"{prefix}{path.flat_width},", str(path), "\n"],
    summary=_path_summary,
)
WORD = Layout(
    "word",
    text=lambda word: [word],
    fields=lambda word: {"word": word},
    columns="length,word",
    rows=lambda word, prefix: [f"{prefix}{len(word)},", word, "\n"],
    summary=lambda word: {"length": len(word), "a": word.count("a"), "b": word.count("b")},
)
MAP = Layout(
    "map",
    text=lambda images: _joined(" ", np.asarray(images, np.int64).data),
    fields=lambda images: {"images": images},
    columns="point,image",
    rows=lambda images, prefix: _table(prefix, np.arange(len(images)), images),
    summary=lambda images: {"n": len(images), "defined": int(np.count_nonzero(images >= 0))},
)
