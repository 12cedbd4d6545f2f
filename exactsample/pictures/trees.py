"""An ordered tree, with its root at the top."""

from collections.abc import Sequence

import numpy as np

from exactsample.errors import LimitError
from exactsample.pictures.scene import ACCENT, INK, MIDDLE, Faces, Label, Lines, Points, Scene, dots

SMALL_NODES, MOST_NODES, MOST_LABELS = 120, 10**5, 1000

_LETTER_WIDTH, _MOST_LETTERS = 0.45, 16


def tree(parents: Points) -> Scene:
    places = _places(parents, np.ones(len(parents)), MOST_NODES)
    nodes = [Faces(dots(places), INK)] if len(parents) <= MOST_LABELS else []
    return Scene(nodes, [Lines(np.stack([places[parents[1:]], places[1:]], axis=1))])


def labelled_tree(parents: Points, labels: Sequence[str], is_terminal: Sequence[int]) -> Scene:
    texts = [label if len(label) <= _MOST_LETTERS else label[: _MOST_LETTERS - 3] + "..." for label in labels]
    places = _places(parents, 0.8 + _LETTER_WIDTH * np.array(list(map(len, texts))), MOST_LABELS)
    colours = (ACCENT if flag else INK for flag in is_terminal)
    named = [Label(x, y, *rest) for (x, y), *rest in zip(places, texts, colours, strict=True)]
    return Scene((), [Lines(np.stack([places[parents[1:]], places[1:]], axis=1), MIDDLE)], named)


def _places(parents: Points, widths: Points, most: int) -> Points:
    """Each subtree has room of its own, and the levels are apart enough to be seen."""
    if len(parents) > most:
        raise LimitError(f"this tree has {len(parents)} nodes, and the limit for a picture is {most}")
    above, count = parents.tolist(), len(parents)
    room, children, free, places = widths.tolist(), [0.0] * count, [0.0] * count, [(0.0, 0)] * count
    for node in range(count - 1, 0, -1):
        children[above[node]] += room[node]
        room[above[node]] = max(room[above[node]], children[above[node]])
    free[0] = -children[0] / 2
    for node, parent in enumerate(above[1:], 1):
        places[node] = free[parent] + room[node] / 2, places[parent][1] - 1
        free[parent] += room[node]
        free[node] = places[node][0] - children[node] / 2
    x, y = np.array(places).T.copy()
    spans: dict[int, list[float]] = {}
    for node in range(count - 1, -1, -1):  # each moves over its children, as far as its room allows
        if below := spans.pop(node, None):
            slack = (room[node] - widths[node]) / 2
            x[node] += min(max((below[0] + below[-1]) / 2 - x[node], -slack), slack)
        spans.setdefault(above[node], []).append(x[node])
    return np.stack([x, y * max(1.5, room[0] / 2 / max(1, -y.min()))], axis=-1)
