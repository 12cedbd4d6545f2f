"""The command that finds the law of a family's sampler, and judges whether it is uniform."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import click

import exactsample as xs
from exactsample.auditing.observation import observing
from exactsample.cli.coverage import coverage
from exactsample.cli.destination import Destination
from exactsample.cli.formats import law_table, ratio
from exactsample.records.family import Family


def audit(family: Family, destination: Destination, max_steps: int, **keywords: Any) -> int:
    with observing() as observed:
        law = xs.audit(lambda rng: family.sampler(**keywords, rng=rng), max_steps=max_steps)
    method = keywords.pop("method", None)
    verdict = family.count and _verdict(law, family.count(**keywords))
    if verdict is None and sum(lo for lo, _ in law.values()) < 1:
        verdict = "any other outcomes are together rarer than 2^-40"
    rows = [("".join(family.kind.text(each)), *law[each]) for each in sorted(law, key=family.kind.order)]
    methods, counted = family.methods * family.methods_differ, family.command if family.count else ""
    scope = coverage(observed, method, family.other_routes, methods, counted)
    report(destination, rows, scope, verdict)
    return int(verdict is not None and verdict.startswith("NOT"))


def report(
    destination: Destination, rows: Sequence[tuple[str, Fraction, Fraction]], scope: str, verdict: str | None
) -> None:
    """Write a law. What it covers comes before the verdict, or beside JSON and CSV on standard error."""
    ending = scope if verdict is None else f"{scope}\n{verdict}"
    if destination.format == "text":
        destination.write([*law_table(rows), f"{ending}\n"])
    else:
        fields = [{"outcome": outcome, "lo": ratio(lo), "hi": ratio(hi)} for outcome, lo, hi in rows]
        destination.write_records("audit", fields)
        click.echo(ending, err=True)


def _verdict(law: Mapping[Any, tuple[Fraction, Fraction]], total: int) -> str:
    share = Fraction(1, total)
    if len(law) != total or not all(lo <= share <= hi for lo, hi in law.values()):
        return f"NOT uniform: {len(law)} outcomes, where {total} should each have {share}"
    widest = max(hi - lo for lo, hi in law.values())
    closeness = f"to within 2^-{int(1 / widest).bit_length() - 1}" if widest else "exactly"
    return f"uniform: every outcome has probability {share}, {closeness}"
