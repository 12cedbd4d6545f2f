"""A plane partition as cubes that are stacked in a corner."""

from math import sqrt

import numpy as np

from exactsample.pictures.scene import DARK, LIGHT, MIDDLE, Faces, Points, Scene, polygons

MOST_STACKS = 10**6

_MOST_OUTLINED = 30_000  # faces of single cubes
_ACROSS = sqrt(3) / 2


def stacks(heights: Points) -> Scene:
    """Seen along the diagonal, no face hides another, so they may be drawn in any order."""
    padded = np.pad(heights, ((0, 1), (0, 1))).astype(float)
    rows, columns = np.nonzero(heights)
    top = padded[rows, columns]
    x, y = (columns - rows) * _ACROSS, -(rows + columns) / 2  # of the far corner of each base
    is_outlined = len(top) + padded[0].sum() + padded[:, 0].sum() <= _MOST_OUTLINED
    lid = ((0, 0), (_ACROSS, -0.5), (0, -1), (-_ACROSS, -0.5))
    faces = [Faces(polygons(x, y + top, lid), LIGHT, is_outlined)]
    sides = (-1, padded[rows + 1, columns], MIDDLE), (1, padded[rows, columns + 1], DARK)
    for side, bottom, colour in sides:
        seen = np.flatnonzero(top > bottom)
        start, length = bottom[seen], (top - bottom)[seen]
        if is_outlined:  # a wall for each cube
            cubes = length.astype(np.int64)
            start = np.repeat(start - np.cumsum(cubes) + cubes, cubes) + np.arange(cubes.sum())
            seen, length = np.repeat(seen, cubes), np.ones(len(start))
        walls = polygons(x[seen], y[seen] + start, [(0, -1), *[(side * _ACROSS, -0.5)] * 2, (0, -1)])
        walls[:, 2:, 1] += length[:, None]
        faces.append(Faces(walls, colour, is_outlined))
    return Scene(faces)
