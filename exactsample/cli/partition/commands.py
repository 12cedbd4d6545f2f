"""What the commands for partitions add to those of any family: streams, certificates and bounds on p(n)."""

import json
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import click

from exactsample.arithmetic.decimals import decimal_bounds
from exactsample.certificates.writing import certificate
from exactsample.cli import cluster, count_command, draw_command, options, seeds, signals
from exactsample.cli.destination import Destination
from exactsample.cli.plotting import Plot
from exactsample.errors import ArgumentValueError, LimitError
from exactsample.partitions.constrained.routes import require_room
from exactsample.partitions.family import PARTITIONS
from exactsample.partitions.numbers import enclose_count
from exactsample.partitions.storage import folders
from exactsample.partitions.storage.kinds import require_disk_for, stream_kind
from exactsample.partitions.stream import MAX_STREAMED, draw_stream, require_streamable, streaming_cost
from exactsample.randomness.batches import apart
from exactsample.randomness.chooser import Chooser
from exactsample.randomness.sources import chooser_of
from exactsample.records.family import Family
from exactsample.runtime.effort import duration
from exactsample.runtime.reading import quoted
from exactsample.runtime.whole import unfinished
from exactsample.runtime.workers import Workers

_STREAMED_FROM = 2**44  # where a stream is as fast as arrays, and needs less memory
_OF_A_STREAM = {"n", "method", "seed", "size", "threads", "scheduler", "certificate", "force", "plot"}
_ANNOUNCED_COST = 3 * 10**9
_TIMES_A_SUMMARY = {"summary": 1, "parquet": 12, "npz": 8, "csv": 60, "json": 50, "text": 500}

_DRAW_OPTIONS = (
    click.option("--certificate", metavar="FILE", help="Record the draw here, for `exactsample verify`."),
    options.force,
)
_BITS = options.integer("--bits", help="Print bounds lo and hi, with hi/lo - 1 <= 2^-BITS, for any N.")


def _count(family: Family, destination: Destination, bits: int | None = None, **keywords: Any) -> int:
    if bits is None:
        return count_command.count(family, destination, **keywords)
    if others := sorted(keywords.keys() - {"n"}):
        raise click.UsageError(f"--bits cannot honour --{others[0].replace('_', '-')}.")
    with signals.interrupt_at_once():  # half of the width is left for rounding the two ends to decimal
        lo, hi = decimal_bounds(enclose_count(keywords["n"], bits + 1), bits * 30103 // 100000 + 3)
    return count_command.write_count(family, destination, keywords, {"lo": lo, "hi": hi})


def _draw(family: Family, destination: Destination, **keywords: Any) -> int:
    if _is_streamed(destination, keywords):
        return _stream(destination, keywords["n"], keywords)
    keywords.pop("force", None)
    return draw_command.draw(family, destination, **keywords)


def _is_streamed(destination: Destination, keywords: Mapping[str, Any]) -> bool:
    """Whether these options of `partition` are served by a stream."""
    others = keywords.keys() - _OF_A_STREAM
    others |= set() if keywords["method"] == "auto" else {"method"}
    if "certificate" in keywords and (others := others | keywords.keys() & {"size"}):
        flag = min(others).replace("_", "-")
        raise ArgumentValueError(f"--certificate records one plain partition, and cannot honour --{flag}")
    is_folder = destination.format == "parquet" and str(destination.file).endswith("/")
    if is_folder and "system_bits" in keywords:
        raise ArgumentValueError("a folder is written from a seed, and cannot honour --system-bits")
    if others == {"system_bits"}:
        try:
            require_room(keywords["n"])
        except LimitError as error:
            raise LimitError(f"{error}, which needs a seed in place of --system-bits") from None
    return not others and ("certificate" in keywords or is_folder or keywords["n"] >= _STREAMED_FROM)


def _stream(destination: Destination, n: int, keywords: Mapping[str, Any]) -> int:
    seed, size, record = keywords.get("seed"), keywords.get("size"), keywords.get("certificate")
    plot = Plot(keywords.get("plot"), destination, PARTITIONS.kind, size)
    if record is not None:
        destination.require_other(record, "--certificate")
        recording = Destination(record, "json")
    if destination.is_default and n > draw_command.PRINTED_UP_TO:
        destination.format = "summary"
    elif destination.format == "text" and _STREAMED_FROM <= n <= MAX_STREAMED:
        require_room(n)  # the largest part comes first
    with cluster.connected(keywords.get("scheduler")) as executor:
        workers = Workers(keywords.get("threads"), destination.is_file or destination.is_default, executor)
        require_streamable(n, workers, force="force" in keywords)
        seed = _seed(destination, n, seed, is_single=size is None)
        cost = streaming_cost(n, workers) * (_TIMES_A_SUMMARY[destination.format] + 4 * (record is not None))
        if (cost := cost * (size or 1)) > _ANNOUNCED_COST and sys.stderr is not None and sys.stderr.isatty():
            click.echo(f"streaming: this will take {duration(cost)}", err=True)

        def one(chooser: Chooser) -> tuple[Any, Any]:
            with workers.again() as drawing:
                return draw_stream(chooser, n, drawing)

        streams: Iterable[Any]
        if size is None:
            stream, proposals = one(chooser_of(seed))
            streams = [stream]
            if record is not None:  # now, so that no long step follows the output
                certified = certificate(seed, stream, proposals)
        else:
            streams = (one(chooser)[0] for chooser in apart(chooser_of(seed), size))
        try:
            destination.write_samples(stream_kind(seed), plot.watch(streams), size)
        except KeyboardInterrupt:
            if destination.file is not None and (begun := unfinished(Path(destination.file))).is_dir():
                click.echo(f"\nthe same command will resume {quoted(begun)}", err=True, nl=False)
            raise
        if record is not None:
            recording.write([json.dumps(certified, indent=1), "\n"])
        plot.write()
    return 0


def _seed(destination: Destination, n: int, given: int | None, *, is_single: bool) -> int:
    """That of an unfinished folder, so that the same command resumes it. Room on the disk is checked too."""
    seed = given
    if destination.file is not None and is_single:
        require_disk_for(n, destination.file, destination.format)
        path = Path(destination.file)
        if destination.format == "parquet" and (begun := folders.seed_to_resume(path, n, given)) is not None:
            click.echo(f"resuming {quoted(unfinished(path))}", err=True)
            seed = begun
    seed = seeds.drawn_seed() if seed is None else seed
    if given is None:
        click.echo(f"seed: {seed}", err=True)
    return seed


OWN_JOBS = {PARTITIONS: ((_draw, _DRAW_OPTIONS), (_count, (_BITS,)))}
