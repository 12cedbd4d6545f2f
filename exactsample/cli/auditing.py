"""The command that finds the law of a family's sampler, and judges whether it is uniform."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import exactsample as xs
from exactsample.cli import formats
from exactsample.cli.destination import Destination
from exactsample.cli.families import Family
from exactsample.files import layouts
from exactsample.values import ArrayValue


def audit(family: Family, destination: Destination, max_steps: int, **keywords: Any) -> int:
    law = xs.audit(lambda rng: family.sampler(**keywords, rng=rng), max_steps=max_steps)
    keywords.pop("method", None)
    verdict = _verdict(law, family.counter(**keywords)) if family.plural else None
    if verdict is None and sum(lo for lo, _ in law.values()) < 1:
        verdict = "any other outcomes are together rarer than 2^-40"
    if family.layout is layouts.PARTITION:
        outcomes = sorted(law, key=xs.Partition.to_list, reverse=True)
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
