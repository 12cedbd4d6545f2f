"""The commands `lemmas` and `prove`. They import the prover only when they run."""

import io
import shutil
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import click

from exactsample.cli import formats, options
from exactsample.cli.destination import Destination

_STATUSES = {"proved": 0, "refuted": 1, "unknown": 3}
_HEIGHTS = "h is the final height, one less than the h of the first paper."
_UNCHECKED = "The papers' O, Theta and Omega estimates are not machine-checked."


@click.command()
@click.option(
    "--printed", is_flag=True, help="Show instead the statements that are false as the papers print them."
)
@options.output
def lemmas(printed: bool, destination: Destination) -> int:
    """Check the catalogue of lemmas behind sampling from a ratio.

    The exit status is 1 if any is not proved, or with --printed if any is not refuted.
    """
    from exactsample.lemmas.catalogue import index

    wanted, remark = ("refuted", _HEIGHTS) if printed else ("proved", _UNCHECKED)
    entries = index.false_entries() if printed else index.true_entries()
    verdicts = index.refute_printed() if printed else index.check_all()
    rows = []
    for entry in entries:
        verdict = verdicts[entry.name]
        rows.append({"name": entry.name, "status": verdict.status, "says": entry.says})
        if printed:
            point = ", ".join(f"{name}={value}" for name, value in _as_text(verdict.counterexample).items())
            rows[-1] |= {"counterexample": point, "correction": entry.correction or ""}
    good = sum(verdict.status == wanted for verdict in verdicts.values())
    if destination.format == "text":
        destination.write([_table(rows), f"{good} of {len(rows)} {wanted}. {remark}\n"])
    else:
        destination.write_records("lemma", rows)
    return int(good < len(rows))


@click.command()
@click.argument("claim")
@click.option(
    "--assuming", multiple=True, metavar="CONDITION", help="May be repeated, as may the next three."
)
@click.option("--integers", multiple=True, metavar="NAMES", help="Such as n,m. Other variables are real.")
@click.option("--where", multiple=True, metavar="DEFINITION", help="Such as 'f(x) = x^2'.")
@click.option("--steps", multiple=True, metavar="CONDITION", help="To be proved first, and then used.")
@click.option("--time-limit", type=float, default=20, show_default=True, metavar="SECONDS")
@options.output
def prove(claim: str, destination: Destination, **settings: Any) -> int:
    """Prove or refute CLAIM, such as 'x^2 + 1 >= 2*x'.

    Every name is a variable, pi and e included.

    The exit status is 0 for proved, 1 for refuted and 3 for unknown. JSON output holds the certificate.
    """
    from exactsample.lemmas import prove

    verdict = prove(claim, **settings)
    row = {"status": verdict.status, "reason": verdict.reason}
    if destination.format == "text":
        destination.write([f"{verdict.status}: {verdict.reason}\n"])
    elif destination.format == "csv":
        destination.write_records("verdict", [row])
    else:
        statement = {"claim": claim} | {name: settings[name] for name in ("assuming", "integers", "where")}
        point = None if verdict.counterexample is None else _as_text(verdict.counterexample)
        evidence = {"counterexample": point, "certificate": verdict.certificate}
        destination.write_records("verdict", [statement | row | evidence])
    return _STATUSES[verdict.status]


def _as_text(point: Mapping[str, int | Fraction] | None) -> dict[str, str]:
    return {name: formats.ratio(value) for name, value in (point or {}).items()}


def _table(rows: Sequence[Mapping[str, str]]) -> str:
    from rich.console import Console
    from rich.table import Column, Table

    table = Table(*(Column(name, no_wrap=name != "says") for name in rows[0]), box=None, pad_edge=False)
    for row in rows:
        table.add_row(*row.values())
    text = io.StringIO()
    Console(file=text, markup=False, width=max(120, shutil.get_terminal_size((200, 0)).columns)).print(table)
    return "".join(line.rstrip() + "\n" for line in text.getvalue().splitlines())
