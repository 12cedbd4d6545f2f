"""NumPy archives, which hold the fields of a sample as arrays and never a pickle.

An integer array that does not fit int64 is stored as decimal digits, in a byte-string array. In a batch each
field is flattened and joined, and `NAME_shapes` has its shape in each sample.
"""

import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate, pairwise
from math import prod
from pathlib import Path
from tokenize import TokenError
from typing import Any, BinaryIO

import gmpy2
import numpy as np
from numpy.lib import format as npy

from exactsample.distributions.arrays import narrowed
from exactsample.errors import ArgumentValueError, LimitError
from exactsample.files.layouts import PARTITION, STREAM, Layout, header
from exactsample.files.rebuilding import Array, DamagedError, Fields, from_fields, require
from exactsample.partitions.stream import PartitionStream
from exactsample.runtime.files import quoted
from exactsample.runtime.memory import held_together, require_memory
from exactsample.text import digits


def write_npz(file: BinaryIO, layout: Layout, samples: Iterable[Any], size: int | None) -> None:
    with zipfile.ZipFile(file, "w") as archive:
        _write_arrays(archive, header(layout.kind))
        if layout is STREAM and size is None:
            _write_stream(archive, *samples)
            return
        if layout is STREAM:
            layout, samples = PARTITION, (stream.to_partition() for stream in samples)
        arrays = (_arrays_of(layout, sample) for sample in samples)
        if size is None:
            _write_arrays(archive, *arrays)
        else:
            _write_arrays(archive, _joined(held_together(arrays, size, _bytes_until_joined, "an archive")))


def _bytes_until_joined(arrays: Mapping[str, Array]) -> int:
    return 200 + sum(300 + 2 * array.nbytes for array in arrays.values())


def _arrays_of(layout: Layout, sample: Any) -> dict[str, Array]:
    fields = (layout.arrays or layout.fields)(sample)
    return {name: np.asarray(value, object if type(value) is int else None) for name, value in fields.items()}


def _joined(of_each: list[dict[str, Array]]) -> dict[str, object]:
    arrays: dict[str, object] = {"samples": len(of_each)}
    for name in of_each[0] if of_each else ():
        pieces = [each[name] for each in of_each]
        if len({(piece.ndim, piece.dtype == bool) for piece in pieces}) > 1:
            raise ArgumentValueError("arrays in one archive must have the same type and number of axes")
        arrays[name] = np.concatenate([piece.reshape(-1) for piece in pieces])
        arrays[f"{name}_shapes"] = np.array([piece.shape for piece in pieces], np.int64)
    return arrays


def _write_arrays(archive: zipfile.ZipFile, arrays: Mapping[str, object]) -> None:
    for name, value in arrays.items():
        with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
            npy.write_array(member, _without_objects(np.asarray(value)), allow_pickle=False)


def _without_objects(array: Array) -> Array:
    if array.dtype != object:
        return array
    if array.size and isinstance(array.flat[0], str):
        if any(text.endswith("\0") for text in array.flat):
            raise ArgumentValueError("an archive cannot hold a terminal that ends with NUL; use JSON")
        return array.astype(str)
    if (numbers := narrowed(array)).dtype != object:
        return numbers
    return np.array([digits(number) for number in array.flat], bytes).reshape(array.shape)


def _write_stream(archive: zipfile.ZipFile, stream: PartitionStream) -> None:
    """A pass for the length, and one for each array."""
    _write_arrays(archive, {"n": np.array(stream.n, object)})
    description = {"descr": "<i8", "fortran_order": False, "shape": (stream.summary().num_sizes,)}
    for place, name in enumerate(("sizes", "multiplicities")):
        with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
            npy.write_array_header_1_0(member, description)
            for piece in stream:
                if piece[place].dtype == object:
                    raise LimitError(f"one of the {name} of this stream passes 2^63; use another format")
                member.write(piece[place].data)


def read_npz(path: Path) -> Any:
    try:
        with zipfile.ZipFile(path) as archive:
            needed = 3 * sum(member.file_size for member in archive.infolist())
            require_memory(needed, f"loading {quoted(path)}", "read its arrays with NumPy")
            arrays = dict(_members(archive))
    except DamagedError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, TokenError) as error:
        raise DamagedError(f"it is not a whole NumPy archive ({error})") from None
    kind = (fields := Fields(arrays)).kind()
    if "samples" not in fields:
        return _sample(kind, arrays)
    _require_few_empty_rows(arrays)
    names = [name.removesuffix("_shapes") for name in arrays if name.endswith("_shapes")]
    columns = {name: _split(fields, name) for name in names}
    count = fields.integer("samples")
    require(count == 0 or columns, "the shapes of its samples are missing")
    return [_sample(kind, {name: columns[name][k] for name in names}) for k in range(count)]


def _sample(kind: str, arrays: Mapping[str, Array]) -> Any:
    if kind != "array" or "shape" in arrays:  # otherwise any shape is a sample, and no row is listed
        _require_few_empty_rows(arrays)
    return from_fields(kind, Fields(arrays))


def _require_few_empty_rows(arrays: Mapping[str, Array]) -> None:
    """No more than another field has entries: they take no room in a file, and much when listed."""
    most = max(1, *(array.size for array in arrays.values()))
    for name, array in arrays.items():
        require(prod(filter(None, array.shape)) <= most, f"{name} has the shape {array.shape}, and no entry")


def _members(archive: zipfile.ZipFile) -> Iterator[tuple[str, Array]]:
    for info in archive.infolist():
        with archive.open(info) as member:
            is_first_version = npy.read_magic(member) == (1, 0)
            shape, _, dtype = (npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0)(
                member
            )
            require(not dtype.hasobject, f"{info.filename} holds a pickle, which is never loaded")
            is_whole = dtype.kind in "biuSU" and prod(shape) * max(dtype.itemsize, 1) <= info.file_size
            require(is_whole, f"{info.filename} is cut short, or holds {dtype} and not integers or text")
            member.seek(0)
            array = npy.read_array(member, allow_pickle=False)
            require(not member.read(1), f"{info.filename} is longer than its array")
        if array.dtype.kind == "S":
            numbers = [int(gmpy2.mpz(text.decode(), 10)) for text in array.flat]
            array = np.array(numbers, object).reshape(shape)
        yield info.filename.removesuffix(".npy"), array


def _split(fields: Fields, name: str) -> list[Array]:
    shapes, flat = np.asarray(fields.rows(f"{name}_shapes")).tolist(), np.asarray(fields[name])
    ends = [0, *accumulate(map(prod, shapes))]
    is_right = len(shapes) == fields.integer("samples") and flat.shape == (ends[-1],)
    require(
        is_right and min(map(min, filter(None, shapes)), default=0) >= 0, f"{name}_shapes does not fit {name}"
    )
    places = zip(pairwise(ends), shapes, strict=True)
    try:
        return [flat[slice(*place)].reshape(shape) for place, shape in places]
    except ValueError:
        raise DamagedError(f"{name}_shapes has a shape beyond NumPy's limits") from None
