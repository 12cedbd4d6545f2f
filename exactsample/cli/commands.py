"""The tree of commands: for each family one that draws it, one that audits it, and one that counts it."""

from collections.abc import Callable
from functools import partial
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
from exactsample.cli.families import FAMILIES, Family
from exactsample.cli.grammar import commands
from exactsample.cli.partition import streaming, verify_command
from exactsample.files import layouts


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(xs.__version__, message="%(prog)s %(version)s")
def exactsample() -> None:
    """Draw random combinatorial objects with exactly their stated probabilities.

    A number may be written 2^50, 2**50, 1e12, 1_000_000 or 1,000,000, and is read exactly. A probability
    may be written 0.1, 1/10 or exp(-1/3).
    """


@exactsample.group()
def count() -> None:
    """Count objects exactly."""


@exactsample.group()
def audit() -> None:
    """Compute a sampler's law by following all its decisions."""


def _add(group: click.Group, family: Family, job: Callable[..., int], explanation: str, *extras: Any) -> None:
    layout = family.layout if job is draw_command.draw else None
    offered = layout.formats if layout else layouts.TEXT_FORMATS

    def command(chosen_format: str | None, file: str | None, **values: Any) -> int:
        return job(family, Destination(file, chosen_format, layout), **options.named(values))

    for decorate in reversed((*family.arguments, *extras, partial(options.output, formats=offered))):
        command = decorate(command)
    summary, _, rest = explanation.partition("\n\n")
    text = "\n\n".join(filter(None, (summary, family.remark, rest)))
    group.command(family.name, help=text)(command)


def _add_family(family: Family) -> None:
    method = [options.method(family.methods)] if family.methods else []
    explanation = f"Draw {family.noun}."
    if family.layout.summary:
        beyond = f"Beyond {family.scale.upper()} = 10^6"
        explanation += f"\n\n{beyond} a long sample is summarised, unless --format or -o asks for it."
    extras: list[Any] = [seeds.both_options, options.size, *method, options.threads]
    extras += [cluster.scheduler] * (family.layout is not layouts.NUMBER)
    extras += [plotting.option] * (
        family.layout in (layouts.PARTITION, layouts.PLANE_PARTITION, layouts.PATH)
    )
    extras += streaming.OPTIONS * (family.sampler is xs.partition)
    _add(exactsample, family, draw_command.draw, explanation, *extras)
    explanation = f"Find the law of {family.noun}."
    if family.plural:
        explanation += "\n\nThe exit status is 1 if the bounds show that the law is not uniform."
        _add(
            count,
            family,
            count_command.count,
            f"Count {family.plural}.",
            *[count_command.BITS] * (family.sampler is xs.partition),
        )
    _add(audit, family, audit_command.audit, explanation, *method, options.max_steps)


for each in FAMILIES:
    _add_family(each)
exactsample.add_command(prove_command.lemmas)
exactsample.add_command(prove_command.prove)
exactsample.add_command(verify_command.verify)
exactsample.add_command(commands.draw)
count.add_command(commands.count)
audit.add_command(commands.audit)

COMMANDS = [command for group in (exactsample, count, audit) for command in group.commands.values()]
for command in COMMANDS:  # click would cut a summary to one line
    command.short_help = (command.help or "").partition("\n\n")[0]
