"""Makes samples from the fields or the columns of a file, and checks them. docs/files.md lists both."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import pairwise
from math import prod
from typing import Any

import gmpy2
import numpy as np
from numpy.typing import NDArray

from exactsample.distributions.arrays import narrowed
from exactsample.errors import ArgumentValueError
from exactsample.files.layouts import VERSION
from exactsample.grammars.parse_tree import ParseTree
from exactsample.kernel import native
from exactsample.labelled.automaton import Automaton
from exactsample.labelled.set_partition import SetPartition
from exactsample.partitions.partition import Partition, from_arrays
from exactsample.partitions.plane_partition import PlanePartition
from exactsample.paths.path import Path
from exactsample.paths.tree import Tree
from exactsample.text import brief

Array = NDArray[Any]


class DamagedError(ArgumentValueError):
    """What a file holds is not what it should. The message is completed with the file's name."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise DamagedError(complaint)


class Fields:
    """Named values from JSON or from an archive, each checked for its type when it is asked for."""

    def __init__(self, values: object) -> None:
        if not isinstance(values, Mapping):
            raise DamagedError(f"it holds {brief(values)} where an object with fields should be")
        self._values = values

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def __getitem__(self, name: str) -> Any:
        require(name in self, f"the field {name!r} is missing")
        value = self._values[name]
        return value.item() if isinstance(value, np.ndarray) and not value.ndim else value

    def kind(self) -> str:
        """What `layouts.header` named."""
        name = "format" in self and self["format"]
        require(isinstance(name, str) and name.startswith("exactsample."), "exactsample did not write it")
        version = self.integer("version")
        require(version <= VERSION, f"it has version {brief(version)} of its format; upgrade exactsample")
        require(version >= 1, f"there is no version {brief(version)} of its format")
        return str(name).removeprefix("exactsample.")

    def integer(self, name: str) -> int:
        value = self[name]
        if isinstance(value, str) and re.fullmatch("-?[0-9]+", value):
            return int(gmpy2.mpz(value))
        require(type(value) is int, f"{name} must be an integer, not {brief(value)}")
        return int(value)

    def text(self, name: str) -> str:
        require(isinstance(self[name], str), f"{name} must be text, not {brief(self[name])}")
        return str(self[name])

    def integers(self, name: str) -> Array:
        return integers(self[name], name)

    def listed(self, name: str, kind: type) -> list[Any]:
        values = self[name].tolist() if isinstance(self[name], np.ndarray) else self[name]
        is_right = isinstance(values, list) and set(map(type, values)) <= {kind}
        require(is_right, f"{name} must be a list of {kind.__name__}, not {brief(values)}")
        return list(values)

    def rows(self, name: str) -> list[Array] | Array:
        value = self[name]
        if isinstance(value, np.ndarray) and value.ndim == 2:
            return integers(value.reshape(-1), name).reshape(value.shape)
        return [integers(row, name) for row in self.listed(name, list)]


def integers(values: object, name: str) -> Array:
    """A flat array: int64 if every entry fits, and otherwise Python ints."""
    if isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind == "i":
        return values.astype(np.int64, copy=False)
    values = values.tolist() if isinstance(values, np.ndarray) else values
    if not isinstance(values, list) or not set(map(type, values)) <= {int}:
        raise DamagedError(f"{name} must be a list of integers, not {brief(values)}")
    return narrowed(values)


def weight(sizes: Array, counts: Array) -> int:
    """The sum of the parts, after checking that these are sizes and multiplicities."""
    require(len(sizes) == len(counts), f"there are {len(sizes)} sizes and {len(counts)} multiplicities")
    require(sizes.min(initial=1) >= 1, "a size is below 1")
    require(counts.min(initial=0) >= 0, "a multiplicity is negative")
    if object in (sizes.dtype, counts.dtype):
        return sum(size * count for size, count in zip(sizes.tolist(), counts.tolist(), strict=True))
    return native.sum_of_products(np.ascontiguousarray(sizes), np.ascontiguousarray(counts))


def _require_total(total: int, n: int | None) -> None:
    require(n in (None, total), f"the parts add up to {brief(total)} and n is {brief(n)}: some were changed")


def adding_up(pieces: Iterable[tuple[Array, ...]], n: int | None) -> Iterator[tuple[Array, ...]]:
    """The same sizes and multiplicities. After the last, they must have added up to n if that is known."""
    total = 0
    for sizes, counts in pieces:
        yield sizes, counts
        total += weight(sizes, counts)
    _require_total(total, n)


def partition(sizes: Array, counts: Array, n: int | None = None) -> Partition:
    """From rows in any order."""
    _require_total(total := weight(sizes, counts), n)
    if not (sizes[1:] > sizes[:-1]).all():
        order = np.argsort(sizes)
        sizes, counts = sizes[order], counts[order]
        if len(repeats := sizes[1:][sizes[1:] == sizes[:-1]]):
            raise DamagedError(f"the size {brief(int(repeats[0]))} is listed twice")
    if not counts.all():
        sizes, counts = sizes[counts > 0], counts[counts > 0]
    return from_arrays(total, np.ascontiguousarray(sizes), np.ascontiguousarray(counts))


def samples_in(numbers: Array, name: str = "sample") -> Iterator[Array]:
    """The rows of each sample, given the column `sample`, or likewise for another that counts from 0."""
    order = np.argsort(numbers, kind="stable")
    ascending, is_first = numbers[order], np.ones(len(numbers), bool)
    is_first[1:] = ascending[1:] != ascending[:-1]
    starts = np.flatnonzero(is_first)
    _require_counting(ascending[starts], name)
    return (order[start:stop] for start, stop in pairwise([*starts.tolist(), len(numbers)]))


