"""The arguments and options that the commands share."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeVar

import click

from exactsample import arguments
from exactsample.arithmetic.expressions import read_text
from exactsample.cli.destination import FORMATS
from exactsample.errors import ArgumentValueError
from exactsample.partitions.sampler import METHODS
from exactsample.text import brief

Command = TypeVar("Command", bound=Callable[..., Any])


def whole_number(minimum: int) -> dict[str, Any]:
    """Settings for an integer, read exactly from text such as 2^50, 2**50, 1e12, 1_000_000 or 1,000,000."""

    def read(_: click.Context, parameter: click.Parameter, text: str | None) -> int | None:
        if text is None:
            return None
        name = parameter.opts[0] if isinstance(parameter, click.Option) else "N"
        wanted = "an integer such as 100, 2^50 or 1e12"
        number = None if re.search(r"(?<![\d.])[^\W\d]", text) else read_text(text, name, wanted)  # no names
        if not isinstance(number, Fraction) or number.denominator != 1:
            raise ArgumentValueError(f"{name} must be {wanted}, not {brief(text)}")
        return arguments.integer(number, name, minimum)

    return {"type": str, "metavar": "INTEGER", "callback": read}


n = click.argument("n", callback=whole_number(0)["callback"])

method = click.option(
    "--method", type=click.Choice(METHODS), default="auto", help="auto is the fastest; all have the same law."
)


def output(command: Command) -> Command:
    command = click.option("-o", "--output", "file", metavar="FILE", help="Write here, whole or not at all.")(
        command
    )
    return click.option(
        "--format",
        "chosen_format",
        type=click.Choice(FORMATS, case_sensitive=False),
        help="By default text, or what FILE's extension says.",
    )(command)
