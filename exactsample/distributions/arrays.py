"""The arrays in which numbers are returned."""

from collections.abc import Callable
from math import prod
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from exactsample import arguments
from exactsample.errors import LimitError
from exactsample.runtime.memory import require_memory
from exactsample.text import brief
from exactsample.values import narrowed

Size = int | tuple[int, ...]


def empty(size: Size, dtype: DTypeLike, bytes_each: int) -> NDArray[Any]:
    shape = arguments.shape(size)
    require_memory(prod(shape) * bytes_each, f"an array of {brief(prod(shape))} draws", "lower size")
    try:
        return np.empty(shape, dtype)
    except ValueError as error:  # too many axes, or a huge axis beside an empty one
        raise LimitError(f"size is beyond NumPy's limits: {error}") from None


def empty_for_long(size: Size, bits: int) -> NDArray[Any]:
    """An array for Python ints of about so many bits."""
    return empty(size, object, 48 + bits // 7)


def one_by_one(draw: Callable[[], int], size: Size, bits: int) -> NDArray[Any]:
    """An array of draws that have about so many bits each, `narrowed`."""
    out = empty_for_long(size, bits)
    for k in range(out.size):
        out.flat[k] = draw()
    return narrowed(out)
