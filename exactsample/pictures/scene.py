"""What a picture is made of, whoever draws it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Points = NDArray[Any]  # whose last axis is x and y

INK, ACCENT, PAPER = "#1d3557", "#d1495b", "#ffffff"
LIGHT, MIDDLE, DARK = "#dbe9f6", "#8ab6d6", "#3f72a3"


class Faces(NamedTuple):
    corners: Points  # of each polygon
    colour: str
    is_outlined: bool = True


class Lines(NamedTuple):
    points: Points  # of each line
    colour: str = INK
    name: str = ""  # in a legend
    is_dashed: bool = False


class Label(NamedTuple):
    x: float
    y: float
    text: str
    colour: str


class Frame(NamedTuple):
    """The axes of a chart. A scene without them is a diagram, with the same unit in each direction."""

    title: str
    x_name: str
    y_name: str
    reach: float | None = None  # of both axes, if they have the same unit


@dataclass(frozen=True)
class Scene:
    faces: Sequence[Faces] = ()
    lines: Sequence[Lines] = ()
    labels: Sequence[Label] = ()
    frame: Frame | None = None

    def bounds(self) -> tuple[Points, Points]:
        """The least and the greatest coordinates."""
        shapes = [each.corners for each in self.faces] + [each.points for each in self.lines]
        shapes.append(np.array([label[:2] for label in self.labels]))
        points = np.concatenate([shape.reshape(-1, 2) for shape in shapes])
        return (points.min(axis=0), points.max(axis=0)) if len(points) else (np.zeros(2), np.zeros(2))


def polygons(x: Points, y: Points, corners: Sequence[tuple[float, float]]) -> Points:
    """A copy of one shape at each place."""
    return np.asarray(np.stack([x, y], axis=-1)[:, None] + np.array(corners, float))


def dots(places: Points) -> Points:
    angles = np.arange(12) * np.pi / 6
    corners = list(zip(0.12 * np.cos(angles), 0.12 * np.sin(angles), strict=True))
    return polygons(places[:, 0], places[:, 1], corners)
