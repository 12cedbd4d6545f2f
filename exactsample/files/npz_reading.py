"""Reads NumPy archives, as `npz_writing` lays them out. They may have been compressed since."""

import lzma
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from math import prod
from pathlib import Path
from tokenize import TokenError
from typing import IO, Any

import gmpy2
import numpy as np
from numpy.lib import format as npy

from exactsample.families import kind_named
from exactsample.records.plain_kinds import ARRAY
from exactsample.records.rebuilding import Array, DamagedError, Fields, require
from exactsample.records.room import INT_BYTES, require_room
from exactsample.records.sample_kind import SampleKind
from exactsample.values import narrowed

_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, ValueError, RuntimeError, TokenError)
_WAY_OUT = "read its arrays with NumPy"


def read_npz(file: Path | IO[bytes]) -> Any:
    try:
        with zipfile.ZipFile(file) as archive:
            require_room(2 * sum(member.file_size for member in archive.infolist()), _WAY_OUT)
            require_room(sum(_room_for(archive, info) for info in archive.infolist()), _WAY_OUT)
            arrays = dict(_members(archive))
    except DamagedError:
        raise
    except _FAULTS as error:
        raise DamagedError(f"it is not a whole NumPy archive ({error})") from None
    kind = kind_named((fields := Fields(arrays)).kind())
    if "samples" not in fields:
        return _sample(kind, arrays)
    _require_few_empty_rows(arrays)
    names = [name.removesuffix("_shapes") for name in arrays if name.endswith("_shapes")]
    columns = [_split(fields, name) for name in names]
    count = fields.integer("samples")
    require(count == 0 or columns, "the shapes of its samples are missing")
    require_room(kind.least_bytes * count)
    return [_sample(kind, dict(zip(names, each, strict=True))) for each in zip(*columns, strict=True)]


def _sample(kind: SampleKind, arrays: Mapping[str, Array]) -> Any:
    if kind is not ARRAY or "shape" in arrays:  # otherwise any shape is a sample, and no row is listed
        _require_few_empty_rows(arrays)
    return kind.from_fields(Fields(arrays))


def _require_few_empty_rows(arrays: Mapping[str, Array]) -> None:
    """No more than another field has entries: they take no room in a file, and much when listed."""
    for name, array in arrays.items():
        if not array.size and prod(filter(None, array.shape)) > max(1, *map(np.size, arrays.values())):
            raise DamagedError(f"{name} has the shape {array.shape}, and no entry")


def _room_for(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> int:
    """The memory that a member takes on its way into a sample, from its header, which is checked."""
    with archive.open(info) as member:
        is_first_version = npy.read_magic(member) == (1, 0)
        read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
        shape, _, dtype = read_header(member)
    require(not dtype.hasobject, f"{info.filename} holds a pickle, which is never loaded")
    is_whole = dtype.kind in "biuSU" and 0 <= prod(shape) * max(dtype.itemsize, 1) <= info.file_size
    require(is_whole, f"{info.filename} is cut short, or holds {dtype} and not integers or text")
    # A text or a long number becomes an object. A short number may be widened, unless it is a step.
    stays = dtype.kind == "b" or info.filename == "steps.npy"
    each = INT_BYTES if dtype.kind in "SU" else 0 if stays else max(0, 8 - dtype.itemsize)
    return int(3 * info.file_size + each * prod(shape))


def _members(archive: zipfile.ZipFile) -> Iterator[tuple[str, Array]]:
    for info in archive.infolist():
        with archive.open(info) as member:
            array = npy.read_array(member, allow_pickle=False)
            require(not member.read(1), f"{info.filename} is longer than its array")
        if array.dtype.kind == "S":
            array = narrowed([int(gmpy2.mpz(text.decode(), 10)) for text in array.flat]).reshape(array.shape)
        yield info.filename.removesuffix(".npy"), array


def _split(fields: Fields, name: str) -> Iterator[Array]:
    """A field of each sample in turn."""
    shapes, flat = np.asarray(fields.rows(f"{name}_shapes")), np.asarray(fields[name])
    misfit = f"{name}_shapes does not fit {name}"
    require(len(shapes) == fields.integer("samples"), misfit)
    require(flat.ndim == 1 and shapes.min(initial=0) >= 0, misfit)
    too_large = f"{name}_shapes has a shape beyond NumPy's limits"
    require(shapes.size <= 64 * len(shapes), too_large)

    def pieces() -> Iterator[Array]:
        stop = 0
        for shape in map(np.ndarray.tolist, shapes):
            start, stop = stop, stop + prod(shape)
            require(stop <= len(flat), misfit)
            try:
                yield flat[start:stop].reshape(shape)
            except ValueError:
                raise DamagedError(too_large) from None
        require(stop == len(flat), misfit)

    return pieces()
