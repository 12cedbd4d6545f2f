"""Draws a scene: by Matplotlib, or as SVG for a notebook, which needs no extra."""

import html
import re
from abc import ABC, abstractmethod
from typing import Any

from exactsample.errors import ArgumentTypeError
from exactsample.pictures.scene import INK, PAPER, Points, Scene
from exactsample.runtime.extras import import_extra
from exactsample.text import brief

_UNIT_PIXELS, _MOST_PIXELS, _MARGIN = 20, 640, 0.8


class Drawable(ABC):
    """A sample that has a picture."""

    __slots__ = ()

    @abstractmethod
    def _scene(self) -> Scene: ...

    @abstractmethod
    def _is_small(self) -> bool:
        """Whether the scene is a diagram with few enough shapes for a notebook."""

    def plot(self, ax: Any = None) -> Any:
        """Draw on these Matplotlib axes, or on those of a new figure, and return the axes."""
        matplotlib = import_extra("matplotlib.pyplot" if ax is None else "matplotlib.axes", "plot", "plot()")
        if ax is not None and not isinstance(ax, matplotlib.axes.Axes):
            raise ArgumentTypeError(f"ax must be Matplotlib axes or None, not {brief(ax)}")
        scene = self._scene()
        ax = matplotlib.pyplot.subplots()[1] if ax is None else ax
        _draw_on(ax, scene, matplotlib.collections)
        return ax

    def _repr_svg_(self) -> str | None:
        return _svg(self._scene()) if self._is_small() else None


def _draw_on(ax: Any, scene: Scene, collections: Any) -> None:
    low, high = scene.bounds()
    box = ax.get_position().size * ax.figure.bbox.size * 72 / ax.figure.dpi
    unit = min(box / (high - low + 2 * _MARGIN))  # of a diagram, in points
    stroke = min(0.8, unit / 14)
    for corners, colour, is_outlined in scene.faces:
        edges = {"edgecolors": INK if is_outlined else colour, "linewidths": stroke if is_outlined else 0.1}
        ax.add_collection(collections.PolyCollection(corners, facecolors=colour, **edges))
    for points, colour, name, is_dashed in scene.lines:
        if len(points) == 1:
            ax.plot(*points[0].T, "--" if is_dashed else "-", color=colour, linewidth=1.2, label=name)
        else:
            ax.add_collection(collections.LineCollection(points, colors=colour, linewidths=0.3 + stroke))
    for x, y, text, colour in scene.labels:
        paper = {"facecolor": PAPER, "edgecolor": "none", "pad": 0.5}
        style = {"color": colour, "size": min(11, max(1, 0.7 * unit)), "ha": "center", "va": "center"}
        ax.text(x, y, _printable(text), bbox=paper, parse_math=False, usetex=False, **style)
    if scene.frame is None:
        ax.set(xlim=(low[0] - _MARGIN, high[0] + _MARGIN), ylim=(low[1] - _MARGIN, high[1] + _MARGIN))
        ax.set_aspect("equal")
        ax.set_axis_off()
        return
    title, x_name, y_name, reach = scene.frame
    ax.set(title=title, xlabel=x_name, ylabel=y_name, aspect="equal" if reach else "auto")
    ax.set(xlim=(0, reach or high[0] or 1), ylim=(0, reach or 1.05 * high[1] or 1))
    if any(line.name for line in scene.lines):
        ax.legend(loc="upper right", frameon=False)


def _svg(scene: Scene) -> str:
    low, high = scene.bounds()
    unit = min(_UNIT_PIXELS, _MOST_PIXELS / (max(high - low) + 2 * _MARGIN))
    width, height = (high - low + 2 * _MARGIN) * unit

    def place(x: float, y: float) -> str:
        return f"{(x - low[0] + _MARGIN) * unit:.1f} {(high[1] + _MARGIN - y) * unit:.1f}"

    def outline(shapes: Points, end: str) -> str:
        return "".join(f"M{'L'.join(place(*point) for point in shape)}{end}" for shape in shapes)

    stroke = f'stroke-width="{min(1.0, unit / 12):.2f}" stroke-linejoin="round"'
    body = [f'<rect width="100%" height="100%" fill="{PAPER}"/>']
    body += [
        f'<path d="{outline(each[0], "Z")}" fill="{each.colour}" stroke="{INK}" {stroke}/>'
        for each in scene.faces
    ]
    body += [f'<path d="{outline(each[0], "")}" fill="none" stroke="{each.colour}"/>' for each in scene.lines]
    halo = f'stroke="{PAPER}" stroke-width="{unit / 3:.1f}" paint-order="stroke"'
    body += [
        f'<text transform="translate({place(x, y)})" dy=".35em" fill="{colour}" {halo}>'
        f"{html.escape(_printable(text))}</text>"
        for x, y, text, colour in scene.labels
    ]
    size = f'width="{width:.0f}" height="{height:.0f}" viewBox="0 0 {width:.0f} {height:.0f}"'
    font = f'font-family="sans-serif" font-size="{0.7 * unit:.1f}" text-anchor="middle"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font}>{"".join(body)}</svg>'


def _printable(text: str) -> str:
    return re.sub(r"(?s).", lambda found: found[0] if found[0].isprintable() else ascii(found[0])[1:-1], text)
