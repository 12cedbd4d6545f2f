"""How each kind of sample is written.

docs/files.md describes the formats.
"""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, count, pairwise, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactsample.automata.automaton import Automaton, dot_lines
from exactsample.diagrams.plane_partition import PlanePartition
from exactsample.grammars.parse_tree import ParseTree
from exactsample.labelled.set_partition import SetPartition
from exactsample.partitions.partition import Partition
from exactsample.partitions.stream import PartitionStream
from exactsample.paths.path import Path
from exactsample.records.csv_rows import table, text_row
from exactsample.records.pieces import groups, joined, json_value
from exactsample.text import digits
from exactsample.values import python_ints

VERSION = 1
TEXT_FORMATS = ("text", "json", "csv")

PRINTED_UP_TO = 10**6  # beyond this n, the command summarises an object unless the whole is asked for

_FEW_PARTS = 1000  # are printed however large they are


def header(kind: str) -> dict[str, object]:
    """The fields that open every JSON object, archive and Parquet file."""
    return {"format": f"exactsample.{kind}", "version": VERSION}


@dataclass(frozen=True)
class Layout:
    kind: str  # in the JSON field `format`
    text: Callable[[Any], Iterable[str]]  # one line, without its end
    fields: Callable[[Any], Mapping[str, object]]  # of the JSON object
    columns: str
    rows: Callable[[Any, str], Iterable[str]]  # of CSV, each after a prefix
    summary: Callable[[Any], Mapping[str, int]] | None = None  # empty if the whole is short
    dot: Callable[[Any], Iterable[str]] | None = None
    arrays: Callable[[Any], Mapping[str, object]] | None = None  # of an archive, if they are not the fields

    @property
    def formats(self) -> tuple[str, ...]:
        return (*TEXT_FORMATS, "npz", *["parquet"] * (self.kind == "partition"), *["dot"] * bool(self.dot))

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
        yield json.dumps(header(self.kind) | ({} if number is None else {"sample": number})).removesuffix("}")
        for name, value in self.fields(sample).items():
            yield f', "{name}": '
            yield from json_value(value)
        yield "}\n"


# A writer calls neither `to_list` nor `to_array`. They judge the memory by the sample, and a command that
# refused some samples would be biased when it is run again.


def _rows(sample: PlanePartition) -> list[list[int]]:
    return [row.tolist() for row in sample._rows()]


def _cells(sample: PlanePartition) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """The row, the column and the entry of each stack."""
    lengths, entries = sample._contents()
    rows = np.repeat(np.arange(len(lengths)), lengths)
    return rows, np.arange(len(entries)) - (np.cumsum(lengths) - lengths)[rows], entries


def _matrix(sample: PlanePartition) -> NDArray[np.int64]:
    matrix, (rows, columns, entries) = np.zeros(sample.box[:2], np.int64), _cells(sample)
    matrix[rows, columns] = entries
    return matrix


def _blocks(sample: SetPartition) -> Iterator[Iterable[int]]:
    points = np.argsort(sample.labels, kind="stable").data
    return (points[start:stop] for start, stop in pairwise(chain([0], np.bincount(sample.labels).cumsum())))


def _states(automaton: Automaton) -> Iterator[str]:
    for state, (targets, is_final) in enumerate(zip(automaton.transitions, automaton.finals, strict=True)):
        yield f"{' | ' * bool(state)}{state}{'*' * bool(is_final)}: {' '.join(map(str, targets.tolist()))}"


def _transitions(automaton: Automaton, prefix: str) -> Iterator[str]:
    states, letters = np.indices(automaton.transitions.shape).reshape(2, -1)
    return table(prefix, states, letters, automaton.transitions.reshape(-1), automaton.finals[states])


def _partition_summary(sample: Partition) -> dict[str, int]:
    if sample.num_parts <= _FEW_PARTS:
        return {}
    return {
        "n": sample.n,
        "num_parts": sample.num_parts,
        "num_sizes": len(sample.sizes),
        "largest": sample.largest,
    }


def _stream_rows(stream: PartitionStream, prefix: str) -> Iterator[str]:
    pieces = stream if stream.n else [stream.between(0, 0)]
    return chain.from_iterable(table(prefix, *piece, blank="1,0") for piece in pieces)


def _array_fields(array: NDArray[Any]) -> dict[str, object]:
    is_bool = array.dtype == bool
    values = array.reshape(-1).view(np.int8) if is_bool else array.reshape(-1)
    return {"type": "bool" if is_bool else "int", "shape": array.shape, "values": values}


def _array_rows(array: NDArray[Any], prefix: str) -> Iterator[str]:
    kind, _, values = _array_fields(array).values()
    return table(f"{prefix}{kind},[{' '.join(map(str, array.shape))}],", np.asarray(values))


