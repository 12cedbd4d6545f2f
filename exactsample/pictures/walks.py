"""A lattice path."""

import numpy as np

from exactsample.pictures.scene import INK, LIGHT, MIDDLE, Faces, Frame, Lines, Points, Scene, dots

MOST_DOTS = 100  # steps

_SLICES = 2000  # of a long path, of which each is drawn by its lowest and its highest point


def walk(steps: Points, flat_width: int) -> Scene:
    stride, corners = len(steps) // _SLICES + 1, [np.zeros((1, 2), np.int64)]
    for start in range(0, len(steps), stride):
        some = steps[start : start + stride]
        moves = np.stack([np.where(some, 1, flat_width), some], axis=-1)
        points = corners[-1][-1] + np.cumsum(moves, axis=0)
        corners.append(points[sorted({points[:, 1].argmin(), points[:, 1].argmax(), len(some) - 1})])
    line = np.concatenate(corners)
    ground = np.array([[line[-1, 0], 0], [0, 0]])
    if len(steps) <= MOST_DOTS:
        return Scene([Faces(dots(line), INK)], [Lines(ground[None], MIDDLE), Lines(line[None])])
    below = Faces(np.concatenate([line, ground])[None], LIGHT, is_outlined=False)
    frame = Frame(f"a path of {len(steps)} steps", "width", "height")
    return Scene([below], [Lines(line[None])], frame=frame)
