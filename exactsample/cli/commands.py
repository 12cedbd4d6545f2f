"""The tree of commands: for each family one that draws it, one that audits it, and one that counts it."""

from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import Any

import click

import exactsample as xs
from exactsample.cli import (
    audit_command,
    cluster,
    count_command,
    draw_command,
    options,
    plotting,
    prove_command,
    seeds,
)
from exactsample.cli.destination import Destination
from exactsample.cli.grammar import commands as grammar
from exactsample.cli.partition import commands as partition
from exactsample.cli.partition.verify_command import verify
from exactsample.pictures.drawable import Drawable
from exactsample.records.family import Family
from exactsample.records.sample_kind import SampleKind

_HELP = """Draw random combinatorial objects with exactly their stated probabilities.

A number may be written 2^50, 2**50, 1e12, 1_000_000 or 1,000,000, and is read exactly. A probability may be
written 0.1, 1/10 or exp(-1/3).
"""
# What draws a family and what counts it, each with its further options, unless it has jobs of its own.
_JOBS = (draw_command.draw, ()), (count_command.count, ())


@lru_cache(maxsize=1)
def command_tree(*families: Family) -> click.Group:
    count = click.Group("count", help="Count objects exactly.")
    audit = click.Group("audit", help="Compute a sampler's law by following all its decisions.")
    settings = {"help_option_names": ["-h", "--help"], "max_content_width": 110}
    root = click.Group("exactsample", [count, audit], help=_HELP, context_settings=settings)
    click.version_option(xs.__version__, message="%(prog)s %(version)s")(root)
    for family in families:
        drawing, counting = partition.OWN_JOBS.get(family, _JOBS)
        root.add_command(_drawing(family, *drawing))
        explanation = f"Find the law of {family.noun}."
        if family.count:
            explanation += "\n\nThe exit status is 1 if the bounds show that the law is not uniform."
            count.add_command(_command(family, f"Count {family.plural}.", *counting))
        audit_options = (*_method(family), options.max_steps)
        audit.add_command(_command(family, explanation, audit_command.audit, audit_options))
    for command in (prove_command.lemmas, prove_command.prove, verify, grammar.draw):
        root.add_command(command)
    count.add_command(grammar.count)
    audit.add_command(grammar.audit)
    for command in commands_in(root):  # click would cut a summary to one line
        command.short_help = (command.help or "").partition("\n\n")[0]
    return root


def commands_in(group: click.Group) -> Iterator[click.Command]:
    for command in group.commands.values():
        yield command
        yield from commands_in(command) if isinstance(command, click.Group) else ()


def _method(family: Family) -> list[Any]:
    return [options.method(family.methods)] if family.methods else []


def _drawing(family: Family, job: Callable[..., int], own_options: tuple[Any, ...]) -> click.Command:
    explanation = f"Draw {family.noun}."
    if family.kind.summary:
        beyond = f"Beyond {family.scales[0].upper()} = 10^6"
        explanation += f"\n\n{beyond} a long sample is summarised, unless --format or -o asks for it."
    extras: list[Any] = [seeds.both_options, options.size, *_method(family), options.threads]
    extras += [cluster.scheduler] * (not draw_command.draws_arrays(family))
    extras += [plotting.option] * (Drawable in getattr(family.kind.result, "__mro__", ()))
    return _command(family, explanation, job, (*extras, *own_options), family.kind)


def _command(
    family: Family,
    explanation: str,
    job: Callable[..., int],
    extras: tuple[Any, ...],
    kind: SampleKind | None = None,
) -> click.Command:
    """`kind` is that of the samples, if it writes samples."""

    def command(destination: Destination, **values: Any) -> int:
        return job(family, destination, **options.named(values))

    output = partial(options.output, kind=kind)
    for decorate in reversed((*map(options.declared, family.arguments), *extras, output)):
        command = decorate(command)
    summary, _, rest = explanation.partition("\n\n")
    paragraphs = filter(None, (summary, family.remark, rest))
    return click.command(family.command, help="\n\n".join(paragraphs))(command)
