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

from exactsample.cli.destination import FORMATS
from exactsample.cli.formats import header
from exactsample.labelled.automaton import Automaton, dot_lines
from exactsample.partitions.partition import Partition
from exactsample.partitions.plane_partition import PlanePartition
from exactsample.paths.path import Path
from exactsample.text import digits
from exactsample.values import python_ints

_FEW_PARTS = 1000  # are printed however large they are
_PIECE = 2**15  # numbers in one piece


@dataclass(frozen=True)
class Layout:
    kind: str  # in the JSON field `format`
    text: Callable[[Any], Iterable[str]]  # one line, without its end
    fields: Callable[[Any], Mapping[str, object]]  # of the JSON object
    columns: str
    rows: Callable[[Any, str], Iterable[str]]  # of CSV, each after a prefix
    summary: Callable[[Any], Mapping[str, int]] | None = None  # empty if the whole is short
    dot: Callable[[Any], Iterable[str]] | None = None

    @property
    def formats(self) -> tuple[str, ...]:
        return (*FORMATS, "dot") if self.dot else FORMATS

    def write(self, samples: Iterable[Any], chosen_format: str, *, numbered: bool) -> Iterator[str]:
        """Each sample in one of `formats`, or its "summary". `numbered` gives CSV a column for the sample."""
        if chosen_format == "csv":
            yield f"{'sample,' * numbered}{self.columns}\n"
            texts = map(self.rows, samples, map("{},".format, count()) if numbered else repeat(""))
        elif self.dot and chosen_format == "dot":
            texts = map(self.dot, samples)
        else:
            texts = map(
                {"text": self._line, "json": self._json, "summary": self._facts}[chosen_format], samples
            )
        yield from chain.from_iterable(texts)  # no variable holds one sample while the next is drawn

    def _line(self, sample: Any) -> Iterable[str]:
        return chain(self.text(sample), "\n")

    def _facts(self, sample: Any) -> Iterable[str]:
        facts = self.summary and self.summary(sample)
        if not facts:
            return self._line(sample)
        return [" ".join(f"{name}={digits(int(value))}" for name, value in facts.items()) + "\n"]

    def _json(self, sample: Any) -> Iterable[str]:
        yield json.dumps(header(self.kind)).removesuffix("}")
        for name, value in self.fields(sample).items():
            yield f', "{name}": '
            yield from _json_value(value)
        yield "}\n"


def _json_value(value: object) -> Iterable[str]:
    if isinstance(value, np.ndarray):
        return chain("[", _joined(", ", python_ints(value)), "]")
    return [digits(value) if isinstance(value, int) else json.dumps(value)]


def _filled(template: str, numbers: tuple[int, ...]) -> str:
    try:
        return template % numbers
    except ValueError:  # beyond Python's limit on digits
        return template.replace("%d", "%s") % tuple(map(digits, numbers))


def _joined(separator: str, numbers: Iterable[int]) -> Iterator[str]:
    """As `separator.join(map(str, numbers))`, at twice the speed."""
    remaining, before = iter(numbers), ""
    while piece := tuple(islice(remaining, _PIECE)):
        yield before + _filled(f"%d{separator}" * len(piece), piece).removesuffix(separator)
        before = separator


def _groups(groups: Iterable[Iterable[int]]) -> Iterator[str]:
    for place, group in enumerate(groups):
        yield from chain([" | "] * bool(place), _joined(" ", group))


def _table(prefix: str, *columns: NDArray[Any], blank: str | None = None) -> Iterator[str]:
    if prefix and not len(columns[0]):  # a row for an empty sample too, or it would be lost
        yield f"{prefix}{blank or ',' * (len(columns) - 1)}\n"
    row = prefix + ",".join(["%d"] * len(columns)) + "\n"
    for start in range(0, len(columns[0]), _PIECE):
        cells = np.column_stack([column[start : start + _PIECE] for column in columns])
        yield _filled(row * len(cells), tuple(cells.ravel().tolist()))


def _stacks(sample: PlanePartition, prefix: str) -> Iterator[str]:
    matrix = sample.to_array()
    return _table(prefix, *np.nonzero(matrix), matrix[matrix > 0])


def _states(automaton: Automaton) -> Iterator[str]:
    for state, (targets, is_final) in enumerate(zip(automaton.transitions, automaton.finals, strict=True)):
        yield f"{' | ' * bool(state)}{state}{'*' * bool(is_final)}: {' '.join(map(str, targets.tolist()))}"


def _transitions(automaton: Automaton, prefix: str) -> Iterator[str]:
    states, letters = np.indices(automaton.transitions.shape).reshape(2, -1)
    return _table(prefix, states, letters, automaton.transitions.reshape(-1), automaton.finals[states])


def _partition_summary(sample: Partition) -> dict[str, int]:
    if sample.num_parts <= _FEW_PARTS:
        return {}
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
PLANE_PARTITION = Layout(
    "plane-partition",
    text=lambda sample: _groups(sample.to_list()),
    fields=lambda sample: {"n": sample.n, "rows": sample.to_list()},
    columns="row,column,entry",
    rows=_stacks,
    summary=lambda sample: dict(
        zip(("n", "rows", "columns", "largest"), (sample.n, *sample.box), strict=True)
    ),
)
SET_PARTITION = Layout(
    "set-partition",
    text=lambda sample: _groups(sample.to_list()),
    fields=lambda sample: {"labels": sample.labels},
    columns="point,block",
    rows=lambda sample, prefix: _table(prefix, np.arange(sample.n), sample.labels),
    summary=lambda sample: {"n": sample.n, "num_blocks": sample.num_blocks},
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
SEQUENCE = Layout(
    "sequence",
    text=lambda values: _joined(" ", python_ints(values) if isinstance(values, np.ndarray) else values),
    fields=lambda values: {"values": values},
    columns="index,value",
    rows=lambda values, prefix: _table(prefix, np.arange(len(values)), values),
    summary=lambda values: (
        {"length": len(values), "least": values.min(), "greatest": values.max()}
        if len(values) > _FEW_PARTS
        else {}
    ),
)
AUTOMATON = Layout(
    "automaton",
    text=_states,
    fields=lambda sample: {"transitions": sample.transitions.tolist(), "finals": sample.finals.tolist()},
    columns="state,letter,target,final",
    rows=_transitions,
    summary=lambda sample: {
        "states": len(sample.finals),
        "letters": sample.transitions.shape[1],
        "finals": int(sample.finals.sum()),
    },
    dot=dot_lines,
)
MAP = Layout(
    "map",
    text=lambda images: _joined(" ", np.asarray(images, np.int64).data),
    fields=lambda images: {"images": images},
    columns="point,image",
    rows=lambda images, prefix: _table(prefix, np.arange(len(images)), images),
    summary=lambda images: {"n": len(images), "defined": int(np.count_nonzero(images >= 0))},
)
