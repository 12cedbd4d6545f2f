"""The Young diagram of a partition."""

from math import isqrt, log, pi, sqrt

import numpy as np

from exactsample.pictures.scene import ACCENT, LIGHT, Faces, Frame, Lines, Points, Scene, polygons
from exactsample.text import brief, digits

MOST_CELLS = 1000

_CORNERS = 2000  # about so many of a long boundary are drawn
_SQUARE = ((0, 0), (1, 0), (1, -1), (0, -1))


def cells(parts: Points) -> Scene:
    """A row of cells for each part, from the largest down."""
    rows, columns = np.nonzero(np.arange(parts.max(initial=0)) < parts[:, None])
    return Scene([Faces(polygons(columns, -rows, _SQUARE), LIGHT)])


def boundary(n: int, sizes: Points, counts: Points) -> Scene:
    """The number of parts above each size."""
    at_least = np.cumsum(counts[::-1])[::-1]
    if len(sizes) > _CORNERS:
        near_an_end = np.geomspace(1, len(sizes), _CORNERS // 3).astype(np.int64) - 1
        evenly = np.arange(0, len(sizes), 3 * len(sizes) // _CORNERS)
        kept = np.unique(np.concatenate([near_an_end, evenly, len(sizes) - 1 - near_an_end]))
        return against_limit(n, [0, *sizes[kept].tolist()], [int(at_least[0]), *at_least[kept].tolist()])
    return against_limit(n, [0, *np.repeat(sizes, 2).tolist()[:-1]], np.repeat(at_least, 2).tolist())


def against_limit(n: int, sizes: list[int], above: list[int]) -> Scene:
    """A line through these points, which run from size 0 to the largest part.

    Where both are of the order of sqrt(n), it is drawn with the curve exp(-cx) + exp(-cy) = 1, for
    c = pi/sqrt(6). See Vershik, "Statistical mechanics of combinatorial partitions, and their limit shapes".
    """
    root, title = isqrt(n), f"a partition of {_short(n)}"
    if not all(root // 4 <= side <= root * (4 + n.bit_length()) for side in (sizes[-1], above[0])):
        (x, x_name), (y, y_name) = _in_floats(sizes, "size"), _in_floats(above, "larger parts")
        return _filled(x, y, [], Frame(title, x_name, y_name))
    unit, reach, c = isqrt(n << 64), 4.5, pi / sqrt(6)
    half = np.linspace(log(2) / c, reach, 100)
    arm = np.stack([half, -np.log1p(-np.exp(-c * half)) / c], axis=-1)
    curve = np.concatenate([arm[::-1, ::-1], arm])
    limit = Lines(curve[None], ACCENT, "limit shape, without constraints", is_dashed=True)
    x, y = ([(number << 32) / unit for number in numbers] for numbers in (sizes, above))
    return _filled(x, y, [limit], Frame(title, "size / \u221an", "larger parts / \u221an", reach))


def _filled(x: list[float], y: list[float], others: list[Lines], frame: Frame) -> Scene:
    outline = np.array([[*x, x[-1], 0], [*y, 0, 0]]).T[None]
    sample = Lines(outline[:, :-1], name="this partition" * bool(others))
    return Scene([Faces(outline, LIGHT, is_outlined=False)], [sample, *others], frame=frame)


def _in_floats(numbers: list[int], name: str) -> tuple[list[float], str]:
    shift = max(numbers).bit_length() if max(numbers) > 2**500 else 0
    return [number / (1 << shift) for number in numbers], name + f" / 2^{shift}" * bool(shift)


def _short(number: int) -> str:
    if number > 10**5 and not (text := digits(number))[1:].strip("0") and text[0] == "1":
        return f"10^{len(text) - 1}"
    return f"2^{number.bit_length() - 1}" if number > 10**6 and number.bit_count() == 1 else brief(number)
