"""The whole catalogue, and its stored certificates."""

import json
from importlib import resources
from typing import Any

from exactsample.lemmas.catalogue import alonso_binomial, alonso_uniform, classical, families, printed, sums
from exactsample.lemmas.catalogue.entry import Entry
from exactsample.lemmas.prover import refute
from exactsample.lemmas.verdict import Verdict, confirm

# Each part has a page in proofs/ and a file of certificates.
PARTS = {
    "ratio-laws": families,
    "classical-laws": classical,
    "alonso-1": alonso_binomial,
    "alonso-2": alonso_uniform,
    "bassino-sportiello": sums,
}

_SECONDS_TO_REFUTE = 600  # the slowest takes a few


def true_entries() -> list[Entry]:
    return [entry for module in PARTS.values() for entry in module.entries()]


def false_entries() -> list[Entry]:
    return list(printed.entries())


def stored_certificates() -> dict[str, Any]:
    folder = resources.files(__package__) / "certificates"
    return {
        name: each
        for part in PARTS
        for name, each in json.loads((folder / f"{part}.json").read_bytes()).items()
    }


def check_all() -> dict[str, Verdict]:
    """A verdict on each lemma of the catalogue, by name.

    Each stored certificate is checked afresh against the formulas as they now stand. No search is involved.
    """
    certificates = stored_certificates()
    return {entry.name: confirm(entry.statement(), certificates.get(entry.name)) for entry in true_entries()}


def refute_printed() -> dict[str, Verdict]:
    """A verdict on each statement that is false as printed, found by a scan from the origin."""
    return {entry.name: refute(entry.statement(), _SECONDS_TO_REFUTE) for entry in false_entries()}
