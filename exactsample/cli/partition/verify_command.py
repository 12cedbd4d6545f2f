"""The command `verify`."""

import random
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

import click

from exactsample.cli import cluster, options
from exactsample.cli.destination import Destination, warn
from exactsample.errors import LimitError
from exactsample.files.loading import load, reading
from exactsample.files.saving import format_of
from exactsample.partitions.storage import folders, parquet_reading
from exactsample.partitions.storage.kinds import PARTITION
from exactsample.records.json_values import documents
from exactsample.records.rebuilding import Array, require
from exactsample.runtime.effort import require_time
from exactsample.runtime.reading import read_text_file
from exactsample.runtime.workers import Workers
from exactsample.text import digits

_MOST_BYTES = 2**24
_OLD_SEED = (
    "--seed only chooses the blocks to check, and is now called --block-seed; to check the seed of the draw, "
    "give --expect-seed"
)


@click.command()
@click.argument("file")
@click.argument("data", required=False)
@options.integer("--expect-seed", help="Fail unless the draw had this seed.")
@options.integer("--expect-n", help="Fail unless it is a partition of this number.")
@click.option(
    "--full", is_flag=True, help="Toss every block again. It takes several times as long as the draw."
)
@options.integer(
    "--blocks",
    default="8",
    show_default=True,
    help="How many random blocks of coins to toss again in plain Python.",
)
@options.integer("--block-seed", help="Chooses those blocks. By default the system does.")
@options.integer("--seed", hidden=True)
@options.threads
@cluster.scheduler
@options.force
def verify(
    file: str,
    data: str | None,
    expect_seed: int | None,
    expect_n: int | None,
    full: bool,
    blocks: int,
    block_seed: int | None,
    seed: int | None,
    threads: int | None,
    scheduler: str | None,
    force: bool,
) -> int:
    """Check the certificate in FILE, and that DATA is its partition.

    It prints n and the seed, and then what it did and did not check. The exit status is 1 if something is
    wrong.
    """
    from exactsample.verifier import checks, record  # no other command needs FLINT

    if seed is not None:
        if block_seed not in (None, seed):
            raise click.UsageError("--seed is another name for --block-seed, and they differ.")
        warn(_OLD_SEED)
        block_seed = seed
    out = Destination(None, None)
    with reading(Path(file)):
        found = list(documents(read_text_file(file, _MOST_BYTES)))
        require(len(found) == 1, "it does not hold one certificate")
        seed, n = record.seed_and_n(found[0])
    pieces = _pieces(Path(data)) if data is not None else iter(())
    first = list(islice(pieces, 1))  # a file that cannot be read is refused before the long checks

    def findings(workers: Workers) -> Iterator[str]:
        for name, value, expected in (("n", n, expect_n), ("seed", seed, expect_seed)):
            if expected not in (None, value):
                raise record.MismatchError(f"{name} is {digits(value)}, and {digits(expected)} was expected")
            if expected is not None:
                yield f"{name} is as expected"
        verifier = checks.Verifier(seed, n, found[0], workers)
        yield verifier.steps()
        if not force:
            way_out = "lower --blocks, use more threads or a cluster, or insist with --force"
            require_time(verifier.cost(blocks, full=full), "tossing the blocks", way_out)
        yield verifier.check_blocks(blocks, random.Random(block_seed))
        if data is not None:
            yield verifier.check_data(chain(first, pieces))
        if full:
            yield verifier.check_everything()

    with cluster.connected(scheduler) as executor:
        out.write([f"n: {digits(n)}\nseed: {digits(seed)}\n"])
        try:
            for finding in findings(Workers(threads, True, executor)):
                out.write([f"checked: {finding}\n"])
        except record.MismatchError as error:
            out.write([f"FAILED: {error}\n"])
            return 1
        except MemoryError:  # the usual status for that would pass for a mismatch
            raise LimitError("the memory ran out before the checks were done") from None
    if not full:
        out.write(["not checked: the other sums, and that the summary and digests follow (give --full)\n"])
    if data is None:
        out.write(["not checked: any stored partition (give DATA)\n"])
    out.write(["verified\n" if full else "passed these checks\n"])
    return 0


def _pieces(data: Path) -> Iterator[tuple[Array, ...]]:
    """The sizes and multiplicities of one partition, as stored. Parquet is read a little at a time."""
    with reading(data):
        if data.is_dir():
            yield from folders.read_pieces(data)
        elif format_of(str(data), "read") == "parquet":
            yield from parquet_reading.read_pieces(data)
        else:
            require(isinstance(sample := load(data), PARTITION.result), "it does not hold one partition")
            yield sample.sizes, sample.multiplicities
