"""The commands."""

import secrets
from contextlib import closing
from fractions import Fraction

import click

import exactsample as xs
from exactsample.arithmetic.decimals import decimal_bounds
from exactsample.auditing.audit import MAX_STEPS
from exactsample.cli import formats, options, proving, signals
from exactsample.cli.destination import Destination
from exactsample.cli.options import whole_number
from exactsample.partitions.counts import enclose_count
from exactsample.partitions.sampler import draw_partitions
from exactsample.text import digits

_PRINTED_UP_TO = 10**6  # a partition of this n has some thousands of parts


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(xs.__version__, message="%(prog)s %(version)s")
def exactsample() -> None:
    """Draw random combinatorial objects with exactly their stated probabilities.

    A number may be written 2^50, 2**50, 1e12, 1_000_000 or 1,000,000, and is read exactly.
    """


exactsample.add_command(proving.lemmas)
exactsample.add_command(proving.prove)


@exactsample.command()
@options.n
@click.option("--seed", **whole_number(0), help="By default one is drawn, and shown on standard error.")
@click.option("--size", **whole_number(0), help="How many independent partitions to draw.")
@options.method
@click.option("--threads", **whole_number(1), help="By default all cores. The result is the same.")
@options.output
def partition(
    n: int,
    seed: int | None,
    size: int | None,
    method: str,
    threads: int | None,
    chosen_format: str | None,
    file: str | None,
) -> None:
    """Draw a uniform partition of N.

    It is printed as its parts, largest first. Beyond N = 10^6 a summary is printed instead, unless
    --format or -o asks for the whole.
    """
    destination = Destination(file, chosen_format)
    rng = secrets.randbits(128) if seed is None else seed
    summary = destination.is_default and n > _PRINTED_UP_TO
    count = 1 if size is None else size
    # A bar would be drawn over samples that reach the same terminal, if only through a pipe.
    progress = count == 1 or destination.is_file
    samples = draw_partitions(n, count, rng=rng, method=method, threads=threads, progress=progress)
    if seed is None:
        click.echo(f"seed: {rng}", err=True)
    with closing(samples):
        destination.write(
            formats.partitions(
                samples, "summary" if summary else destination.format, numbered=size is not None
            )
        )


@exactsample.group()
def count() -> None:
    """Count objects exactly."""


@count.command("partition")
@options.n
@click.option(
    "--bits", **whole_number(0), help="Print bounds lo and hi, with hi/lo - 1 <= 2^-BITS, for any N."
)
@options.output
def count_partition(n: int, bits: int | None, chosen_format: str | None, file: str | None) -> None:
    """Print p(N), the number of partitions of N."""
    destination = Destination(file, chosen_format)
    with signals.interrupt_at_once():
        if bits is None:
            result = {"count": digits(xs.count.partition(n))}
        else:  # half of the width is left for rounding the two ends to decimal
            lo, hi = decimal_bounds(enclose_count(n, bits + 1), bits * 30103 // 100000 + 3)
            result = {"lo": lo, "hi": hi}
    if destination.format == "text":
        destination.write(f"{number}\n" for number in result.values())
    else:
        row = {"family": "partition", "n": digits(n), **result}
        destination.write(formats.records("count", [row], destination.format))


@exactsample.group()
def audit() -> None:
    """Compute a sampler's law by following all its decisions."""


@audit.command("partition")
@options.n
@options.method
@click.option(
    "--max-steps", **whole_number(1), default=MAX_STEPS, show_default=True, help="Refuse a larger job."
)
@options.output
def audit_partition(n: int, method: str, max_steps: int, chosen_format: str | None, file: str | None) -> int:
    """Bound the probability of each partition of N.

    The exit status is 1 if the bounds show that the law is not uniform.
    """
    destination = Destination(file, chosen_format)
    law = xs.audit(lambda rng: xs.partition(n, rng=rng, method=method), max_steps=max_steps)
    share = Fraction(1, xs.count.partition(n))
    uniform = len(law) == share.denominator and all(lo <= share <= hi for lo, hi in law.values())
    rows = [(" ".join(map(str, outcome)), *law[outcome]) for outcome in sorted(law, key=list, reverse=True)]
    destination.write(formats.law(rows, share, uniform, destination.format))
    return 0 if uniform else 1
