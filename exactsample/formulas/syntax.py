"""Reads text or a sympy object as a tree. Nothing is evaluated, by Python or by sympy.

A tree is an int, a name, or a tuple of an operation and its operands. The operations are "+" and "*" of any
number of operands, "/", "^", the comparisons, "and", "or", "not", and any function by its name. What the
functions mean is for whoever reads the tree.
"""

import ast
import re
import sys
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, TypeAlias

import gmpy2

from exactsample import arguments
from exactsample.errors import ArgumentValueError, LimitError
from exactsample.text import brief

Tree: TypeAlias = int | str | tuple[Any, ...]

MAX_OPERATIONS = 1000
MAX_DEPTH = 100

COMPARISONS = ("<", "<=", "==", "!=", ">=", ">")

_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_WORD = r"[^\W\d_]\w*"
_TOKEN = r"""(?P<number> (?=\.?[0-9]) (?P<whole> {grouped} (?:{digits})? ) (?: \. (?P<fraction> {digits} )? )?
                         (?: [eE] (?P<exponent> [-+]?[0-9]+ ) )? )
           | (?P<word> {word} ) | (?P<sign> \*\* | // | [<>=!]= | [-+*/^%(),<>=] ) | (?P<stray> \S )"""
_PLAIN_TOKEN, _GROUPED_TOKEN = (
    re.compile(_TOKEN.format(grouped=grouped, digits=_DIGITS, word=_WORD), re.VERBOSE)
    for grouped in ("", r"[1-9][0-9]{0,2}(?:,[0-9]{3})+(?![0-9]) |")
)
_TYPESET = str.maketrans(
    {"\N{LESS-THAN OR EQUAL TO}": "<=", "\N{GREATER-THAN OR EQUAL TO}": ">=", "\N{NOT EQUAL TO}": "!="}
    | {"\N{MINUS SIGN}": "-", "\N{MULTIPLICATION SIGN}": "*", "\N{MIDDLE DOT}": "*"}
)
_RELATIONS = dict(zip((ast.Lt, ast.LtE, ast.Eq, ast.NotEq, ast.GtE, ast.Gt), COMPARISONS, strict=True))
_SYMPY_NAMES = {"Add": "+", "Mul": "*", "Pow": "^", "ceiling": "ceil", "Equivalent": "iff"}


def parse(text: str, name: str, wanted: str) -> Tree:
    """The tree of some text. An error says that the argument `name` must be `wanted`.

    >>> parse("0 <= x - 1.5 < 2^k", "claim", "a claim")[2]
    ('<', ('+', 'x', ('*', -1, ('*', 15, ('^', 10, -1)))), ('^', 2, 'k'))
    """

    def unreadable(hint: str = "") -> ArgumentValueError:
        return ArgumentValueError(f"{name} must be {wanted}, not {brief(text)}{hint and ': ' + hint}")

    # Python's own literals round, and its names exclude `lambda`: it is given placeholders for both.
    leaves: dict[str, Tree] = {}
    skeleton: list[str] = []
    has_calls = re.search(r"\w\s*\(", text)  # then a comma separates arguments, as in max(2,100)
    for token in (_PLAIN_TOKEN if has_calls else _GROUPED_TOKEN).finditer(text.translate(_TYPESET)):
        if token["stray"] or (token["word"] and not token[0].isidentifier()):
            raise unreadable(f"it holds {brief(token[0])}")
        if token["sign"] or token[0] in ("and", "or", "not"):
            skeleton.append({"^": "**", "=": "=="}.get(token[0], token[0]))
        else:
            skeleton.append(f"_{len(leaves)}")
            leaves[skeleton[-1]] = token["word"] or _number(token)
        if (
            len(skeleton) - len(leaves) - skeleton.count(")") > MAX_OPERATIONS
            or len(leaves) > 2 * MAX_OPERATIONS
        ):
            raise _too_many_operations(name)
    try:
        root = ast.parse(" ".join(skeleton), mode="eval").body
    except (MemoryError, RecursionError):
        raise _too_deep(name) from None
    except SyntaxError as error:
        if "too many nested" in error.msg:
            raise _too_deep(name) from None
        adjacent = any(left[0] in "_)" and right[0] == "_" for left, right in pairwise(skeleton))
        raise unreadable("an operator such as * is missing" if adjacent else "") from None

    def tree(node: ast.expr, depth: int) -> Tree:
        if depth > MAX_DEPTH:
            raise _too_deep(name)
        match node:
            case ast.Name(id=placeholder):
                return leaves[placeholder]
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                return "+", *(_signed(tree(term, depth + 1), sign) for term, sign in _terms(node))
            case ast.BinOp(left=left, op=operation, right=right):
                return _binary(operation, tree(left, depth + 1), tree(right, depth + 1))
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return "not", tree(operand, depth + 1)
            case ast.UnaryOp(op=sign, operand=operand):
                return _signed(tree(operand, depth + 1), sign)
            case ast.BoolOp(op=connective, values=values):
                return type(connective).__name__.lower(), *(tree(value, depth + 1) for value in values)
            case ast.Compare(left=first, ops=relations, comparators=rest):
                sides = pairwise(tree(side, depth + 1) for side in (first, *rest))
                links = [(_RELATIONS[type(each)], *pair) for each, pair in zip(relations, sides, strict=True)]
                return links[0] if len(links) == 1 else ("and", *links)
            case ast.Call(func=ast.Name(id=placeholder), args=operands, keywords=[]) if isinstance(
                leaves[placeholder], str
            ):
                return leaves[placeholder], *(tree(operand, depth + 1) for operand in operands)
        raise unreadable("an operator such as * is missing" if isinstance(node, ast.Call) else "")

    return tree(root, 0)


