"""Which of many words are in a language, at a cost that is known beforehand.

Words of one length are parsed together, by the table of Cocke, Younger and Kasami with a bit for each.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import chain

import numpy as np
from gmpy2 import mpz

from exactsample.errors import LimitError
from exactsample.grammars.normal_form import Kind, NormalForm, Word
from exactsample.grammars.parsing.chart import Chart

# Costs in nanoseconds. They decide only which words are parsed, and by which method.
_ALLOWED, _ALLOWED_PER_LETTER = 3 * 10**9, 1000
_STEP, _BITS_PER_NANOSECOND, _CHART_PER_LETTER = 200, 40, 30_000
_TABLE_BITS = 2**29
_MOST_IN_A_ROW = 2**18  # letters that are parsed together


def memberships(form: NormalForm, words: Iterable[Word], *, is_ambiguous: bool) -> dict[Word, bool]:
    """Whether each is in the language. Words that would take too long are left out, the longest first."""
    by_length: defaultdict[int, list[Word]] = defaultdict(list)
    for word in dict.fromkeys(words):
        by_length[len(word)].append(word)
    found: dict[Word, bool] = {}
    left = _ALLOWED + _ALLOWED_PER_LETTER * sum(length * len(some) for length, some in by_length.items())
    for length, listed in sorted(by_length.items()):
        if not form.shortest[0] <= length <= form.longest[0]:
            found |= dict.fromkeys(listed, False)
            continue
        bounds = zip(form.shortest, form.longest, strict=True)
        entries = sum(1 + min(length, most) - least for least, most in bounds if least <= length)
        steps = sum(form.options(node, length // 2 + 1) + 1 for node in form.order) * (length + 1)
        count = min(_MOST_IN_A_ROW, _TABLE_BITS // entries) // (length + 1)
        for start in range(0, len(listed), max(count, 1)):
            some = listed[start : start + max(count, 1)]
            cost = steps * (_STEP + len(some) * length // _BITS_PER_NANOSECOND) + _STEP * len(form.nodes)
            by_charts = _CHART_PER_LETTER * (length + 1) * len(some)
            if not is_ambiguous and (by_charts < cost or not count):  # otherwise a chart may take cubic time
                for word in some[: max(left, 0) * len(some) // by_charts]:
                    left -= by_charts // len(some)
                    with suppress(LimitError):
                        found[word] = bool(Chart(form, word))
            elif count and cost <= left:
                left -= cost
                found |= zip(some, _together(form, some), strict=True)
    return found


def _together(form: NormalForm, words: Sequence[Word]) -> list[bool]:
    """Bit `start * len(words) + k` of `table[node][width]` says if the node derives that part of word k."""
    count, length = len(words), len(words[0])
    places = _places(words)
    table: list[dict[int, mpz]] = [{} for _ in form.nodes]
    for row, node in zip(table, form.nodes, strict=True):
        if node.kind is Kind.LEAF and node.label is None:
            row[0] = (mpz(1) << count * (length + 1)) - 1
        elif node.kind is Kind.LEAF and node.label in places:
            row[1] = places[node.label]
    for width in range(length + 1):
        for inner in form.order:
            kind, children, _, _ = form.nodes[inner]
            bits = mpz(0)
            if kind is Kind.UNION:
                for child in children:
                    if width in table[child]:
                        bits |= table[child][width]
            else:
                left, right = table[children[0]], table[children[1]]
                for split in form.splits(inner, width):
                    if split in left and width - split in right:
                        bits |= left[split] & (right[width - split] >> split * count)
            if bits:
                table[inner][width] = bits
    whole = table[0].get(length, mpz(0))
    return [whole.bit_test(k) for k in range(count)]


def _places(words: Sequence[Word]) -> dict[str, mpz]:
    """For each terminal, the bits of the places that have it."""
    codes = {letter: code for code, letter in enumerate(set(chain.from_iterable(words)))}
    letters = np.fromiter(map(codes.__getitem__, chain.from_iterable(words)), np.int32)
    by_place = letters.reshape(len(words), -1).T.ravel()
    return {
        letter: mpz(int.from_bytes(np.packbits(by_place == code, bitorder="little").tobytes(), "little"))
        for letter, code in codes.items()
    }
