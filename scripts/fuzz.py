"""Feeds mutated input to every reader. Anything but a result or an ExactSampleError is a fault."""

import io
import random
import re
import sys
import tempfile
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from pathlib import Path

import click

import exactsample as xs
from exactsample.cli.grammar.forbidding import forbidden_words
from exactsample.cli.main import main as command
from exactsample.lemmas.statement import Statement
from exactsample.records.command_line import read_integer

ROOT = Path(__file__).parents[1]
SLOW_SECONDS = 10

NUMBERS = [
    "2^50",
    "1,000,000",
    "15*10**6+1",
    "1e12",
    "0.1",
    "1/10",
    "exp(-1/3)",
    "sqrt(2)/pi - log(1.5)",
    "1_0",
]
CLAIMS = [
    "x + 1/x >= 2",
    "floor(sqrt(n^2 + n)) == n",
    "not (abs(x) < y or max(x, 1) % 3 != 0) and 0 <= x < 9",
]
RATIOS = ["(10 - m)/(m + 1)", "2.5/(m + 1)^2"]
WORD_RULES = "S -> 'a' S 'b' S | ('c' | '\u00e9' | '\u0323' | 'if' | '\\n') S |"
WORD_LISTS = [
    "acb\nc,c,c\nif e\u0301 c\nc\nc\n",
    "(S 'a' (S 'c' (S)) 'b' (S))\n",
    "outcome  probability\nccc      1/4\n",
]
STRAYS = [
    *"()[]{}<>|*+?^/%-=!.,:;#'\"\\ \t\r\n\0_e019\u00a0\u0663\u2212\u03b5\u2192\ufeff\U0001f600",
    *["**", "->", "::=", "9" * 30, "0/0", "1e999", "1e-999", "null", "true", "[]", "{}", "-1", "nan", "inf"],
]


def mutated(text: str, others: list[str], pick: random.Random) -> str:
    for _ in range(pick.choice([1, 1, 2, 4])):
        tokens = re.findall(r"(?s)\w+|.", text)
        start = pick.randint(0, len(tokens))
        stop = start + pick.choice([0, 1, 1, 1, 2, 5])
        borrowed = pick.choice(re.findall(r"(?s)\w+|.", pick.choice(others)))
        repeated = "".join(tokens[start:stop]) * pick.choice([2, 3, 300])
        text = "".join(
            [*tokens[:start], pick.choice(["", borrowed, repeated, pick.choice(STRAYS)]), *tokens[stop:]]
        )
    return text


def read_number(text: str) -> None:
    for read in (
        partial(read_integer, name="n", minimum=None),
        partial(xs.bernoulli, rng=1),
        xs.laws.Poisson,
    ):
        try:
            read(text)
        except xs.ExactSampleError:
            continue


def read_grammar(text: str) -> None:
    with warnings.catch_warnings(action="ignore", category=xs.AmbiguityWarning):
        grammar = xs.Grammar.parse(text)
    grammar.rank(grammar.sample(5, rng=1))


def read_certificate(file: Path) -> None:
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        command(["verify", str(file), "--blocks", "0"])


def read_word_list(file: Path) -> None:
    with redirect_stderr(io.StringIO()):
        forbidden_words(xs.Grammar(WORD_RULES), 3, "", (), str(file))


def through_file(read: Callable[[Path], object], file: Path, encoding: str, text: str) -> None:
    file.write_bytes(text.encode(encoding, "replace"))
    with warnings.catch_warnings(action="ignore", category=UnicodeWarning):
        read(file)


def readers(scratch: Path) -> dict[str, tuple[Callable[[str], object], list[str]]]:
    """Each reader, with the inputs that are mutated for it. Latin-1 stands for bytes."""
    stored = ROOT / "tests" / "stored"
    found: dict[str, tuple[Callable[[str], object], list[str]]] = {
        "numbers": (read_number, NUMBERS),
        "claims": (partial(Statement, assuming=[], integers=[]), CLAIMS),
        "ratios": (partial(xs.from_ratio, upper=10, rng=1), RATIOS),
        "grammars": (read_grammar, [path.read_text() for path in sorted(ROOT.glob("docs/grammars/*"))]),
        "certificates": (
            partial(through_file, read_certificate, scratch / "c.json", "utf-8"),
            [(stored / "v1-parts-certificate.json").read_text()],
        ),
    }
    for suffix, encoding in (("json", "utf-8"), ("csv", "utf-8"), ("npz", "latin-1"), ("parquet", "latin-1")):
        files = [
            path for path in sorted(stored.glob(f"*.{suffix}")) if path.is_file() and "cert" not in path.name
        ]
        read = partial(through_file, xs.load, scratch / f"a.{suffix}", encoding)
        found[suffix] = read, [path.read_bytes().decode(encoding) for path in files]
    lists = [each.encode() for each in WORD_LISTS]
    lists += [
        path.read_bytes()
        for kind in ("grammar-word", "parse-tree")
        for path in sorted(stored.glob(f"v1-{kind}.*"))
    ]
    read = partial(through_file, read_word_list, scratch / "words", "latin-1")
    found["word-lists"] = read, [each.decode("latin-1") for each in lists]
    return found


def faults(read: Callable[[str], object], samples: list[str], rounds: int, seed: int) -> Iterator[str]:
    pick = random.Random(seed)
    for _ in range(rounds):
        text, start = mutated(pick.choice(samples), samples, pick), time.monotonic()
        try:
            read(text)
        except xs.ExactSampleError:
            pass
        except Exception:
            yield f"{text[:300]!r}\n{traceback.format_exc(-2)}"
        if seed and time.monotonic() - start > SLOW_SECONDS:  # the tests, which use seed 0, are never timed
            yield f"{text[:300]!r}\ntook more than {SLOW_SECONDS} seconds"


@click.command(help=__doc__)
@click.argument("names", nargs=-1)
@click.option("--rounds", default=10_000, show_default=True, help="For each reader.")
@click.option("--seed", default=1, show_default=True)
def main(names: tuple[str, ...], rounds: int, seed: int) -> None:
    warnings.simplefilter("error")
    total = 0
    with tempfile.TemporaryDirectory() as scratch:
        for name, (read, samples) in readers(Path(scratch)).items():
            if name in names or not names:
                found = list(faults(read, samples, rounds, seed))
                total += len(found)
                click.echo("\n".join([f"{name}: {len(found)} faults in {rounds} inputs", *found[:5]]))
    sys.exit(total > 0)


if __name__ == "__main__":
    main()
