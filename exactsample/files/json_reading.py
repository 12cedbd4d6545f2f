"""Reads JSON: one object on each line, or the same objects as a tool has printed them again."""

from functools import cache
from typing import Any

from exactsample.families import kind_named
from exactsample.records.json_values import documents
from exactsample.records.rebuilding import DamagedError, Fields, require
from exactsample.records.room import ARRAY_BYTES, INT_BYTES, require_room
from exactsample.runtime.reading import lines_in
from exactsample.text import brief

EMPTY_BATCH = "empty"


def read_json(text: str) -> Any:
    """A sample, or a list if they are numbered or several."""
    require_room(_room_for(text), "use .npz or .parquet")
    samples, kinds, is_batch, named = list[Any](), set[str](), False, cache(kind_named)
    for fields in map(Fields, documents(text)):
        kinds.add(kind := fields.kind())
        require(len(kinds) == 1, f"it mixes {' and '.join(sorted(kinds))}")
        if "sample" in fields:
            number = fields.integer("sample")
            if number != len(samples):
                raise DamagedError(f"it has sample {brief(number)} where {len(samples)} should be")
        is_batch |= "sample" in fields
        samples += [] if kind == EMPTY_BATCH else [named(kind).from_fields(fields)]
    require(kinds, "it is empty")
    return samples if is_batch or len(samples) != 1 else samples[0]


def _room_for(text: str) -> int:
    """Each number ends in an array, and each list as one. A line at a time is held as Python objects."""
    is_by_lines = text.startswith('{"format"')
    longest = max(map(len, lines_in(text))) if is_by_lines else len(text)
    strings = text.count('"') // 2 * longest // max(len(text), 1)
    return 8 * text.count(",") + ARRAY_BYTES * text.count("[") + 8 * longest + INT_BYTES * strings
