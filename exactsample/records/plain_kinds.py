"""The kinds of sample that are plain numbers or arrays, and belong to no one family."""

import re
from collections.abc import Iterator
from functools import partial
from math import prod
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactsample.records.csv_rows import table
from exactsample.records.pieces import joined
from exactsample.records.rebuilding import Array, Fields, by_index, integers, only, require
from exactsample.records.sample_kind import FEW_PARTS, SampleKind
from exactsample.text import digits
from exactsample.values import narrowed, python_ints


def _array_fields(array: NDArray[Any]) -> dict[str, object]:
    is_bool = array.dtype == bool
    values = array.reshape(-1).view(np.int8) if is_bool else array.reshape(-1)
    return {"type": "bool" if is_bool else "int", "shape": array.shape, "values": values}


def _array_rows(array: NDArray[Any], prefix: str) -> Iterator[str]:
    kind, _, values = _array_fields(array).values()
    return table(f"{prefix}{kind},[{' '.join(map(str, array.shape))}],", np.asarray(values))


def _array(kind: str, shape: Array, values: Array) -> Any:
    require(len(shape) <= 64 and abs(shape).max(initial=0) < 2**63, "the shape is beyond NumPy's limits")
    lengths = shape.tolist()
    require(min(lengths, default=0) >= 0 and prod(lengths) == len(values), "the values do not fill the shape")
    require(prod(filter(None, lengths)) < 2**59, "the shape is beyond NumPy's limits")
    fits = kind == "int" or (kind == "bool" and ((values == 0) | (values == 1)).all())
    require(fits, "the type does not fit")
    array = (values.astype(bool) if kind == "bool" else values).reshape(lengths)
    return array if array.ndim else array.item()


def _array_of_fields(fields: Fields) -> Any:
    if "shape" in fields:
        return _array(fields.text("type"), fields.integers("shape"), fields.integers("values"))
    values = np.asarray(fields["values"])
    flat, is_bool = values.reshape(-1), values.dtype == bool
    numbers = flat if is_bool else integers(flat, "values")
    return _array("bool" if is_bool else "int", np.array(values.shape, np.int64), numbers)


def _array_of_columns(kinds: Array, shapes: Array, values: Array) -> Any:
    require(len(set(kinds)) == len(set(shapes)) == 1, "every row must have the same type and shape")
    shape = narrowed([int(length) for length in re.findall("[0-9]{1,30}", shapes[0])])
    return _array(kinds[0].lower(), shape, values)


def _map(images: Array) -> Array:
    require(images.min(initial=0) >= -1 and images.max(initial=-1) < len(images), "an image is no point")
    require(np.bincount(images[images >= 0]).max(initial=1) == 1, "two points have the same image")
    return images


NUMBER = SampleKind(
    "number",
    Integral,
    text=lambda number: [digits(int(number))],
    fields=lambda number: {"value": digits(int(number))},
    from_fields=lambda fields: fields.integer("value"),
    columns="value",
    rows=lambda number, prefix: [f"{prefix}{digits(int(number))}\n"],
    from_columns=only,
    holds=lambda number: not isinstance(number, bool),
    least_bytes=8,
    arrays=lambda number: {"value": int(number)},
)
SEQUENCE = SampleKind(
    "sequence",
    np.ndarray,
    text=lambda values: joined(" ", python_ints(values) if isinstance(values, np.ndarray) else values),
    fields=lambda values: {"values": values},
    from_fields=lambda fields: fields.integers("values"),
    columns="index,value",
    rows=lambda values, prefix: table(prefix, np.arange(len(values)), values),
    from_columns=partial(by_index, "index"),
    holds=lambda values: values.ndim == 1 and values.dtype != bool,
    least_bytes=120,
    summary=lambda values: (
        {"length": len(values), "least": values.min(), "greatest": values.max()}
        if len(values) > FEW_PARTS
        else {}
    ),
)
ARRAY = SampleKind(
    "array",
    (np.ndarray, bool, np.bool_),
    text=lambda array: joined(" ", python_ints(array.reshape(-1))),
    fields=lambda array: _array_fields(np.asarray(array)),
    from_fields=_array_of_fields,
    columns="type,shape,value",
    rows=lambda array, prefix: _array_rows(np.asarray(array), prefix),
    from_columns=_array_of_columns,
    text_columns=("type", "shape"),
    holds=lambda array: not SEQUENCE.holds(np.asarray(array)),
    least_bytes=8,
    arrays=lambda array: {"values": array},
)
MAP = SampleKind(
    "map",
    np.ndarray,
    text=lambda images: joined(" ", np.asarray(images, np.int64).data),
    fields=lambda images: {"images": images},
    from_fields=lambda fields: _map(fields.integers("images")),
    columns="point,image",
    rows=lambda images, prefix: table(prefix, np.arange(len(images)), images),
    from_columns=lambda points, images: _map(by_index("point", points, images)),
    holds=lambda _: False,  # only the command can tell it from a sequence
    least_bytes=120,
    summary=lambda images: {"n": len(images), "defined": int(np.count_nonzero(images >= 0))},
)