def _require_counting(numbers: Array, name: str) -> None:
    if len(wrong := np.flatnonzero(numbers != np.arange(len(numbers)))):
        found = brief(int(numbers[wrong[0]]))
        raise DamagedError(f"{name} must count from 0, but has {found} where {wrong[0]} should be")


def _by_index(name: str, indices: Array, values: Array) -> Array:
    order = np.argsort(indices, kind="stable")
    _require_counting(indices[order], name)
    return narrowed(values[order]) if values.dtype == object else values[order]


def _plane_partition(fields: Fields) -> PlanePartition:
    made = PlanePartition(fields.rows("rows"))
    require(made.n == fields.integer("n"), f"the entries add up to {made.n}, which is not n")
    return made


def _stacks(rows: Array, columns: Array, entries: Array) -> PlanePartition:
    cells = samples_in(rows, "row")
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


def _map(images: Array) -> Array:
    require(images.min(initial=0) >= -1 and images.max(initial=-1) < len(images), "an image is no point")
    require(np.bincount(images[images >= 0]).max(initial=1) == 1, "two points have the same image")
    return images


def word(text: str) -> str:
    require(not text.strip("ab"), f"a word must have only the letters a and b, not {brief(text.strip('ab'))}")
    return text


def _of_length(length: int, text: str) -> str:
    require(len(text) == length, f"a cell has {len(text)} letters of {brief(length)}: it was cut or changed")
    return text


def _array(kind: str, shape: Array, values: Array) -> Any:
    lengths = shape.tolist()
    require(min(lengths, default=0) >= 0 and prod(lengths) == len(values), "the values do not fill the shape")
    require(len(lengths) <= 64 and prod(filter(None, lengths)) < 2**59, "the shape is beyond NumPy's limits")
    require(kind == "int" or (kind == "bool" and np.isin(values, (0, 1)).all()), "the type does not fit")
    array = (values.astype(bool) if kind == "bool" else values).reshape(lengths)
    return array if array.ndim else array.item()


def _array_of_fields(fields: Fields) -> Any:
    if "shape" in fields:
        return _array(fields.text("type"), fields.integers("shape"), fields.integers("values"))
    values = np.asarray(fields["values"])
    flat, is_bool = values.reshape(-1), values.dtype == bool
    numbers = integers(flat.astype(np.int8) if is_bool else flat, "values")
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
    return ParseTree(labels, is_terminal, shape)


def _only(column: Array) -> Any:
    require(len(column) == 1, f"it has {len(column)} rows for one sample")
    return column.item()


def _json_cell(column: Array) -> Any:
    cell = _only(column)
    try:
        return json.loads(cell)
    except (ValueError, RecursionError):  # a number may be beyond Python's limit on digits
        raise DamagedError(f"the cell {brief(cell)} was cut or changed") from None


def _path(fields: Fields) -> Path:
    steps = fields["steps"] if isinstance(fields["steps"], str) else fields.integers("steps")
    return Path(steps, fields.integer("flat_width"))


FROM_FIELDS: dict[str, Callable[[Fields], Any]] = {
    "number": lambda fields: fields.integer("value"),
    "partition": lambda fields: partition(
        fields.integers("sizes"), fields.integers("multiplicities"), fields.integer("n")
    ),
    "plane-partition": _plane_partition,
    "set-partition": lambda fields: SetPartition(fields.integers("labels")),
    "path": _path,
    "tree": lambda fields: Tree(fields.integers("degrees")),
    "word": lambda fields: word(fields.text("word")),
    "sequence": lambda fields: fields.integers("values"),
    "map": lambda fields: _map(fields.integers("images")),
    "array": _array_of_fields,
    "automaton": lambda fields: Automaton(fields.rows("transitions"), fields.listed("finals", bool)),
    "grammar-word": lambda fields: tuple(fields.listed("word", str)),
    "parse-tree": _parse_tree,
}

TEXT_COLUMNS = {"steps", "word", "terminals", "tree", "nodes", "type", "shape"}
FROM_COLUMNS: dict[str, Callable[..., Any]] = {
    "value": _only,
    "size,multiplicity": partition,
    "row,column,entry": _stacks,
    "point,block": lambda points, blocks: SetPartition(_by_index("point", points, blocks)),
    "flat_width,length,steps": lambda width, length, steps: Path(
        _of_length(_only(length), _only(steps)), _only(width)
    ),
    "node,degree": lambda nodes, degrees: Tree(_by_index("node", nodes, degrees)),
    "length,word": lambda length, text: word(_of_length(_only(length), _only(text))),
    "index,value": lambda indices, values: _by_index("index", indices, values),
    "point,image": lambda points, images: _map(_by_index("point", points, images)),
    "type,shape,value": _array_of_columns,
    "state,letter,target,final": _automaton,
    "word,terminals": lambda _, cell: FROM_FIELDS["grammar-word"](Fields({"word": _json_cell(cell)})),
    "word,tree,nodes": lambda _, __, cell: _parse_tree(Fields(_json_cell(cell))),
}


def from_fields(kind: str, fields: Fields) -> Any:
    require(kind in FROM_FIELDS, f"it holds {brief(kind)}, which is no kind of sample")
    return FROM_FIELDS[kind](fields)
