"""The ParseTree type."""

from collections.abc import Sequence
from typing import Any, final

from exactsample.errors import ArgumentTypeError
from exactsample.grammars.ceilings import Derivation
from exactsample.grammars.normal_form import Kind, NormalForm, Word
from exactsample.pictures import trees
from exactsample.pictures.drawable import Drawable
from exactsample.pictures.scene import Scene
from exactsample.trees.tree import Tree

_NODES_IN_REPR = 24


@final
class ParseTree(Drawable):
    """A derivation, with a node for each name and each terminal. Immutable, and stored flat.

    `shape` is its Tree, and `labels` has the name or the terminal of each node, in preorder. Groups and
    repetitions have no node: what they hold belongs to the name of their rule.
    """

    __slots__ = ("_is_terminal", "_labels", "_shape")

    def __init__(self, labels: Sequence[str], is_terminal: Sequence[bool], shape: Tree) -> None:
        if not isinstance(shape, Tree):
            raise ArgumentTypeError("a ParseTree comes from Grammar.sample(n, trees=True)")
        self._labels, self._is_terminal, self._shape = tuple(labels), bytes(is_terminal), shape

    @property
    def labels(self) -> tuple[str, ...]:
        return self._labels

    @property
    def shape(self) -> Tree:
        return self._shape

    @property
    def word(self) -> Word:
        """The terminals, from left to right."""
        marked = zip(self._labels, self._is_terminal, strict=True)
        return tuple(label for label, is_terminal in marked if is_terminal)

    def to_list(self) -> list[Any]:
        """The root, where a name is a list of itself and its children, and a terminal is a string."""
        marked = zip(self._labels, self._is_terminal, strict=True)
        nodes = [label if is_terminal else [label] for label, is_terminal in marked]
        for node, parent in zip(nodes[1:], self._shape.parents[1:].tolist(), strict=True):
            nodes[parent].append(node)
        return list(nodes[0])

    def __str__(self) -> str:
        """In brackets, with each terminal quoted."""
        pieces, owed, degrees = [], list[int](), self._shape.degrees.tolist()
        for label, is_terminal, degree in zip(self._labels, self._is_terminal, degrees, strict=True):
            if owed:
                owed[-1] -= 1
            pieces.append(f" {label!r}" if is_terminal else f" ({label}")
            owed += [] if is_terminal else [degree]
            while owed and not owed[-1]:
                pieces.append(")")
                owed.pop()
        return "".join(pieces)[1:]

    def _is_small(self) -> bool:
        return len(self._labels) <= trees.SMALL_NODES

    def _scene(self) -> Scene:
        return trees.labelled_tree(self._shape.parents, self._labels, self._is_terminal)

    def _contents(self) -> tuple[tuple[str, ...], bytes, Tree]:
        return self._labels, self._is_terminal, self._shape

    def __eq__(self, other: object) -> bool:
        return self._contents() == other._contents() if isinstance(other, ParseTree) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._contents())

    def __reduce__(self) -> tuple[Any, ...]:
        return ParseTree, self._contents()

    def __repr__(self) -> str:
        return f"<ParseTree {self if len(self._labels) <= _NODES_IN_REPR else f'nodes={len(self._labels)}'}>"


def tree_of(form: NormalForm, derivation: Derivation) -> ParseTree:
    labels, is_terminal, degrees = list[str](), list[bool](), list[int]()
    owners = [-1]  # for each node that is yet to come, the nearest name above it
    for kind, _, label, _ in map(form.nodes.__getitem__, derivation):
        owner = owners.pop()
        if label is not None:
            if owner >= 0:
                degrees[owner] += 1
            owner = len(labels)
            labels.append(label)
            is_terminal.append(kind is Kind.LEAF)
            degrees.append(0)
        owners += [owner] * kind  # the kinds are numbered by their children in a derivation
    return ParseTree(labels, is_terminal, Tree(degrees))
