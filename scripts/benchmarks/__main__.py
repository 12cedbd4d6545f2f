"""Measures each speed target against yardsticks timed in the same run. docs/benchmarks.md has the method."""

import sys
from functools import partial

import click
import constraints
import distributions
import grammars
import numpy as np
import partitions
import paths
import peers
import readers
import streams
import sums
import variates
from measuring import Bench, seconds, shown
from rich.console import Console
from rich.table import Table

from exactsample.kernel.streams import vector_widths

GROUPS = {
    module.__name__: module.rows
    for module in (
        partitions,
        constraints,
        distributions,
        variates,
        paths,
        sums,
        grammars,
        streams,
        readers,
        peers,
    )
}


@click.command(help=__doc__)
@click.argument("groups", nargs=-1, type=click.Choice(list(GROUPS)))
@click.option("--peers", "--sage", "python", metavar="PYTHON", help="An interpreter that has the peers.")
def main(groups: tuple[str, ...], python: str | None) -> None:
    generator = np.random.default_rng()
    jobs = partial(generator.random, 2**25), partial(generator.permutation, 10**7)
    y, p = (min(seconds(job) for _ in range(5)) for job in jobs)
    for group in groups or GROUPS:
        title = f"{group}: Y = {shown(y)}, P = {shown(p)}, {vector_widths()[0]}"
        table = Table("job", "measured", "figure", "target", "", title=title)
        for row in GROUPS[group](Bench(y, p, python)):
            table.add_row(*row.cells())
        Console(width=None if sys.stdout.isatty() else 180).print(table)


if __name__ == "__main__":
    main()
