"""Reads the text of a grammar, in the notation of NLTK or in BNF. It imports Lark. Nothing is evaluated."""

import re
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from typing import Any

import lark

from exactsample.distributions.probability import non_negative
from exactsample.errors import ArgumentValueError, ExactSampleError, LimitError
from exactsample.grammars.rules import Alternative, Choice, Item, Name, Place, Repeat, Rules
from exactsample.runtime.reading import decode, plain_lines, read_bytes, warn_of_guess
from exactsample.text import brief

MAX_NESTING = 100
MAX_WEIGHT_BITS = 2**12

_NAME = r"(?:<[^<>\n]+>|[\w\/](?:[\w\/^.]|-(?!-?>)|<[\w\/^.-]+>)*)"
_ARROW = r"(?:--?>|::?=|=>?|[\u2192\u27f6\u21d2])"
_NOTATION = rf"""
start: (rule | START)*
rule: HEAD choice ";"?
choice: alternative ("|" alternative)*
alternative: (_item | EMPTY)* WEIGHT?
_item: NAME | TERMINAL | group | repeat
group: OPEN choice ")"
repeat: (NAME | TERMINAL | group) OPERATOR

HEAD.3: /{_NAME}\s*{_ARROW}/
START: /%[^\S\n]*start[^\S\n]+{_NAME}/
EMPTY.2: /[\u03b5\u03f5](?!\w)/
NAME: /{_NAME}/
TERMINAL: /('\\'|"\\")(?![^\s|)?*+\[;])|'(\\.|[^'\\\n])*'|"(\\.|[^"\\\n])*"/
    | /\u2018[^\u2019\n]*\u2019|\u201c[^\u201d\n]*\u201d/
WEIGHT: /\[[^\[\]\n]*\]/
OPERATOR: /[?*+]/
OPEN: "("
%ignore /[\s\ufeff\u200b]+|#[^\n]*|\\[^\S\n]*(\n|\Z)/
"""
_CHARACTERS = r"\[(0\d+|(\d-\d|[a-zA-Z]-[a-zA-Z])+_?)\]"  # sets such as [01] and [a-z], which are no weights
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", "\\": "\\", "'": "'", '"': '"'}


@cache
def _parser() -> lark.Lark:
    return lark.Lark(_NOTATION, parser="lalr", lexer="basic", transformer=_Builder())


def read_grammar_file(path: object, most_bytes: int) -> str:
    """Its text. It warns if the encoding is a guess, unless that bears only on comments."""
    saved, _, doubt = decode(read_bytes(path, most_bytes), path)
    text = plain_lines(saved)
    if doubt:
        try:
            tokens = "".join(each[1:-1] if each.type == "TERMINAL" else each for each in _parser().lex(text))
        except lark.UnexpectedCharacters:  # the guess may be the cause
            tokens = text
        warn_of_guess(path, tokens)
    return text


def read_rules(text: str) -> Rules:
    """The rules as they are written. An error gives its line and column."""
    layout, parser = _Layout(text.split("\n")), _parser().parse_interactive(text)
    try:
        for token in parser.iter_parse():
            layout.check(token)
        if layout.open_groups:
            raise layout.open_groups[-1].error("this ( is never closed")
        items: list[Name | tuple[Name, Choice]] = parser.feed_eof()  # type: ignore[no-untyped-call]
    except lark.UnexpectedCharacters as error:
        place = Place(error.line, error.column)
        if error.char in "'\"":
            raise place.error("a quotation mark is never closed") from None
        raise place.error(f"{brief(error.char)} has no meaning here") from None
    except lark.UnexpectedToken as error:
        raise _unexpected(error.token, layout) from None
    rules = [item for item in items if not isinstance(item, Name)]
    if not rules:
        raise ArgumentValueError("the grammar has no rule, such as S -> 'a' S | 'b'")
    return Rules(next((item for item in reversed(items) if isinstance(item, Name)), rules[0][0]), rules)


def _unexpected(token: lark.Token, layout: "_Layout") -> ArgumentValueError:
    if token.type == "HEAD" and layout.open_groups:
        return layout.open_groups[-1].error("this ( is never closed")
    where = "here" if layout.head else "before a rule has begun, as in S -> or <s> ::="
    return _place(token).error(f"{brief(str(token))} cannot stand {where}")


