"""The Tree type."""

from collections.abc import Iterable
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from exactsample import arguments
from exactsample.errors import ArgumentValueError
from exactsample.kernel import assembly
from exactsample.pictures import trees
from exactsample.pictures.drawable import Drawable
from exactsample.pictures.scene import Scene
from exactsample.runtime.memory import require_memory
from exactsample.text import brief
from exactsample.values import ArrayLike, integer_array, read_only

_NODES_IN_REPR = 24


@final
class Tree(ArrayLike, Drawable):
    """A rooted tree whose children are ordered. Immutable, and stored flat, so that any depth is safe.

    Its nodes are 0, 1, ... in preorder, and it is built from how many children each has.

    >>> tree = Tree([2, 1, 0, 0])
    >>> tree.parents, tree.children(0), tree.height, tree.to_list()
    (array([-1,  0,  1,  0]), [1, 3], 2, [[[]], []])
    """

    __slots__ = ("_by_parent", "_degrees", "_height", "_parents")

    def __init__(self, degrees: Iterable[int]) -> None:
        given = integer_array(degrees, "degrees", 0)
        require_memory(32 * len(given), f"a tree of {len(given)} nodes", "free some memory")
        self._degrees = read_only(given.astype(np.int64))
        vacancies, parents, depths = self._degrees.copy(), *(np.empty(len(given), np.int64) for _ in range(2))
        refusal = ArgumentValueError("degrees must be the numbers of children of a tree's nodes, in preorder")
        try:
            assembly.link_nodes(vacancies, parents, depths)
        except ValueError:
            raise refusal from None
        if vacancies.any():
            raise refusal
        self._parents, self._height = read_only(parents), int(depths.max())
        self._by_parent: tuple[NDArray[np.intp], NDArray[np.int64]] | None = None

    @property
    def degrees(self) -> NDArray[np.int64]:
        """How many children each node has, as a read-only array."""
        return self._degrees.view()

    @property
    def parents(self) -> NDArray[np.int64]:
        """The parent of each node, as a read-only array. That of the root, node 0, is -1."""
        return self._parents.view()

    @property
    def height(self) -> int:
        """The edges from the root to a deepest leaf."""
        return self._height

    @property
    def num_leaves(self) -> int:
        return len(self) - int(np.count_nonzero(self._degrees))

    def children(self, node: int) -> list[int]:
        """The children of a node, in order."""
        node = arguments.integer(node, "node", 0)
        if node >= len(self):
            raise ArgumentValueError(f"node must be below {len(self)}, not {brief(node)}")
        if self._by_parent is None:
            self._by_parent = np.argsort(self._parents, kind="stable")[1:], np.cumsum(self._degrees)
        nodes, ends = self._by_parent
        children: list[int] = nodes[ends[node] - self._degrees[node] : ends[node]].tolist()
        return children

    def to_list(self) -> list[Any]:
        """The root, where each node is the list of its children."""
        require_memory(160 * len(self), f"a list of {len(self)} nodes", "use degrees and parents")
        nodes: list[list[Any]] = [[]]
        for parent in self._parents[1:].data:
            nodes.append([])
            nodes[parent].append(nodes[-1])
        return nodes[0]

    def __len__(self) -> int:
        return len(self._degrees)

    def _as_array(self) -> NDArray[np.int64]:
        return self.degrees

    def _is_small(self) -> bool:
        return len(self) <= trees.SMALL_NODES

    def _scene(self) -> Scene:
        return trees.tree(self._parents)

    def _contents(self) -> tuple[NDArray[np.int64]]:
        return (self._degrees,)

    def __reduce__(self) -> tuple[Any, ...]:
        return Tree, (self._degrees,)

    def __repr__(self) -> str:
        if len(self) <= _NODES_IN_REPR:
            return f"Tree({self._degrees.tolist()})"
        return f"<Tree nodes={len(self)} num_leaves={self.num_leaves} height={self._height}>"
