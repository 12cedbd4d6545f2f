"""The commands: for each family one that draws it, one that audits it, and one that counts it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from fractions import Fraction
from functools import partial
from inspect import signature
from typing import Any

import click

import exactsample as xs
from exactsample.arithmetic.decimals import decimal_bounds
from exactsample.cli import (
    cluster,
    formats,
    grammar,
    options,
    plotting,
    proving,
    signals,
    streaming,
    verifying,
)
from exactsample.cli.destination import Destination
from exactsample.cli.families import FAMILIES, Family
from exactsample.cli.options import whole_number
from exactsample.files import layouts
from exactsample.partitions.counts import enclose_count
from exactsample.runtime.progress import ProgressBar
from exactsample.runtime.workers import Workers
from exactsample.text import digits
from exactsample.values import ArrayValue

_BITS = click.option(
    "--bits", **whole_number(0), help="Print bounds lo and hi, with hi/lo - 1 <= 2^-BITS, for any N."
)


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


def _draw(family: Family, destination: Destination, **keywords: Any) -> int:
    plot = plotting.Plot(keywords.pop("plot", None), destination, keywords.get("size"))
    if family.sampler is xs.partition and streaming.is_wanted(destination, keywords):
        return streaming.draw(destination, plot, keywords["n"], keywords)
    keywords.pop("force", None)
    with cluster.connected(keywords.pop("scheduler", None)) as executor:
        return _draw_in_memory(
            family, destination, plot, **keywords, **({"executor": executor} if executor else {})
        )


def _draw_in_memory(
    family: Family,
    destination: Destination,
    plot: plotting.Plot,
    seed: int | None = None,
    size: int | None = None,
    **keywords: Any,
) -> int:
    source = xs.Source(rng := options.drawn_seed() if seed is None else seed)
    samples: Iterable[Any]
    # A bar would be drawn over samples that reach the same terminal, if only through a pipe.
    with closing(ProgressBar(destination.is_file)) as bar:
        if family.layout is layouts.NUMBER:
            keywords.pop("threads", None)
            drawn = family.sampler(**keywords, rng=source, size=size)
            samples = [drawn] if size is None else drawn
        else:
            family.sampler(**keywords, rng=source, size=0)  # checks the arguments before anything is shown
            samples = _in_turn(family, size, bar, rng=source, **keywords)
        if seed is None:
            click.echo(f"seed: {rng}", err=True)
        if (
            destination.is_default
            and family.layout.summary
            and keywords[family.scale] > layouts.PRINTED_UP_TO
        ):
            destination.format = "summary"
        destination.write_samples(family.layout, plot.watch(samples), numbered=size is not None)
    plot.write()
    return 0


def _in_turn(family: Family, size: int | None, bar: ProgressBar, **keywords: Any) -> Iterator[Any]:
    """The samples of one batch, a few at a time: small ones may share work, and large ones memory."""
    if size is None:
        yield family.sampler(**keywords, progress=True)
        return
    scale = max(abs(keywords[family.scale]), keywords.get("parts", 0))
    step = (
        size if keywords.get("method") == "mix-and-match" else min(256, layouts.PRINTED_UP_TO // (scale + 1))
    )
    tasks = (
        4 * Workers(keywords.get("threads"), False, keywords["executor"]).slots
        if "executor" in keywords
        else 1
    )
    for done in range(0, size, step := max(step, 1) * tasks):
        bar.update("batch", "samples", done, size)
        yield from family.sampler(**keywords, size=min(step, size - done), progress=size == 1)


def _count(family: Family, destination: Destination, bits: int | None = None, **keywords: Any) -> int:
    if bits is not None and (others := sorted(keywords.keys() - {"n"})):
        raise click.UsageError(f"--bits cannot honour --{others[0].replace('_', '-')}.")
    with signals.interrupt_at_once():
        if bits is None:
            result = {"count": digits(family.counter(**keywords))}
        else:  # half of the width is left for rounding the two ends to decimal
            lo, hi = decimal_bounds(enclose_count(keywords["n"], bits + 1), bits * 30103 // 100000 + 3)
            result = {"lo": lo, "hi": hi}
    if destination.format == "text":
        destination.write(f"{number}\n" for number in result.values())
    else:
        given = {
            name: _spelt(keywords[name]) for name in signature(family.counter).parameters if name in keywords
        }
        row = {"family": family.name, **given, **result}
        destination.write(formats.records("count", [row], destination.format))
    return 0


def _spelt(value: int | range | list[int]) -> str:
    """An argument as the command would read it."""
    if isinstance(value, range):
        return f"{digits(value.start)}..{digits(value.stop - 1)}:{digits(value.step)}"
    return (
        " ".join(map(digits, value))
        if isinstance(value, list)
        else "true"
        if value is True
        else digits(value)
    )


def _audit(family: Family, destination: Destination, max_steps: int, **keywords: Any) -> int:
    law = xs.audit(lambda rng: family.sampler(**keywords, rng=rng), max_steps=max_steps)
    keywords.pop("method", None)
    verdict = _verdict(law, family.counter(**keywords)) if family.plural else None
    if verdict is None and sum(lo for lo, _ in law.values()) < 1:
        verdict = "any other outcomes are together rarer than 2^-40"
    if family.layout is layouts.PARTITION:
        outcomes = sorted(law, key=list, reverse=True)
    else:
        outcomes = sorted(law, key=repr if isinstance(next(iter(law)), ArrayValue) else None)
    rows = [("".join(family.layout.text(outcome)), *law[outcome]) for outcome in outcomes]
    destination.write(formats.law(rows, verdict, destination.format))
    return int(verdict is not None and verdict.startswith("NOT"))


def _verdict(law: Mapping[Any, tuple[Fraction, Fraction]], total: int) -> str:
    share = Fraction(1, total)
    if len(law) != total or not all(lo <= share <= hi for lo, hi in law.values()):
        return f"NOT uniform: {len(law)} outcomes, where {total} should each have {share}"
    widest = max(hi - lo for lo, hi in law.values())
    closeness = f"to within 2^-{int(1 / widest).bit_length() - 1}" if widest else "exactly"
    return f"uniform: every outcome has probability {share}, {closeness}"


def _add(group: click.Group, family: Family, job: Callable[..., int], explanation: str, *extras: Any) -> None:
    layout = family.layout if job is _draw else None
    offered = layout.formats if layout else layouts.TEXT_FORMATS

    def command(chosen_format: str | None, file: str | None, **values: Any) -> int:
        return job(family, Destination(file, chosen_format, layout), **options.named(values))

    for decorate in reversed((*family.arguments, *extras, partial(options.output, formats=offered))):
        command = decorate(command)
    group.command(family.name, help=explanation)(command)


def _add_family(family: Family) -> None:
    method = [options.method(family.methods)] if family.methods else []
    explanation = f"Draw {family.noun}."
    if family.layout.summary:
        beyond = f"Beyond {family.scale.upper()} = 10^6"
        explanation += f"\n\n{beyond} a summary is printed, unless --format or -o asks for the whole."
    extras: list[Any] = [options.seed, options.size, *method, options.threads]
    extras += [cluster.scheduler] * (family.layout is not layouts.NUMBER)
    extras += [plotting.option] * (
        family.layout in (layouts.PARTITION, layouts.PLANE_PARTITION, layouts.PATH)
    )
    extras += streaming.OPTIONS * (family.sampler is xs.partition)
    _add(exactsample, family, _draw, explanation, *extras)
    explanation = f"Find the law of {family.noun}."
    if family.plural:
        explanation += "\n\nThe exit status is 1 if the bounds show that the law is not uniform."
        _add(count, family, _count, f"Count {family.plural}.", *[_BITS] * (family.sampler is xs.partition))
    _add(audit, family, _audit, explanation, *method, options.max_steps)


for each in FAMILIES:
    _add_family(each)
exactsample.add_command(proving.lemmas)
exactsample.add_command(proving.prove)
exactsample.add_command(verifying.verify)
exactsample.add_command(grammar.draw)
count.add_command(grammar.count)
audit.add_command(grammar.audit)
