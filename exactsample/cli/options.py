"""The arguments and options that the commands share."""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any, TypeVar

import click

from exactsample import arguments, laws
from exactsample.arithmetic.expressions import read_text
from exactsample.auditing.audit import MAX_STEPS
from exactsample.errors import ArgumentValueError
from exactsample.files.layouts import TEXT_FORMATS
from exactsample.text import brief

Command = TypeVar("Command", bound=Callable[..., Any])


def read_integer(text: str, name: str, minimum: int | None) -> int:
    wanted = "an integer such as 100, 2^50 or 1e12"
    number = None if re.search(r"(?<![\d.])[^\W\d]", text) else read_text(text, name, wanted)  # no names
    if not isinstance(number, Fraction) or number.denominator != 1:
        raise ArgumentValueError(f"{name} must be {wanted}, not {brief(text)}")
    return arguments.integer(number, name, minimum)


def read_sizes(
    _: click.Context, parameter: click.Parameter, texts: tuple[str, ...]
) -> range | list[int] | None:
    """Positive integers from lists such as "1,5,10..50:10", whose commas never group digits."""
    if not texts:
        return None
    option, text = parameter.opts[0], " ".join(texts)
    if doubtful := re.search(r"[\d,]*\.\.\d{1,3},\d{3}\b", text):
        raise ArgumentValueError(
            f"{option} is ambiguous at {brief(doubtful[0])}: drop the last comma, or put a space after it"
        )
    ranges = [_read_range(item, option) for item in re.findall(r"[^,\s]+", text)]
    if len(ranges) == 1:
        return ranges[0]
    return arguments.listed(chain(*[arguments.listed(each, option) for each in ranges]), option)


def _read_range(item: str, option: str) -> range:
    ends, colon, step = item.partition(":")
    first, dots, last = ends.partition("..")
    misspelt = ArgumentValueError(f"a range in {option} must be written as 1..9 or 1..9:2, not {brief(item)}")
    if (colon and not dots) or re.fullmatch(r"\d+-\d+", ends):
        raise misspelt
    start, stop = (read_integer(end, f"each size in {option}", 1) for end in (first, last if dots else first))
    if start > stop:
        raise misspelt
    return range(start, stop + 1, read_integer(step or "1", f"a step in {option}", 1))


def read_weights(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> tuple[str, ...]:
    if len(texts) == 1 and "," in texts[0]:  # it would pass for one number with grouped digits
        raise ArgumentValueError(f"weights must be separated by spaces, not commas as in {brief(texts[0])}")
    return texts


def read_laws(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> list[object]:
    """From words such as "geometric:1,2,3" and "binomial:10:1/3"."""
    kinds, found = {name.lower(): getattr(laws, name) for name in laws.__all__}, []
    for text in texts:
        kind, *lists = text.strip().split(":")
        if (kind := kind.lower()) not in kinds or len(lists) != 1 + (kind == "binomial"):
            forms = "bernoulli:P, binomial:N:P, geometric:MEAN or poisson:MEAN"
            raise ArgumentValueError(f"a law must be {forms}, not {brief(text)}")
        if re.search(r",0\d", text):
            raise ArgumentValueError(
                f"commas separate the variables of {brief(text)}, and cannot group digits"
            )
        *trials, parameters = (each.split(",") for each in lists)
        found.append(kinds[kind](*([read_integer(n, "n", 0) for n in each] for each in trials), parameters))
    return found


def whole_number(minimum: int | None) -> dict[str, Any]:
    """Settings for an integer, read exactly from text such as 2^50, 2**50, 1e12, 1_000_000 or 1,000,000."""

    def read(_: click.Context, parameter: click.Parameter, text: str | None) -> int | None:
        if text is None:
            return None
        name = parameter.opts[0] if isinstance(parameter, click.Option) else parameter.human_readable_name
        return read_integer(text, name, minimum)

    return {"type": str, "metavar": "INTEGER", "callback": read}


def whole_argument(name: str, minimum: int | None = 0, **settings: Any) -> Callable[[Command], Command]:
    """A positional integer."""
    return click.argument(name, callback=whole_number(minimum)["callback"], **settings)


def by_place_or_name(name: str, *, whole: bool = False) -> Callable[[Command], Command]:
    """A required argument that may also be given as an option, as in Python. `named` merges the two."""

    def decorate(command: Command) -> Command:
        settings = whole_number(0) if whole else {"metavar": "TEXT"}
        command = click.option(f"--{name}", f"{name}_by_name", **settings, hidden=True)(command)
        place: dict[str, Any] = {"required": False, "metavar": name.upper()}
        return (whole_argument(name, **place) if whole else click.argument(name, **place))(command)

    return decorate


def named(values: dict[str, Any]) -> dict[str, Any]:
    """A command's values as a sampler's keywords, without those that were not given."""
    for name in [key.removesuffix("_by_name") for key in values if key.endswith("_by_name")]:
        given = [each for each in (values[name], values.pop(f"{name}_by_name")) if each is not None]
        if len(given) != 1:
            raise click.UsageError(f"{'Repeated' if given else 'Missing'} argument '{name.upper()}'.")
        values[name] = given[0]
    return {name: value for name, value in values.items() if value is not None and value is not False}


size = click.option("--size", **whole_number(0), help="How many independent samples to draw.")
threads = click.option(
    "--threads",
    **whole_number(1),
    help="For a large partition; by default all cores. The result is the same.",
)
force = click.option("--force", is_flag=True, help="Begin even if it will take more than three hours.")
max_steps = click.option(
    "--max-steps", **whole_number(1), default=MAX_STEPS, show_default=True, help="Refuse a larger job."
)


def method(methods: Sequence[str]) -> Callable[[Command], Command]:
    explanation = "auto is the fastest; all have the same law."
    return click.option("--method", type=click.Choice(methods), default="auto", help=explanation)


def output(command: Command, formats: Sequence[str] = TEXT_FORMATS) -> Command:
    command = click.option("-o", "--output", "file", metavar="FILE", help="Write here, whole or not at all.")(
        command
    )
    return click.option(
        "--format",
        "chosen_format",
        type=click.Choice(formats, case_sensitive=False),
        help="By default text, or what FILE's extension says.",
    )(command)