def from_sympy(expression: Any, name: str, symbols: dict[str, Any] | None = None) -> Tree:
    """The tree of a sympy object. A Float means its binary value, and a symbol its name.

    Each symbol is entered in `symbols`. What it was declared to be is for the caller to honour or refuse.
    """
    operations, symbols = 0, {} if symbols is None else symbols

    def tree(node: Any, depth: int) -> Tree:
        nonlocal operations
        if node.is_Rational or node.is_Float:
            value = arguments.rational(node, name)
            return value.numerator if value.denominator == 1 else ("/", value.numerator, value.denominator)
        if node.is_Symbol:
            return _enter_symbol(node, name, symbols)
        kind = type(node).__name__
        if (truth := truth_of(node)) is not None:
            return "==", 0, int(not truth)
        if not _is_sympys_own(type(node)) or not (node.args or node.is_NumberSymbol):
            raise ArgumentValueError(f"{name} holds {brief(node)}, which cannot be read")
        if node.is_NumberSymbol:
            return (str(node),)  # as a function of nothing, so that it cannot pass for a symbol
        operations += max(1, len(node.args) - 1)
        if operations > MAX_OPERATIONS:
            raise _too_many_operations(name)
        if depth >= MAX_DEPTH:
            raise _too_deep(name)
        operands = [tree(operand, depth + 1) for operand in node.args]
        return node.rel_op if node.is_Relational else _SYMPY_NAMES.get(kind, kind.lower()), *operands

    return tree(expression, 0)


def _enter_symbol(symbol: Any, name: str, symbols: dict[str, Any]) -> str:
    """The name of a sympy symbol, entered in `symbols`. A tree knows only names, so none may serve two."""
    word = str(symbol)
    if symbol.is_Dummy or not re.fullmatch(_WORD, word):
        wanted = "a variable must be a Symbol, not a Dummy, named by a letter and then letters, digits or _"
        raise ArgumentValueError(f"{name} holds {brief(symbol)}, which cannot be read: {wanted}")
    if symbols.setdefault(word, symbol) != symbol:
        raise ArgumentValueError(
            f"{name} brings in a second symbol named {brief(word)}: to sympy, symbols that are declared "
            "differently are different variables; use one symbol throughout, or rename one"
        )
    return word


def truth_of(value: object) -> bool | None:
    """True or False for sympy's `true` or `false`, and None for anything else."""
    kind = type(value)
    return {"BooleanTrue": True, "BooleanFalse": False}.get(kind.__name__) if _is_sympys_own(kind) else None


def is_sympy(value: object) -> bool:
    """Whether this is a sympy expression or condition. It does not import sympy."""
    return hasattr(value, "is_NumberSymbol") and not isinstance(value, type)


def subtrees(tree: Tree) -> Iterator[Tree]:
    """A tree and all that it holds, each before its operands."""
    waiting = [tree]
    while waiting:
        yield (each := waiting.pop())
        if isinstance(each, tuple):
            waiting += reversed(each[1:])


def _is_sympys_own(kind: type) -> bool:
    """Tells sympy's `exp` from a user's `Function("exp")`, or from a class of that name."""
    module = str(kind.__module__)
    is_known = module.startswith(("sympy.core.", "sympy.functions.", "sympy.logic."))
    return is_known and getattr(sys.modules.get(module), kind.__name__, None) is kind


def _number(token: re.Match[str]) -> Tree:
    whole, fraction = (re.sub("[,_]", "", token[part] or "") for part in ("whole", "fraction"))
    mantissa = int(gmpy2.mpz(whole + fraction, 10))
    exponent = int(gmpy2.mpz(token["exponent"] or "0", 10)) - len(fraction)
    return ("*", mantissa, ("^", 10, exponent)) if exponent else mantissa


def _terms(node: ast.expr) -> list[tuple[ast.expr, ast.AST]]:
    """The terms of a chain of + and -, each with its sign. A long sum is not a deep one."""
    terms: list[tuple[ast.expr, ast.AST]] = []
    while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
        terms.append((node.right, node.op))
        node = node.left
    return [(node, ast.Add()), *reversed(terms)]


def _signed(operand: Tree, sign: ast.AST) -> Tree:
    if not isinstance(sign, ast.Sub | ast.USub):
        return operand
    return -operand if isinstance(operand, int) else ("*", -1, operand)


def _binary(operation: ast.operator, left: Tree, right: Tree) -> Tree:
    if isinstance(operation, ast.FloorDiv):
        return "floor", ("/", left, right)
    return {ast.Mult: "*", ast.Div: "/", ast.Pow: "^", ast.Mod: "mod"}[type(operation)], left, right


def _too_many_operations(name: str) -> LimitError:
    return LimitError(f"{name} has more than {MAX_OPERATIONS} operations, which is the limit")


def _too_deep(name: str) -> LimitError:
    return LimitError(f"{name} is nested more than {MAX_DEPTH} deep, which is the limit")
