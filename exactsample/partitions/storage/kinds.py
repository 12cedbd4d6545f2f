"""Partitions and streams in files."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from math import isqrt
from pathlib import Path
from typing import Any

import numpy as np

from exactsample.partitions.partition import Partition
from exactsample.partitions.storage import columns, folders, parquet_reading, parquet_writing
from exactsample.partitions.stream import PartitionStream
from exactsample.records.csv_rows import table
from exactsample.records.pieces import Pieces, joined
from exactsample.records.sample_kind import FEW_PARTS, Parquet, SampleKind
from exactsample.runtime import whole
from exactsample.runtime.reading import quoted

FOLDER_FROM = 2**52  # a stream of this n has 50 million rows

# Low estimates for a stream, in hundredths of a byte for each unit of sqrt(n).
_DISK_PER_ROOT = {"parquet": 50, "csv": 700, "json": 900, "npz": 1200}


def require_disk_for(n: int, file: str, chosen_format: str) -> None:
    """For a streamed partition of n. What an earlier run left counts as written."""
    written = sum(part.stat().st_size for part in whole.unfinished(Path(file)).glob("part-*"))
    needed = _DISK_PER_ROOT.get(chosen_format, 0) * isqrt(n) // 100 - written
    way_out = "write it elsewhere, or keep only a certificate, from which the seed makes it again"
    whole.require_disk(Path(file), needed, quoted(file), way_out)


def _require_parquet(path: Path) -> None:
    parquet_reading.arrow()
    folders.require_replaceable(path)


def _write_parquet(file: str, samples: Iterable[Any], size: int | None, seed: int | None = None) -> None:
    if size is None:
        (sample,) = samples = list(samples)
        if isinstance(sample, PartitionStream) and (sample.n >= FOLDER_FROM or file.endswith("/")):
            folders.write_parts(Path(file), sample, seed)
            return
    whole.require_no_folder(file)
    with whole.replacing(Path(file)) as opened:
        parquet_writing.write_parquet(opened, samples, size)


def _read_parquet(path: Path) -> Any:
    return folders.read_parts(path) if path.is_dir() else parquet_reading.read_parquet(path)


def _summary(sample: Partition) -> dict[str, int]:
    if sample.num_parts <= FEW_PARTS:
        return {}
    sizes = {"num_sizes": len(sample.sizes), "largest": sample.largest}
    return {"n": sample.n, "num_parts": sample.num_parts, **sizes}


def _stream_rows(stream: PartitionStream, prefix: str) -> Iterator[str]:
    pieces = stream if stream.n else [stream.between(0, 0)]
    return chain.from_iterable(table(prefix, *piece, blank="1,0") for piece in pieces)


def _stream_arrays(stream: PartitionStream) -> dict[str, object]:
    """A pass for the length, and one for each array."""
    _, parts, length, largest = stream.summary()
    return {
        "n": np.array(stream.n, object),
        "sizes": Pieces((sizes for sizes, _ in stream), length, largest),
        "multiplicities": Pieces((counts for _, counts in stream), length, parts),
    }


PARTITION = SampleKind(
    "partition",
    Partition,
    text=lambda sample: joined(" ", sample),
    fields=lambda sample: {"n": sample.n, "sizes": sample.sizes, "multiplicities": sample.multiplicities},
    from_fields=lambda fields: columns.partition(
        fields.integers("sizes"), fields.integers("multiplicities"), fields.integer("n")
    ),
    columns="size,multiplicity",
    rows=lambda sample, prefix: table(prefix, sample.sizes, sample.multiplicities, blank="1,0"),
    from_columns=columns.partition,
    summary=_summary,
    parquet=Parquet(_require_parquet, _write_parquet, _read_parquet),
    order=lambda sample: [-part for part in (*sample.to_list(), 0)],
)


def stream_kind(seed: int | None = None) -> SampleKind:
    """A stream is read back as a partition. A folder notes `seed`, so that its command can be resumed."""
    return replace(
        PARTITION,
        result=PartitionStream,
        text=lambda stream: PARTITION.text(stream.to_partition()),
        fields=lambda stream: {
            "n": stream.n,
            "sizes": (sizes for sizes, _ in stream),
            "multiplicities": (counts for _, counts in stream),
        },
        rows=_stream_rows,
        summary=lambda stream: stream.summary()._asdict() if stream.summary().num_parts > FEW_PARTS else {},
        arrays=lambda stream: PARTITION.fields(stream.to_partition()),
        arrays_alone=_stream_arrays,
        require_disk=lambda stream, *where: require_disk_for(stream.n, *where),
        parquet=Parquet(_require_parquet, partial(_write_parquet, seed=seed), _read_parquet),
    )
