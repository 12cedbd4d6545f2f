"""The Path type."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from exactsample import arguments
from exactsample.errors import ArgumentValueError
from exactsample.kernel import assembly
from exactsample.pictures import walks
from exactsample.pictures.drawable import Drawable
from exactsample.pictures.scene import Scene
from exactsample.runtime.memory import require_memory
from exactsample.text import brief
from exactsample.trees.tree import Tree
from exactsample.values import ArrayLike, integer_array, read_only

Steps = NDArray[np.int8]

_LETTERS, _BYTES = b"UFD", b"\x01\x00\xff"
_STEPS_IN_REPR = 60


@final
class Path(ArrayLike, Drawable):
    """A path of steps up, flat and down that starts at height 0 and never goes below it. Immutable.

    It is built from text over U, F and D, or from the steps 1, 0 and -1. A flat step is twice as wide as the
    others in a Schroeder path, which has `flat_width=2`.

    >>> path = Path("UFDU")
    >>> path.steps, path.height, len(path), str(path)
    (array([ 1,  0, -1,  1], dtype=int8), 1, 4, 'UFDU')
    """

    __slots__ = ("_flat_width", "_height", "_steps")
    _steps: Steps
    _flat_width: int

    def __init__(self, steps: "str | Iterable[int] | Path" = "", flat_width: int = 1) -> None:
        if isinstance(steps, Path):
            flat_width, steps = steps._flat_width, steps._steps
        if not isinstance(steps, str):
            self._steps = read_only(integer_array(steps, "steps", -1, 1).astype(np.int8))
        elif stray := re.search("[^UFD]", steps):
            raise ArgumentValueError(f"steps must hold only U, F and D, not {stray[0]!r}")
        else:
            self._steps = np.frombuffer(steps.encode().translate(bytes.maketrans(_LETTERS, _BYTES)), np.int8)
        self._flat_width = arguments.integer(flat_width, "flat_width")
        if self._flat_width not in (1, 2):
            raise ArgumentValueError(f"flat_width must be 1 or 2, not {brief(flat_width)}")
        lowest, self._height = assembly.lowest_height(self._steps, 0)
        if lowest < 0:
            raise ArgumentValueError(f"steps must not go below height 0, but they reach {lowest}")

    @property
    def steps(self) -> Steps:
        """1 for up, 0 for flat and -1 for down, as a read-only int8 array."""
        return self._steps.view()

    @property
    def height(self) -> int:
        """The final height."""
        return self._height

    @property
    def flat_width(self) -> int:
        return self._flat_width

    def to_tree(self) -> Tree:
        """The tree of a path that ends at height 0. Within a family, distinct paths give distinct trees.

        A Motzkin path of n steps gives a unary-binary tree of n + 1 nodes, and a Dyck path of semilength n a
        binary tree with n inner nodes. A Schroeder path of semilength n gives a tree with n + 1 leaves in
        which only the root may have a single child.

        >>> Path("UFD").to_tree().to_list(), Path("UFD", flat_width=2).to_tree().to_list()
        ([[[]], []], [[], [], []])
        """
        if self._height:
            raise ArgumentValueError(f"only a path of height 0 has a tree, and the height is {self._height}")
        require_memory(48 * len(self), f"a tree of {len(self)} steps", "free some memory")
        steps = self._steps
        if self._flat_width == 1:
            return Tree(np.append(steps + 1, np.int8(0)))
        # A node is U, F, ..., F, D, each followed by the path of a child. A leaf is the empty path.
        degrees = np.zeros(len(steps) + 1, np.int64)
        ground_flats = assembly.count_flats(steps, degrees[:-1])
        degrees[:-1] += (steps > 0) * np.int8(2)
        # Flat steps on the ground separate the children of a further node, which a stem tells apart.
        return Tree(np.append([1, ground_flats + 1], degrees) if ground_flats else degrees)

    def __len__(self) -> int:
        return len(self._steps)

    def __iter__(self) -> Iterator[int]:
        return iter(self._steps.data)

    def __str__(self) -> str:
        return self._steps.tobytes().translate(bytes.maketrans(_BYTES, _LETTERS)).decode()

    def _as_array(self) -> Steps:
        return self.steps

    def _is_small(self) -> bool:
        return len(self) <= walks.MOST_DOTS

    def _scene(self) -> Scene:
        return walks.walk(self._steps, self._flat_width)

    def _contents(self) -> tuple[Steps, int]:
        return self._steps, 1 if self._flat_width == 1 or self._steps.all() else 2

    def __reduce__(self) -> tuple[Any, ...]:
        return Path, (self._steps, self._flat_width)

    def __repr__(self) -> str:
        if len(self) <= _STEPS_IN_REPR:
            return f"Path({str(self)!r}{', flat_width=2' * (self._flat_width == 2)})"
        return f"<Path steps={len(self)} height={self._height}{' flat_width=2' * (self._flat_width == 2)}>"


def from_steps(steps: Steps, height: int, flat_width: int) -> Path:
    """Take over a contiguous array that is known to be a path to this height."""
    path = Path.__new__(Path)
    path._steps, path._height, path._flat_width = read_only(steps), height, flat_width
    return path
