"""The command that counts a family."""

from collections.abc import Mapping
from typing import Any

from exactsample.cli import signals
from exactsample.cli.destination import Destination
from exactsample.records.family import Family
from exactsample.text import digits


def count(family: Family, destination: Destination, **keywords: Any) -> int:
    assert family.count is not None
    with signals.interrupt_at_once():
        result = {"count": digits(family.count(**keywords))}
    return write_count(family, destination, keywords, result)


def write_count(
    family: Family, destination: Destination, keywords: Mapping[str, Any], result: Mapping[str, str]
) -> int:
    if destination.format == "text":
        destination.write(f"{number}\n" for number in result.values())
    else:
        given = {each.name: _spelt(keywords[each.name]) for each in family.arguments if each.name in keywords}
        destination.write_records("count", [{"family": family.command, **given, **result}])
    return 0


def _spelt(value: int | range | list[int]) -> str:
    """An argument as the command would read it."""
    if isinstance(value, range):
        return f"{digits(value.start)}..{digits(value.stop - 1)}:{digits(value.step)}"
    if isinstance(value, list):
        return " ".join(map(digits, value))
    return "true" if value is True else digits(value)
