"""Finds the certificates that the catalogue lacks, and rewrites the tables in proofs/ from the catalogue."""

import json
import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from exactsample import lemmas
from exactsample.lemmas.catalogue import index
from exactsample.lemmas.catalogue.entry import Entry

PROOFS = Path(__file__).parents[1] / "proofs"
MARKER = "<!-- scripts/write-proofs writes the rest of this page from the catalogue. -->\n"

# The page on which a false statement stands, by the start of its name.
PAGES_OF_FALSE = {"I": "alonso-1", "II": "alonso-2", "sums": "bassino-sportiello"}


def write_certificates(part: str) -> None:
    """Keep each certificate that still holds, and search for the others."""
    path, lines = PROOFS / "certificates" / f"{part}.json", []
    stored = json.loads(path.read_text()) if path.exists() else {}
    for entry in index.PARTS[part].entries():
        certificate = stored.get(entry.name)
        if not lemmas.check(certificate, entry.claim, **entry.arguments):
            verdict = lemmas.prove(entry.claim, **entry.arguments, steps=entry.steps, time_limit=300)
            print(entry.name, verdict.status, file=sys.stderr)
            if (certificate := verdict.certificate) is None:
                sys.exit(verdict.reason)
        lines.append(f"{json.dumps(entry.name)}: {json.dumps(certificate, separators=(',', ':'))}")
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def code(texts: str | Iterable[str]) -> str:
    return ", ".join(f"`{text}`" for text in ([texts] if isinstance(texts, str) else texts))


def sections(entries: list[Entry], refutations: Mapping[str, lemmas.Verdict]) -> Iterator[str]:
    """A table for each law, under the definitions that its entries use."""
    for law in dict.fromkeys(entry.law for entry in entries):
        rows = [entry for entry in entries if entry.law == law]
        used = {each for entry in rows for each in entry.arguments["where"] if each not in entry.changed}
        ordered = dict.fromkeys(each for entry in rows for each in entry.where if each in used)
        yield f"\n### {law}\n\n" + "".join(f"    {definition}\n" for definition in ordered) + "\n"
        if rows[0].correction:
            yield "| name | as printed | claim | for | fails at | corrected by |\n|---|---|---|---|---|---|\n"
        else:
            yield "| name | says | claim | for |\n|---|---|---|---|\n"
        for entry in rows:
            cells = [entry.name, entry.says, code(entry.claim), code((*entry.changed, *entry.assuming))]
            if entry.correction:
                point = refutations[entry.name].counterexample or {}
                cells += [", ".join(f"{name} = {value}" for name, value in point.items()), entry.correction]
            yield f"| {' | '.join(cells)} |\n"


def page(part: str, refutations: Mapping[str, lemmas.Verdict]) -> str:
    """The page's own introduction, and then its tables."""
    introduction = (PROOFS / f"{part}.md").read_text().partition(MARKER)[0]
    false = [entry for entry in index.false_entries() if PAGES_OF_FALSE[entry.name.split(".")[0]] == part]
    pieces = [
        introduction,
        MARKER,
        "\n## Proved\n",
        *sections(list(index.PARTS[part].entries()), refutations),
    ]
    return "".join(pieces + (["\n## False as printed\n", *sections(false, refutations)] if false else []))


if __name__ == "__main__":
    refuted = index.refute_printed()
    for name in index.PARTS:
        write_certificates(name)
        (PROOFS / f"{name}.md").write_text(page(name, refuted))
