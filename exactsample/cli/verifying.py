"""The command `verify`."""

import random

import click

from exactsample.certificates.verifying import MismatchError, Verifier
from exactsample.cli import cluster, options
from exactsample.cli.destination import Destination
from exactsample.files.loading import partition_pieces
from exactsample.partitions.stream import (
    require_streamable,
    streaming_cost,
)
from exactsample.runtime.effort import require_time
from exactsample.runtime.workers import Workers

_STRETCHES_IN_A_DRAW = 50  # by cost, of the longest


@click.command()
@click.argument("file")
@click.argument("data", required=False)
@click.option(
    "--full", is_flag=True, help="Toss every block again. It takes a few times as long as the draw."
)
@click.option(
    "--blocks",
    **options.whole_number(0),
    default="8",
    show_default=True,
    help="How many random stretches of coins to toss again in plain Python.",
)
@click.option("--seed", **options.whole_number(0), help="Chooses those blocks. By default the system does.")
@options.threads
@cluster.scheduler
@options.force
def verify(
    file: str,
    data: str | None,
    full: bool,
    blocks: int,
    seed: int | None,
    threads: int | None,
    scheduler: str | None,
    force: bool,
) -> int:
    """Check the certificate in FILE, and that DATA is its partition.

    It says what it did and did not check. The exit status is 1 if something is wrong.
    """
    verifier, out = Verifier(file), Destination(None, None)
    if data is not None:
        next(partition_pieces(data), None)  # a file that cannot be read is refused before the long checks
    with cluster.connected(scheduler) as executor:
        workers = Workers(threads, True, executor)
        if full:
            require_streamable(verifier.n, workers, force=force)
        elif not force:
            cost = blocks * streaming_cost(verifier.n, workers) // _STRETCHES_IN_A_DRAW
            require_time(cost, "tossing the stretches", "lower --blocks, or insist with --force")
        try:
            out.write([f"checked: {verifier.check_decisions()}\n"])
            out.write([f"checked: {verifier.check_blocks(blocks, random.Random(seed), workers)}\n"])
            if data is not None:
                out.write([f"checked: {verifier.check_data(data)}\n"])
            if full:
                out.write([f"checked: {verifier.check_everything(workers)}\n"])
        except MismatchError as error:
            out.write([f"FAILED: {error}\n"])
            return 1
    if not full:
        out.write(["not checked: the other sums, and that the summary and digests follow (give --full)\n"])
    if data is None:
        out.write(["not checked: any stored partition (give DATA)\n"])
    out.write(["verified\n" if full else "passed these checks\n"])
    return 0
