"""Writes NumPy archives, which hold the fields of a sample as arrays and never a pickle.

An integer array that does not fit int64 is stored as decimal digits, in a byte-string array. In a batch each
field is flattened and joined, and `NAME_shapes` has its shape in each sample.
"""

import zipfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any, BinaryIO

import numpy as np
from numpy.lib import format as npy

from exactsample.errors import ArgumentValueError
from exactsample.records.pieces import Pieces
from exactsample.records.rebuilding import Array, header
from exactsample.records.room import ARRAY_BYTES
from exactsample.records.sample_kind import SampleKind
from exactsample.text import digits
from exactsample.values import narrowed

_HELD_BYTES = 2**23  # of a batch, before they are set aside


def write_npz(
    file: BinaryIO, kind: SampleKind, samples: Iterable[Any], size: int | None, scratch: Path | None
) -> None:
    """A batch waits in temporary files in the folder `scratch`, until its lengths and types are known."""
    with zipfile.ZipFile(file, "w") as archive:
        _write_arrays(archive, header(kind.name))
        if size is None:
            (sample,) = samples
            arrays = kind.arrays_alone(sample) if kind.arrays_alone else _arrays_of(kind, sample)
            _write_arrays(archive, arrays)
        else:
            _write_arrays(archive, {"samples": size})
            _write_batch(archive, (_arrays_of(kind, sample) for sample in samples), scratch)


def require_storable(texts: Iterable[str]) -> None:
    """NumPy drops a NUL from the end of a text."""
    if any(text.endswith("\0") for text in texts):
        raise ArgumentValueError("an archive cannot hold a terminal that ends with NUL; use JSON")


def _arrays_of(kind: SampleKind, sample: Any) -> dict[str, Array]:
    fields = (kind.arrays or kind.fields)(sample)
    return {name: np.asarray(value, object if type(value) is int else None) for name, value in fields.items()}


def _write_batch(archive: zipfile.ZipFile, of_each: Iterable[dict[str, Array]], scratch: Path | None) -> None:
    fields: dict[str, _Spool] = {}
    with ExitStack() as files:
        for some in _joined(of_each):
            for name, array in some.items():
                if name not in fields:
                    fields[name] = _Spool(files.enter_context(TemporaryFile(dir=scratch)))
                fields[name].add(_without_objects(array))
        for name, spool in fields.items():
            _write_pieces(archive, name, spool, spool.dtype(), spool.shape)


def _joined(of_each: Iterable[dict[str, Array]]) -> Iterator[dict[str, Array]]:
    """The fields of a few samples at a time, with their shapes."""
    waiting: list[dict[str, Array]] = []
    held, forms = 0, set()
    for arrays in of_each:
        forms.add(tuple((array.ndim, array.dtype == bool) for array in arrays.values()))
        if len(forms) > 1:
            raise ArgumentValueError("arrays in one archive must have the same type and number of axes")
        waiting.append(arrays)
        if (held := held + sum(2 * ARRAY_BYTES + array.nbytes for array in arrays.values())) > _HELD_BYTES:
            yield _end_to_end(waiting)
            waiting, held = [], 0
    if waiting:
        yield _end_to_end(waiting)


def _end_to_end(of_each: list[dict[str, Array]]) -> dict[str, Array]:
    arrays = {}
    for name in of_each[0]:
        arrays[name] = np.concatenate([each[name].reshape(-1) for each in of_each])
        arrays[f"{name}_shapes"] = np.array([each[name].shape for each in of_each], np.int64)
    return arrays


class _Spool:
    """The pieces of one array, in a temporary file."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._count = file, 0
        self._types: set[np.dtype[Any]] = set()
        self._width = 1  # of its int64 numbers, in case another piece is digits
        self.shape: tuple[int, ...] = (0,)

    def add(self, piece: Array) -> None:
        self.shape = (self.shape[0] + len(piece), *piece.shape[1:])
        self._types.add(piece.dtype)
        if piece.size and piece.dtype.kind == "i":
            self._width = max(self._width, len(str(piece.min())), len(str(piece.max())))
        npy.write_array(self._file, piece, allow_pickle=False)
        self._count += 1

    def dtype(self) -> np.dtype[Any]:
        """The narrowest that holds every piece."""
        texts = [each for each in self._types if each.kind in "SU"]
        return np.result_type(*texts, f"S{self._width}") if texts else np.result_type(*self._types)

    def __iter__(self) -> Iterator[Array]:
        self._file.seek(0)
        return (npy.read_array(self._file, allow_pickle=False) for _ in range(self._count))


def _write_pieces(
    archive: zipfile.ZipFile, name: str, pieces: Iterable[Array], dtype: np.dtype[Any], shape: tuple[int, ...]
) -> None:
    with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
        npy.write_array_header_1_0(member, {"descr": dtype.str, "fortran_order": False, "shape": shape})
        for piece in pieces:
            member.write(np.ascontiguousarray(piece, dtype).reshape(-1).view(np.uint8).data)


def _write_arrays(archive: zipfile.ZipFile, arrays: Mapping[str, object]) -> None:
    for name, value in arrays.items():
        if isinstance(value, Pieces):
            dtype = np.dtype(np.int64 if value.bound < 2**63 else f"S{len(digits(value.bound))}")
            _write_pieces(archive, name, map(_without_objects, value.arrays), dtype, (value.length,))
            continue
        with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
            npy.write_array(member, _without_objects(np.asarray(value)), allow_pickle=False)


def _without_objects(array: Array) -> Array:
    if array.dtype != object:
        return array
    if array.size and isinstance(array.flat[0], str):
        require_storable(array.flat)
        return array.astype(str)
    if (numbers := narrowed(array)).dtype != object:
        return numbers
    return np.array([digits(number) for number in array.flat], bytes).reshape(array.shape)