def _nodes(tree: ParseTree) -> dict[str, object]:
    labels, is_terminal, shape = tree._contents()
    return {"labels": labels, "degrees": shape.degrees.tolist(), "is_terminal": list(map(bool, is_terminal))}


def word_layout(separator: str = " ") -> Layout:
    """For the words of a grammar, whose terminals are shown with this between them."""
    return Layout(
        "grammar-word",
        text=lambda word: [separator.join(word)],
        fields=lambda word: {"word": word},
        columns="word,terminals",
        rows=lambda word, prefix: text_row(prefix, separator.join(word), json.dumps(word)),
        arrays=lambda word: {"word": np.array(word, object)},
    )


def parse_tree_layout(separator: str = " ") -> Layout:
    return Layout(
        "parse-tree",
        text=lambda tree: [str(tree)],
        fields=lambda tree: {"word": tree.word, "tree": str(tree), **_nodes(tree)},
        columns="word,tree,nodes",
        rows=lambda tree, prefix: text_row(
            prefix, separator.join(tree.word), str(tree), json.dumps(_nodes(tree))
        ),
        arrays=lambda tree: {**_nodes(tree), "labels": np.array(tree.labels, object)},
    )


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
    arrays=lambda number: {"value": int(number)},
)
PARTITION = Layout(
    "partition",
    text=lambda sample: joined(" ", sample),
    fields=lambda sample: {"n": sample.n, "sizes": sample.sizes, "multiplicities": sample.multiplicities},
    columns="size,multiplicity",
    rows=lambda sample, prefix: table(prefix, sample.sizes, sample.multiplicities, blank="1,0"),
    summary=_partition_summary,
)
STREAM = Layout(
    "partition",
    text=lambda stream: PARTITION.text(stream.to_partition()),
    fields=lambda stream: {
        "n": stream.n,
        "sizes": (sizes for sizes, _ in stream),
        "multiplicities": (counts for _, counts in stream),
    },
    columns=PARTITION.columns,
    rows=_stream_rows,
    summary=lambda stream: stream.summary()._asdict() if stream.summary().num_parts > _FEW_PARTS else {},
)
PLANE_PARTITION = Layout(
    "plane-partition",
    text=lambda sample: groups(_rows(sample)),
    fields=lambda sample: {"n": sample.n, "rows": _rows(sample)},
    columns="row,column,entry",
    rows=lambda sample, prefix: table(prefix, *_cells(sample)),
    arrays=lambda sample: {"n": sample.n, "rows": _matrix(sample)},
    summary=lambda sample: dict(
        zip(("n", "rows", "columns", "largest"), (sample.n, *sample.box), strict=True)
    ),
)
SET_PARTITION = Layout(
    "set-partition",
    text=lambda sample: groups(_blocks(sample)),
    fields=lambda sample: {"labels": sample.labels},
    columns="point,block",
    rows=lambda sample, prefix: table(prefix, np.arange(sample.n), sample.labels),
    summary=lambda sample: {"n": sample.n, "num_blocks": sample.num_blocks},
)
PATH = Layout(
    "path",
    text=lambda path: [str(path)],
    fields=lambda path: {"flat_width": path.flat_width, "steps": str(path)},
    columns="flat_width,length,steps",
    rows=lambda path, prefix: [f"{prefix}{path.flat_width},{len(path)},", str(path), "\n"],
    summary=_path_summary,
    arrays=lambda path: {"flat_width": path.flat_width, "steps": path.steps},
)
TREE = Layout(
    "tree",
    text=lambda tree: joined(" ", tree.degrees.data),
    fields=lambda tree: {"degrees": tree.degrees},
    columns="node,degree",
    rows=lambda tree, prefix: table(prefix, np.arange(len(tree)), tree.degrees),
)
ARRAY = Layout(
    "array",
    text=lambda array: joined(" ", python_ints(array.reshape(-1))),
    fields=lambda array: _array_fields(np.asarray(array)),
    columns="type,shape,value",
    rows=lambda array, prefix: _array_rows(np.asarray(array), prefix),
    arrays=lambda array: {"values": array},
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
    text=lambda values: joined(" ", python_ints(values) if isinstance(values, np.ndarray) else values),
    fields=lambda values: {"values": values},
    columns="index,value",
    rows=lambda values, prefix: table(prefix, np.arange(len(values)), values),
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
    arrays=lambda sample: {"transitions": sample.transitions, "finals": sample.finals},
)
MAP = Layout(
    "map",
    text=lambda images: joined(" ", np.asarray(images, np.int64).data),
    fields=lambda images: {"images": images},
    columns="point,image",
    rows=lambda images, prefix: table(prefix, np.arange(len(images)), images),
    summary=lambda images: {"n": len(images), "defined": int(np.count_nonzero(images >= 0))},
)
