"""Where a drawing command's bits come from: a seed that is given, one that is drawn, or the system."""

import secrets

import click

from exactsample.cli import options
from exactsample.randomness.chooser import KEY_BYTES
from exactsample.randomness.sources import Source, SystemSource


def both_options(command: options.Command) -> options.Command:
    seed = options.integer("--seed", help="By default one is drawn, and shown on standard error.")
    system_bits = click.option(
        "--system-bits",
        is_flag=True,
        help="Take every bit from the operating system. There is then no seed to repeat the draw with.",
    )
    return seed(system_bits(command))


def drawn_seed() -> int:
    """As long as a key, so that it can name any stream."""
    return secrets.randbits(8 * KEY_BYTES)


class Bits:
    """The source that the options ask for."""

    def __init__(self, seed: int | None, system_bits: bool, scheduler: str | None) -> None:
        if system_bits and seed is not None:
            raise click.UsageError("--system-bits uses no seed; leave out one of it and --seed.")
        if system_bits and scheduler is not None:
            raise click.UsageError("--system-bits cannot honour --scheduler, whose workers draw from keys.")
        self._drawn = drawn_seed() if seed is None and not system_bits else None
        self.source = SystemSource() if system_bits else Source(self._drawn if seed is None else seed)

    def show_drawn_seed(self) -> None:
        if self._drawn is not None:
            click.echo(f"seed: {self._drawn}", err=True)