@dataclass
class _Layout:
    """Follows the tokens, so that a missing arrow does not join two rules, nor a stray one divide a rule."""

    lines: list[str]
    open_groups: list[Place] = field(default_factory=list)
    head: lark.Token | None = None
    line: int = 0
    is_in_rule: bool = False

    def check(self, token: lark.Token) -> None:
        place = _place(token)
        if token.type == "HEAD":
            if self.is_in_rule and place.line == self.line:
                raise place.error(
                    f"{brief(' '.join(token.split()))} would begin a rule within another; a terminal needs "
                    "quotation marks, and a rule needs its name at the start of a line or after ;"
                )
            self.head = token
        elif self.head and place.line > self.line and token.type != "START" and not self._continues(token):
            raise place.error("a line must begin with a name and an arrow, or with | or an indent to go on")
        self.line = token.end_line or place.line
        self.is_in_rule = token.type != "START" and token != ";"
        if token.type == "OPEN":
            self.open_groups.append(place)
            if len(self.open_groups) > MAX_NESTING:
                raise LimitError(
                    f"{place}: groups are nested more than {MAX_NESTING} deep, which is the limit"
                )
        elif token == ")" and self.open_groups:
            self.open_groups.pop()

    def _continues(self, token: lark.Token) -> bool:
        is_joined = self.lines[self.line - 1].rstrip().endswith("\\")
        is_indented = self._indent(token) > self._indent(self.head)
        return bool(self.open_groups) or token in "|;" or is_joined or is_indented

    def _indent(self, token: Any) -> int:
        return len(self.lines[token.line - 1][: token.column - 1].expandtabs())


def _place(token: lark.Token) -> Place:
    return Place(token.line or 1, token.column or 1)


def _name(text: str, token: lark.Token) -> Name:
    return Name(text[1:-1].strip() if text.startswith("<") else text, _place(token))


def _after_start(directive: str) -> str:
    return directive.partition("start")[2].strip()


def _unescaped(match: re.Match[str]) -> str:
    code = match[1]
    is_character = len(code) > 1 and not 0xD800 <= int(code[1:], 16) <= 0xDFFF
    return chr(int(code[1:], 16)) if is_character else _ESCAPES.get(code, match[0])


def read_weight(value: object, name: str) -> Fraction:
    weight = non_negative(value, name)
    if not isinstance(weight, Fraction):
        raise ArgumentValueError(f"{name} must be a rational number, not {brief(value)}")
    if max(weight.as_integer_ratio()).bit_length() > MAX_WEIGHT_BITS:
        raise LimitError(f"{name} has more than 2^12 bits, which is the limit")
    return weight


class _Builder(lark.Transformer[lark.Token, Any]):
    """Is called as each part is recognised, so that nothing recurses."""

    def start(self, items: list[Any]) -> list[Any]:
        return [_name(_after_start(each), each) if isinstance(each, lark.Token) else each for each in items]

    def rule(self, children: list[Any]) -> tuple[Name, Choice]:
        head, choice = children
        return _name(re.sub(rf"{_ARROW}$", "", head).rstrip(), head), choice

    def choice(self, alternatives: list[Alternative]) -> Choice:
        return Choice(alternatives)

    def alternative(self, children: list[Any]) -> Alternative:
        has_weight = children and getattr(children[-1], "type", None) == "WEIGHT"
        weight = _weight(children.pop()) if has_weight else Fraction(1)
        return Alternative([item for item in map(_item, children) if item != ""], weight)

    def group(self, children: list[Any]) -> Choice:
        choice: Choice = children[1]
        return choice

    def repeat(self, children: list[Any]) -> Repeat:
        return Repeat(_item(children[0]), str(children[1]), _place(children[1]))


def _weight(token: lark.Token) -> Fraction:
    place, shown = _place(token), brief(str(token))
    if re.fullmatch(r"\[\s*\d+,\d+\s*\]", token):  # it could pass for grouped digits
        raise place.error(f"a weight takes a decimal point and no comma, unlike {shown}")
    if re.fullmatch(_CHARACTERS, token):
        way_out = "write ('0' | '1') instead"
        raise place.error(f"[ ] holds a weight, not a set of characters as in {shown}; {way_out}")
    try:
        return read_weight(token[1:-1], "a weight in [ ]")
    except ExactSampleError as error:
        raise type(error)(f"{place}: {error}") from None


def _item(child: lark.Token | Item) -> Item:
    if not isinstance(child, lark.Token):
        return child
    if child.type == "NAME":
        return _name(str(child), child)
    return "" if child.type == "EMPTY" else re.sub(r"\\(u[0-9a-fA-F]{4}|.)", _unescaped, child[1:-1])
