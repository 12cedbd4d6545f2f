"""The commands for a grammar: drawing from it, counting its words, and auditing it."""

import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from itertools import chain, islice
from typing import Any

import click

import exactsample as xs
from exactsample.auditing.observation import observing
from exactsample.cli import cluster, draw_command, formats, options, plotting, seeds, signals
from exactsample.cli.audit_command import report
from exactsample.cli.coverage import coverage
from exactsample.cli.destination import Destination, warn
from exactsample.cli.grammar.forbidding import forbidden_words
from exactsample.errors import ArgumentValueError
from exactsample.files.npz_writing import require_storable
from exactsample.grammars.drawing.successive import METHODS
from exactsample.grammars.kinds import parse_tree_kind, word_kind
from exactsample.records.command_line import N
from exactsample.records.csv_rows import Verbatim
from exactsample.runtime.progress import ProgressBar
from exactsample.text import brief, digits

_OTHER_ROUTES = "--distinct, --forbid and --forbidden take other routes, which only the library can audit."


def _read_weights(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
    weights: dict[str, str] = {}
    for text in texts:
        terminal, equals, weight = text.rpartition("=")
        if not equals or not terminal:
            raise ArgumentValueError(
                f"--weight must be a terminal and its weight, as in c=2, not {brief(text)}"
            )
        if weights.setdefault(terminal, weight) != weight:
            raise ArgumentValueError(f"--weight gives {brief(terminal)} two weights")
    return weights


def _grammar_and_length(command: options.Command) -> options.Command:
    weight = click.option(
        "--weight",
        "weights",
        multiple=True,
        callback=_read_weights,
        metavar="T=W",
        help="The weight of a terminal. May be repeated.",
    )
    return click.argument("rules", metavar="FILE")(options.declared(N)(weight(command)))


def _load(rules: str, weights: dict[str, str], destination: Destination) -> xs.Grammar:
    destination.require_other(rules, "FILE")
    with _warnings_as_lines():
        return xs.Grammar.load(rules, weights)


@contextmanager
def _warnings_as_lines() -> Iterator[None]:
    with warnings.catch_warnings(record=True, action="always") as caught:
        yield
    for warning in caught:
        warn(warning.message)


def _separator(loaded: xs.Grammar) -> str:
    return " " * any(len(terminal) > 1 for terminal in loaded.terminals)


@click.command("grammar")
@_grammar_and_length
@click.option("--distinct", is_flag=True, help="No word is drawn twice.")
@click.option("--forbid", multiple=True, metavar="WORD", help="A word that is never drawn. May be repeated.")
@click.option(
    "--forbidden", metavar="FILE", help="A file of such words: one on each line, or an earlier output."
)
@click.option("--trees", is_flag=True, help="Print parse trees.")
@click.option(
    "--separator", metavar="TEXT", help="Between terminals. By default a space, unless each is one character."
)
@seeds.both_options
@options.size
@options.method(METHODS)
@options.threads
@cluster.scheduler
@plotting.option
@partial(options.output, kind=word_kind())
def draw(
    rules: str,
    weights: dict[str, str],
    forbid: tuple[str, ...],
    forbidden: str | None,
    separator: str | None,
    seed: int | None,
    system_bits: bool,
    scheduler: str | None,
    plot: str | None,
    destination: Destination,
    **keywords: Any,
) -> None:
    """Draw a word of length N, by its weight, from the grammar in FILE.

    \b
    FILE has rules in either of these notations:
      S -> 'a' S 'b' S | 'c' S [0.5] |
      <list> ::= "[" ("1" ("," "1")*)? "]"
    """
    loaded, size = _load(rules, weights, destination), keywords.pop("size")
    if forbidden is not None:
        destination.require_other(forbidden, "--forbidden")
    if plot is not None and not keywords["trees"]:
        raise ArgumentValueError("--plot draws a parse tree, and needs --trees")
    separator = _separator(loaded) if separator is None else separator
    kind = (parse_tree_kind if keywords["trees"] else word_kind)(separator)
    picture = plotting.Plot(plot, destination, kind, size)
    if destination.format == "npz":  # now, and not only if such a terminal is drawn
        require_storable(loaded.terminals)
    with _warnings_as_lines():
        excluded = forbidden_words(loaded, keywords["n"], separator, forbid, forbidden)
    keywords["rng"] = (bits := seeds.Bits(seed, system_bits, scheduler)).source
    with cluster.connected(scheduler) as executor, closing(ProgressBar(destination.is_file)) as bar:
        if size is not None and (excluded or keywords["distinct"]):  # each draw builds on those before it
            drawn = iter(loaded.sample(**keywords, size=size, forbidden=excluded, progress=True))
        else:
            sample = partial(loaded.sample, forbidden=excluded)
            drawn = draw_command.in_turn(sample, keywords["n"], size, bar, **keywords, executor=executor)
        first = list(islice(drawn, 1))  # an error comes before anything is shown
        bits.show_drawn_seed()
        destination.write_samples(kind, picture.watch(chain(first, drawn)), size)
    picture.write()


@click.command("grammar")
@_grammar_and_length
@options.output
def count(rules: str, n: int, weights: dict[str, str], destination: Destination) -> None:
    """Print the total weight of the words of length N, in the grammar in FILE."""
    loaded = _load(rules, weights, destination)
    with signals.interrupt_at_once():
        total = formats.ratio(loaded.count(n))
    row = {"family": "grammar", "file": Verbatim(rules), "n": digits(n)}
    if weights:
        row["weights"] = Verbatim(" ".join(f"{terminal}={weight}" for terminal, weight in weights.items()))
    if destination.format == "text":
        destination.write([f"{total}\n"])
    else:
        destination.write_records("count", [row | {"count": total}])


@click.command("grammar")
@_grammar_and_length
@options.method(METHODS)
@options.max_steps
@options.output
def audit(
    rules: str, n: int, weights: dict[str, str], method: str, max_steps: int, destination: Destination
) -> None:
    """Find the law of a word of length N, from the grammar in FILE."""
    loaded = _load(rules, weights, destination)
    with observing() as observed:
        law = xs.audit(lambda rng: loaded.sample(n, rng=rng, method=method), max_steps=max_steps)
    rows = [(Verbatim(_separator(loaded).join(word)), *law[word]) for word in sorted(law)]
    report(destination, rows, coverage(observed, method, _OTHER_ROUTES, METHODS), None)
