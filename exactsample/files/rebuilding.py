"""Makes samples from the fields or the columns of a file, and checks them. docs/files.md lists both."""

import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain, pairwise
from math import prod
from typing import Any

import gmpy2
import numpy as np
from numpy.typing import NDArray

from exactsample.automata.automaton import Automaton
from exactsample.diagrams.plane_partition import PlanePartition
from exactsample.distributions.arrays import narrowed
from exactsample.errors import ArgumentValueError
from exactsample.files.layouts import VERSION
from exactsample.grammars.parse_tree import ParseTree
from exactsample.kernel import native
from exactsample.labelled.set_partition import SetPartition
from exactsample.partitions.partition import Partition, from_arrays
from exactsample.paths.path import Path
from exactsample.records.room import ARRAY_BYTES, INT_BYTES, require_room
from exactsample.text import brief
from exactsample.trees.tree import Tree

Array = NDArray[Any]

# The least that a sample takes, where that is not two arrays and an object.
_SAMPLE_BYTES = {
    "number": 8,
    "word": 8,
    "grammar-word": 8,
    "array": 8,
    "sequence": 120,
    "map": 120,
    "path": 200,
}


class DamagedError(ArgumentValueError):
    """What a file holds is not what it should. The message is completed with the file's name."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise DamagedError(complaint)


def require_samples(kind: str, count: int) -> None:
    """Small samples take far more room as objects than in a file."""
    require_room(count * _SAMPLE_BYTES.get(kind, 2 * ARRAY_BYTES + INT_BYTES))


class Fields:
    """Named values from JSON or from an archive, each checked for its type when it is asked for."""

    def __init__(self, values: object) -> None:
        if not isinstance(values, Mapping):
            raise DamagedError(f"it holds {brief(values)} where an object with fields should be")
        self._values = values

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def __getitem__(self, name: str) -> Any:
        if name not in self._values:
            raise DamagedError(f"the field {name!r} is missing")
        value = self._values[name]
        return value.item() if isinstance(value, np.ndarray) and not value.ndim else value

    def kind(self) -> str:
        """What `layouts.header` named."""
        name = "format" in self and self["format"]
        require(isinstance(name, str) and name.startswith("exactsample."), "exactsample did not write it")
        version = self.integer("version")
        if version > VERSION:
            raise DamagedError(f"it has version {brief(version)} of its format; upgrade exactsample")
        if version < 1:
            raise DamagedError(f"there is no version {brief(version)} of its format")
        return str(name).removeprefix("exactsample.")

    def integer(self, name: str) -> int:
        value = self[name]
        if isinstance(value, str) and re.fullmatch("-?[0-9]+", value):
            return int(gmpy2.mpz(value))
        if type(value) is not int:
            raise DamagedError(f"{name} must be an integer, not {brief(value)}")
        return value

    def text(self, name: str) -> str:
        if not isinstance(value := self[name], str):
            raise DamagedError(f"{name} must be text, not {brief(value)}")
        return value

    def integers(self, name: str) -> Array:
        return integers(self[name], name)

    def listed(self, name: str, kind: type) -> list[Any]:
        values = _as_list(self[name])
        if not isinstance(values, list) or not set(map(type, values)) <= {kind}:
            raise DamagedError(f"{name} must be a list of {kind.__name__}, not {brief(values)}")
        return values

    def rows(self, name: str) -> list[Array] | Array:
        value = self[name]
        if isinstance(value, np.ndarray) and value.ndim == 2:
            return integers(value.reshape(-1), name).reshape(value.shape)
        require_room(2 * ARRAY_BYTES * len(rows := self.listed(name, list)))
        return [integers(row, name) for row in rows]


def _as_list(values: object) -> object:
    """An array that is flat or empty. Any other stays, and is of the wrong type for every field."""
    if not isinstance(values, np.ndarray) or (values.ndim != 1 and len(values)):
        return values
    require_room(values.size * (8 if values.dtype.kind in "bO" else INT_BYTES))
    return values.tolist()


def integers(values: object, name: str) -> Array:
    """A flat array: int64 if every entry fits, and otherwise Python ints."""
    if isinstance(values, np.ndarray) and values.ndim == 1:
        kind = values.dtype.kind
        if kind == "i" or (kind == "u" and values.max(initial=0) < 2**63):
            return values.astype(np.int64, copy=False)
    values = _as_list(values)
    if not isinstance(values, list) or not set(map(type, values)) <= {int}:
        raise DamagedError(f"{name} must be a list of integers, not {brief(values)}")
    return narrowed(values)


def weight(sizes: Array, counts: Array) -> int:
    """The sum of the parts, after checking that these are sizes and multiplicities."""
    _require_columns(sizes, counts)
    return _sum_of_products(sizes, counts)


def _require_columns(sizes: Array, counts: Array) -> None:
    require(len(sizes) == len(counts), f"there are {len(sizes)} sizes and {len(counts)} multiplicities")
    require(sizes.min(initial=1) >= 1, "a size is below 1")
    require(counts.min(initial=0) >= 0, "a multiplicity is negative")


def _sum_of_products(sizes: Array, counts: Array) -> int:
    if object in (sizes.dtype, counts.dtype):
        require_room(2 * INT_BYTES * len(sizes))  # a partition with one long number keeps all as Python ints
        sums = [gmpy2.mpz(0)] * 64  # by length, or each short product would be added to a long sum
        for size, count in zip(sizes.tolist(), counts.tolist(), strict=True):
            product = gmpy2.mpz(size) * count
            sums[product.bit_length().bit_length()] += product
        return int(sum(sums))
    return native.sum_of_products(np.ascontiguousarray(sizes), np.ascontiguousarray(counts))


def _require_total(total: int, n: int | None) -> None:
    if n not in (None, total):
        raise DamagedError(f"the parts add up to {brief(total)} and n is {brief(n)}: some were changed")


def require_no_run(sizes: Array, *samples: Array) -> None:
    """No row has the size of the row before it, unless `samples` gives the two different numbers."""
    is_repeat = sizes[1:] == sizes[:-1]
    for numbers in samples:
        is_repeat &= numbers[1:] == numbers[:-1]
    if is_repeat.any():
        raise DamagedError(f"the size {brief(int(sizes[is_repeat.argmax()]))} is listed twice")


def adding_up(pieces: Iterable[tuple[Array, ...]], n: int | None) -> Iterator[tuple[Array, ...]]:
    """The same sizes and multiplicities. After the last, they must have added up to n if that is known."""
    total = 0
    for sizes, counts in pieces:
        yield sizes, counts
        total += weight(sizes, counts)
    _require_total(total, n)


def partition(sizes: Array, counts: Array, n: int | None = None) -> Partition:
    """From rows in any order."""
    _require_columns(sizes, counts)
    if not (sizes[1:] > sizes[:-1]).all():
        require_room(24 * len(sizes))
        order = np.argsort(sizes)
        sizes, counts = sizes[order], counts[order]
        require_no_run(sizes)
    _require_total(total := _sum_of_products(sizes, counts), n)
    if not counts.all():
        sizes, counts = sizes[counts > 0], counts[counts > 0]
    return from_arrays(total, np.ascontiguousarray(sizes), np.ascontiguousarray(counts))


def samples_in(numbers: Array, kind: str, name: str = "sample") -> Iterator[Array]:
    """The rows of each sample of a kind, given the column `sample`, or another that counts from 0."""
    require_room(17 * len(numbers))
    order = np.argsort(numbers, kind="stable")
    ascending, is_first = numbers[order], np.ones(len(numbers), bool)
    is_first[1:] = ascending[1:] != ascending[:-1]
    require_samples(kind, int(np.count_nonzero(is_first)))
    starts = np.flatnonzero(is_first)
    _require_counting(ascending[starts], name)
    return (order[start:stop] for start, stop in pairwise(chain(starts.data, [len(numbers)])))


def _require_counting(numbers: Array, name: str) -> None:
    if len(wrong := np.flatnonzero(numbers != np.arange(len(numbers)))):
        found = brief(int(numbers[wrong[0]]))
        raise DamagedError(f"{name} must count from 0, but has {found} where {wrong[0]} should be")


def _by_index(name: str, indices: Array, values: Array) -> Array:
    order = np.argsort(indices, kind="stable")
    _require_counting(indices[order], name)
    return narrowed(values[order]) if values.dtype == object else values[order]


def _plane_partition(fields: Fields) -> PlanePartition:
    require_samples("sequence", len(rows := fields.rows("rows")))
    made = PlanePartition(rows)
    require(made.n == fields.integer("n"), f"the entries add up to {made.n}, which is not n")
    return made


def _stacks(rows: Array, columns: Array, entries: Array) -> PlanePartition:
    cells = samples_in(rows, "plane-partition", "row")
    return PlanePartition([_by_index("column", columns[row], entries[row]) for row in cells])


def _automaton(states: Array, letters: Array, targets: Array, finals: Array) -> Automaton:
    width = int(letters.max(initial=0)) + 1
    is_complete = len(states) == width * (int(states.max(initial=0)) + 1)
    require(is_complete and min(states.min(), letters.min()) >= 0, "a transition is missing or repeated")
    table, flags = (
        _by_index("the transitions", states * width + letters, each).reshape(-1, width)
        for each in (targets, finals)
    )
    require((flags == (flags[:, :1] == 1)).all(), "final must be 0 or 1, and the same in each row of a state")
    return Automaton(table, flags[:, 0] == 1)


def _set_partition(labels: Array) -> SetPartition:
    require_room(50 * len(labels))  # they are sorted and numbered again
    return SetPartition(labels)


def _map(images: Array) -> Array:
    require(images.min(initial=0) >= -1 and images.max(initial=-1) < len(images), "an image is no point")
    require(np.bincount(images[images >= 0]).max(initial=1) == 1, "two points have the same image")
    return images


def word(text: str) -> str:
    if strays := text.strip("ab"):
        raise DamagedError(f"a word must have only the letters a and b, not {brief(strays)}")
    return text


def _of_length(length: int, text: str) -> str:
    require(len(text) == length, f"a cell has {len(text)} letters of {brief(length)}: it was cut or changed")
    return text


def _array(kind: str, shape: Array, values: Array) -> Any:
    require(len(shape) <= 64 and abs(shape).max(initial=0) < 2**63, "the shape is beyond NumPy's limits")
    lengths = shape.tolist()
    require(min(lengths, default=0) >= 0 and prod(lengths) == len(values), "the values do not fill the shape")
    require(prod(filter(None, lengths)) < 2**59, "the shape is beyond NumPy's limits")
    require(
        kind == "int" or (kind == "bool" and ((values == 0) | (values == 1)).all()), "the type does not fit"
    )
    array = (values.astype(bool) if kind == "bool" else values).reshape(lengths)
    return array if array.ndim else array.item()


def _array_of_fields(fields: Fields) -> Any:
    if "shape" in fields:
        return _array(fields.text("type"), fields.integers("shape"), fields.integers("values"))
    values = np.asarray(fields["values"])
    flat, is_bool = values.reshape(-1), values.dtype == bool
    numbers = flat if is_bool else integers(flat, "values")
    return _array("bool" if is_bool else "int", np.array(values.shape, np.int64), numbers)


def _array_of_columns(kinds: Array, shapes: Array, values: Array) -> Any:
    require(len(set(kinds)) == len(set(shapes)) == 1, "every row must have the same type and shape")
    shape = narrowed([int(length) for length in re.findall("[0-9]{1,30}", shapes[0])])
    return _array(kinds[0].lower(), shape, values)


def _parse_tree(fields: Fields) -> ParseTree:
    labels, is_terminal = fields.listed("labels", str), fields.listed("is_terminal", bool)
    shape = Tree(fields.integers("degrees"))
    require(len(labels) == len(is_terminal) == len(shape), "labels, degrees and is_terminal differ in length")
    require(not is_terminal[0] and not shape.degrees[is_terminal].any(), "a terminal is not a leaf")
    return ParseTree(_shared(labels), is_terminal, shape)


def _only(column: Array) -> Any:
    require(len(column) == 1, f"it has {len(column)} rows for one sample")
    return column.item()


def _json_cell(cell: str) -> Any:
    require_room(12 * len(cell))
    try:
        return json.loads(cell)
    except (ValueError, RecursionError):  # a number may be beyond Python's limit on digits
        raise DamagedError(f"the cell {brief(cell)} was cut or changed") from None


def word_of_cell(terminals: str) -> tuple[str, ...]:
    return _grammar_word(Fields({"word": _json_cell(terminals)}))


def tree_of_cell(nodes: str) -> ParseTree:
    return _parse_tree(Fields(_json_cell(nodes)))


def _grammar_word(fields: Fields) -> tuple[str, ...]:
    return tuple(_shared(fields.listed("word", str)))


def _shared(texts: list[str]) -> list[str]:
    """Equal texts as one object, as they were when they were drawn."""
    return list(map(sys.intern, texts))


def _path(fields: Fields) -> Path:
    steps = fields["steps"]
    is_ready = isinstance(steps, str) or (
        isinstance(steps, np.ndarray) and steps.dtype == np.int8 and steps.ndim == 1
    )
    return Path(steps if is_ready else fields.integers("steps"), fields.integer("flat_width"))


FROM_FIELDS: dict[str, Callable[[Fields], Any]] = {
    "number": lambda fields: fields.integer("value"),
    "partition": lambda fields: partition(
        fields.integers("sizes"), fields.integers("multiplicities"), fields.integer("n")
    ),
    "plane-partition": _plane_partition,
    "set-partition": lambda fields: _set_partition(fields.integers("labels")),
    "path": _path,
    "tree": lambda fields: Tree(fields.integers("degrees")),
    "word": lambda fields: word(fields.text("word")),
    "sequence": lambda fields: fields.integers("values"),
    "map": lambda fields: _map(fields.integers("images")),
    "array": _array_of_fields,
    "automaton": lambda fields: Automaton(fields.rows("transitions"), fields.listed("finals", bool)),
    "grammar-word": _grammar_word,
    "parse-tree": _parse_tree,
}

TEXT_COLUMNS = {"steps", "word", "terminals", "tree", "nodes", "type", "shape"}
# For each header, the kind of sample and what makes one from its columns.
FROM_COLUMNS: dict[str, tuple[str, Callable[..., Any]]] = {
    "value": ("number", _only),
    "size,multiplicity": ("partition", partition),
    "row,column,entry": ("plane-partition", _stacks),
    "point,block": (
        "set-partition",
        lambda points, blocks: _set_partition(_by_index("point", points, blocks)),
    ),
    "flat_width,length,steps": (
        "path",
        lambda width, length, steps: Path(_of_length(_only(length), _only(steps)), _only(width)),
    ),
    "node,degree": ("tree", lambda nodes, degrees: Tree(_by_index("node", nodes, degrees))),
    "length,word": ("word", lambda length, text: word(_of_length(_only(length), _only(text)))),
    "index,value": ("sequence", lambda indices, values: _by_index("index", indices, values)),
    "point,image": ("map", lambda points, images: _map(_by_index("point", points, images))),
    "type,shape,value": ("array", _array_of_columns),
    "state,letter,target,final": ("automaton", _automaton),
    "word,terminals": ("grammar-word", lambda _, cells: word_of_cell(_only(cells))),
    "word,tree,nodes": ("parse-tree", lambda _, __, cells: tree_of_cell(_only(cells))),
}


def from_fields(kind: str, fields: Fields) -> Any:
    if kind not in FROM_FIELDS:
        raise DamagedError(f"it holds {brief(kind)}, which is no kind of sample")
    return FROM_FIELDS[kind](fields)
