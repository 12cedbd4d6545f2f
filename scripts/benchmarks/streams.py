"""Streams, files, certificates and Dask. It needs the extras `parquet` and `dask`."""

import statistics
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from measuring import SEEDS, Bench, Row, process_time, resident_sizes, seconds, shown

import exactsample as xs


def summary(power: int, seed: int, **keywords: object) -> object:
    return xs.partition_stream(2**power, rng=seed, **keywords).summary()


def summaries(y: float) -> Iterator[Row]:
    own = statistics.median(seconds(partial(summary, 64, seed, threads=2)) for seed in SEEDS)
    yield Row("summary of 2^64, two threads", shown(own), own / y, "Y", 400)
    _, peak = resident_sizes("xs.partition_stream(2**64, rng=1, threads=2).summary()")
    yield Row("its peak memory", f"{peak / 1e6:.0f} MB", peak / 1e6, "MB", 300)


def files(y: float, folder: Path) -> Iterator[Row]:
    command, data, certificate = (
        [sys.executable, "-m", "exactsample"],
        folder / "a.parquet",
        folder / "a.json",
    )
    draw = [*command, "partition", "2^50", "--threads", "1"]
    own = statistics.median(
        process_time(*draw, "--seed", str(seed), "-o", str(data), runs=1) for seed in SEEDS
    )
    yield Row("2^50 to Parquet, whole process", shown(own), own / y, "Y", 25)
    size = data.stat().st_size
    yield Row(
        "its file", f"{size / 1e6:.1f} MB", size / summary(50, SEEDS[-1]).num_sizes, "bytes a size", 1.5
    )
    process_time(*draw, "--seed", "1", "--certificate", str(certificate), runs=1)
    verify = [*command, "verify", str(certificate), "--threads", "1"]
    own = statistics.median(process_time(*verify, "--block-seed", str(seed), runs=1) for seed in SEEDS)
    yield Row("verify at 2^50, whole process", shown(own), own / y, "Y", 40)
    process_time(*draw, "--seed", "1", "-o", str(data), runs=1)
    own = process_time(*verify, str(data), "--full", "--expect-seed", "1")
    yield Row("the same with its data and --full", shown(own), own / y, "Y", None)


def cluster() -> Iterator[Row]:
    from distributed import Client, LocalCluster

    settings = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with LocalCluster(**settings) as local, Client(local) as client:
        summary(50, 0, executor=client)  # the workers import the package
        pairs = [
            [
                seconds(partial(summary, 60, seed, **keywords))
                for keywords in ({"executor": client}, {"threads": 2})
            ]
            for seed in SEEDS
        ]
        there, here = map(statistics.median, zip(*pairs, strict=True))
        measured = f"{shown(there)}, two threads {shown(here)}"
        yield Row("summary of 2^60, two Dask workers", measured, there / here, "times", 1.4)
        executor = client.get_executor(pure=False)
        each = seconds(lambda: list(executor.map(abs, range(1000)))) / 1000
        yield Row("an empty task on that cluster", shown(each), each * 1000, "ms", None)


def rows(bench: Bench) -> Iterator[Row]:
    yield from summaries(bench.y)
    with tempfile.TemporaryDirectory() as folder:
        yield from files(bench.y, Path(folder))
    yield from cluster()
