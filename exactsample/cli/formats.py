"""The output formats, as pieces of text small enough to stream. docs/command-line.md describes them."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain, count, islice, repeat

import numpy as np

from exactsample.partitions.partition import Partition

VERSION = 1
_PIECE = 2**15  # numbers in one piece


def header(kind: str) -> dict[str, object]:
    """The fields that open every JSON object."""
    return {"format": f"exactsample.{kind}", "version": VERSION}


def records(kind: str, rows: Sequence[Mapping[str, object]], chosen_format: str) -> Iterable[str]:
    """Rows with the same fields, as JSON lines or as CSV."""
    if chosen_format == "json":
        return (json.dumps({**header(kind), **row}) + "\n" for row in rows)
    text = io.StringIO()
    writer = csv.DictWriter(text, rows[0], lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return [text.getvalue()]


def law(
    rows: Sequence[tuple[str, Fraction, Fraction]], share: Fraction, uniform: bool, chosen_format: str
) -> Iterable[str]:
    """Outcomes with bounds on their probabilities. The text ends with how they compare with `share`."""
    if chosen_format != "text":
        fields = [{"outcome": outcome, "lo": str(lo), "hi": str(hi)} for outcome, lo, hi in rows]
        return records("audit", fields, chosen_format)
    width = max(len("outcome"), *(len(outcome) for outcome, _, _ in rows))
    lines = [f"{'outcome':{width}}  probability\n"]
    lines += [
        f"{outcome:{width}}  {lo if lo == hi else format(float(lo), '.15f')}\n" for outcome, lo, hi in rows
    ]
    widest = max(hi - lo for _, lo, hi in rows)
    if not uniform:
        verdict = f"NOT uniform: {len(rows)} outcomes, where {share.denominator} should each have {share}"
    elif widest:
        verdict = (
            f"uniform: every outcome has probability {share}, to within 2^-{int(1 / widest).bit_length() - 1}"
        )
    else:
        verdict = f"uniform: every outcome has probability {share}, exactly"
    return [*lines, verdict + "\n"]


def partitions(samples: Iterable[Partition], chosen_format: str, *, numbered: bool) -> Iterator[str]:
    """Each sample in "text", "json", "csv" or "summary". `numbered` gives CSV a column for the sample."""
    if chosen_format == "csv":
        yield "sample,size,multiplicity\n" if numbered else "size,multiplicity\n"
        texts = map(_csv, samples, map("{},".format, count()) if numbered else repeat(""))
    else:
        texts = map({"text": _text, "json": _json, "summary": _summary}[chosen_format], samples)
    yield from chain.from_iterable(texts)  # no variable holds one sample while the next is drawn


def _summary(sample: Partition) -> Iterator[str]:
    yield f"n={sample.n} num_parts={sample.num_parts} "
    yield f"num_sizes={len(sample.sizes)} largest={sample.largest}\n"


def _text(sample: Partition) -> Iterator[str]:
    parts, separator = iter(sample), ""
    while piece := list(islice(parts, _PIECE)):
        yield separator + _joined(" ", piece)
        separator = " "
    yield "\n"


def _json(sample: Partition) -> Iterator[str]:
    yield json.dumps(header("partition") | {"n": sample.n}).removesuffix("}")
    for name, array in (("sizes", sample.sizes), ("multiplicities", sample.multiplicities)):
        yield f', "{name}": ['
        for start in range(0, len(array), _PIECE):
            yield (", " if start else "") + _joined(", ", array[start : start + _PIECE].tolist())
        yield "]"
    yield "}\n"


def _csv(sample: Partition, prefix: str) -> Iterator[str]:
    if prefix and not sample.n:  # a row for the empty partition too, or the sample would be lost
        yield f"{prefix}1,0\n"
    for start in range(0, len(sample.sizes), _PIECE):
        pairs = np.column_stack(
            [array[start : start + _PIECE] for array in (sample.sizes, sample.multiplicities)]
        )
        yield f"{prefix}%d,%d\n" * len(pairs) % tuple(pairs.ravel().tolist())


def _joined(separator: str, numbers: list[int]) -> str:
    """As `separator.join(map(str, numbers))`, at twice the speed."""
    return (f"%d{separator}" * len(numbers) % tuple(numbers)).removesuffix(separator)
