"""A grammar as it is written."""

from fractions import Fraction
from typing import NamedTuple, TypeAlias

from exactsample.errors import ArgumentValueError


class Place(NamedTuple):
    line: int
    column: int

    def __str__(self) -> str:
        return f"line {self.line}, column {self.column}"

    def error(self, message: str) -> ArgumentValueError:
        return ArgumentValueError(f"{self}: {message}")


class Name(NamedTuple):
    text: str
    place: Place


class Repeat(NamedTuple):
    item: "Item"
    operator: str  # one of ? * +
    place: Place


class Alternative(NamedTuple):
    items: "list[Item]"
    weight: Fraction


class Choice(NamedTuple):
    alternatives: list[Alternative]


Item: TypeAlias = str | Name | Choice | Repeat  # a str is a terminal, or nothing if it is empty


class Rules(NamedTuple):
    start: Name
    rules: list[tuple[Name, Choice]]
