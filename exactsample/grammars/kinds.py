"""A grammar's words and parse trees in files."""

import json
import sys
from typing import Any

import numpy as np

from exactsample.grammars.parse_tree import ParseTree
from exactsample.paths.path import Path
from exactsample.pictures import trees
from exactsample.records.csv_rows import text_row
from exactsample.records.rebuilding import DamagedError, Fields, only, require
from exactsample.records.room import require_room
from exactsample.records.sample_kind import SampleKind
from exactsample.text import brief
from exactsample.trees.tree import Tree


def word_kind(separator: str = " ") -> SampleKind:
    """The terminals are shown with this between them."""
    return SampleKind(
        "grammar-word",
        tuple,
        text=lambda word: [separator.join(word)],
        fields=lambda word: {"word": word},
        from_fields=_grammar_word,
        columns="word,terminals",
        rows=lambda word, prefix: text_row(prefix, separator.join(word), json.dumps(word)),
        from_columns=lambda _, cells: word_of_cell(only(cells)),
        text_columns=("word", "terminals"),
        holds=lambda word: all(isinstance(terminal, str) for terminal in word),
        least_bytes=8,
        arrays=lambda word: {"word": np.array(word, object)},
    )


def parse_tree_kind(separator: str = " ") -> SampleKind:
    return SampleKind(
        "parse-tree",
        ParseTree,
        text=lambda tree: [str(tree)],
        fields=lambda tree: {"word": tree.word, "tree": str(tree), **_nodes(tree)},
        from_fields=_parse_tree,
        columns="word,tree,nodes",
        rows=lambda tree, prefix: text_row(
            prefix, separator.join(tree.word), str(tree), json.dumps(_nodes(tree))
        ),
        from_columns=lambda _, __, cells: tree_of_cell(only(cells)),
        text_columns=("word", "tree", "nodes"),
        arrays=lambda tree: {**_nodes(tree), "labels": np.array(tree.labels, object)},
        plainer=_plainer,
    )


def word_of_cell(terminals: str) -> tuple[str, ...]:
    return _grammar_word(Fields({"word": _json_cell(terminals)}))


def tree_of_cell(nodes: str) -> ParseTree:
    return _parse_tree(Fields(_json_cell(nodes)))


def _json_cell(cell: str) -> Any:
    require_room(12 * len(cell))
    try:
        return json.loads(cell)
    except (ValueError, RecursionError):  # a number may be beyond Python's limit on digits
        raise DamagedError(f"the cell {brief(cell)} was cut or changed") from None


def _grammar_word(fields: Fields) -> tuple[str, ...]:
    return tuple(_shared(fields.listed("word", str)))


def _parse_tree(fields: Fields) -> ParseTree:
    labels, is_terminal = fields.listed("labels", str), fields.listed("is_terminal", bool)
    shape = Tree(fields.integers("degrees"))
    require(len(labels) == len(is_terminal) == len(shape), "labels, degrees and is_terminal differ in length")
    require(not is_terminal[0] and not shape.degrees[is_terminal].any(), "a terminal is not a leaf")
    return ParseTree(_shared(labels), is_terminal, shape)


def _shared(texts: list[str]) -> list[str]:
    """Equal texts as one object, as they were when they were drawn."""
    return list(map(sys.intern, texts))


def _nodes(tree: ParseTree) -> dict[str, object]:
    labels, is_terminal, shape = tree._contents()
    return {"labels": labels, "degrees": shape.degrees.tolist(), "is_terminal": list(map(bool, is_terminal))}


def _plainer(sample: ParseTree) -> tuple[Tree | Path, str]:
    if len(sample.shape) <= trees.MOST_NODES:
        return sample.shape, "its shape without labels"
    depths = [0]
    for parent in sample.shape.parents[1:].tolist():
        depths.append(depths[parent] + 1)
    # Before each node the walk comes down to its parent, and after the last to the root.
    downs = 1 - np.diff(depths)
    steps = np.full(2 * len(downs), -1, np.int8)
    steps[np.cumsum(downs + 1) - 1] = 1
    return Path(steps), "the depth along a walk around it"
