"""The arguments and options that the commands share."""

from collections.abc import Callable, Sequence
from functools import partial, wraps
from typing import Any, TypeVar

import click

from exactsample.auditing.audit import MAX_STEPS
from exactsample.cli.destination import Destination
from exactsample.records.command_line import Argument, whole
from exactsample.records.sample_kind import TEXT_FORMATS, SampleKind

Command = TypeVar("Command", bound=Callable[..., Any])


def integer(flag: str, minimum: int = 0, **settings: Any) -> Callable[[Command], Command]:
    """An option that is read exactly from text such as 2^50, 2**50, 1e12, 1_000_000 or 1,000,000."""
    return click.option(flag, type=str, metavar="INTEGER", callback=_callback(whole("", minimum)), **settings)


def _callback(argument: Argument) -> Callable[[click.Context, click.Parameter, Any], object]:
    def read(_: click.Context, parameter: click.Parameter, text: Any) -> object:
        name = parameter.opts[0] if isinstance(parameter, click.Option) else parameter.human_readable_name
        return None if text in (None, ()) else argument.read(text, name)

    return read


def declared(argument: Argument) -> Callable[[Command], Command]:
    """Click's decorator for it. One that may be given by place or by name is merged again by `named`."""
    name, form, _, explanation, metavar = argument
    option = partial(click.option, f"--{name.replace('_', '-')}", help=explanation)
    place = partial(click.argument, name, callback=(read := _callback(argument)))
    if form == "flag":
        return option(is_flag=True)
    if form in ("option", "repeated option"):
        return option(callback=read, metavar=metavar, multiple=form != "option")
    if form in ("place", "the rest"):
        return place(nargs=1 if form == "place" else -1, required=True)
    by_name = option(f"{name}_by_name", callback=read, hidden=True)
    return lambda command: place(required=False, metavar=name.upper())(by_name(command))


def named(values: dict[str, Any]) -> dict[str, Any]:
    """A command's values as a sampler's keywords, without those that were not given."""
    for name in [key.removesuffix("_by_name") for key in values if key.endswith("_by_name")]:
        given = [each for each in (values[name], values.pop(f"{name}_by_name")) if each is not None]
        if len(given) != 1:
            raise click.UsageError(f"{'Repeated' if given else 'Missing'} argument '{name.upper()}'.")
        values[name] = given[0]
    return {name: value for name, value in values.items() if value is not None and value is not False}


size = integer("--size", help="How many independent samples to draw.")
threads = integer("--threads", 1, help="For a large partition; by default all cores. The result is the same.")
force = click.option("--force", is_flag=True, help="Begin even if it will take more than three hours.")
max_steps = integer("--max-steps", 1, default=MAX_STEPS, show_default=True, help="Refuse a larger job.")


def method(methods: Sequence[str]) -> Callable[[Command], Command]:
    explanation = "auto is the fastest; all have the same law."
    return click.option("--method", type=click.Choice(methods), default="auto", help=explanation)


def output(command: Callable[..., Any], kind: SampleKind | None = None) -> Callable[..., Any]:
    """The command gets these two options as one `destination`, for samples of `kind` if it has any."""
    formats = click.Choice(kind.formats if kind else TEXT_FORMATS, case_sensitive=False)
    explanation = "By default text, or what FILE's extension says."

    @click.option("--format", "chosen_format", type=formats, help=explanation)
    @click.option("-o", "--output", "file", metavar="FILE", help="Write here, whole or not at all.")
    @wraps(command)
    def with_destination(file: str | None, chosen_format: str | None, **values: Any) -> Any:
        return command(destination=Destination(file, chosen_format, kind), **values)

    return with_destination
