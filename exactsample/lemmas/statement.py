"""A claim with its assumptions, read and checked."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import sympy

from exactsample.errors import ArgumentTypeError, ArgumentValueError, LimitError
from exactsample.formulas import syntax
from exactsample.formulas.definitions import Definitions
from exactsample.formulas.syntax import Tree
from exactsample.lemmas import constants
from exactsample.text import brief

MAX_VARIABLES = 24
MAX_CONDITIONS = 100

# What a sympy symbol may say of itself. sympy may already have simplified with it.
_SIGNS = {"positive": ">", "nonnegative": ">=", "negative": "<", "nonpositive": "<=", "nonzero": "!="}


_BY_PYTHON = (
    "Python decides a comparison of numbers at once, and its == and != compare only the forms of sympy "
    "expressions; write Eq(a, b) or Ne(a, b), or give the condition as text, such as 'a == b'"
)
_BY_SYMPY = (
    "sympy decides what it can at once, from numbers and from what its symbols are declared to be; give "
    "the condition as text, such as 'x^2 >= 0', or unevaluated, such as Ge(x**2, 0, evaluate=False)"
)


class Statement:
    """For all `variables`, real unless they are among `integers`: the `assumptions` imply the `claim`.

    A name is one variable throughout, in text and in sympy. `remarks` says where the statement may not be
    the one that was meant.
    """

    def __init__(self, claim: Any, assuming: Any = (), integers: Any = (), where: Any = ()) -> None:
        self._definitions = Definitions(texts(where, "where"))
        self._symbols: dict[str, Any] = {}
        self.remarks: list[str] = []
        given = _several(assuming, "assuming")
        self.claim = self.read(claim, "claim")
        self.assumptions = [self.read(each, "assuming") for each in given]
        self._remark_on_truth(claim, "the claim")
        for number, each in enumerate(given, 1):
            self._remark_on_truth(each, f"assumption {number}")
        names = [
            name for each in _several(integers, "integers") for name in str(each).replace(",", " ").split()
        ]
        for name, symbol in sorted(self._symbols.items()):
            declared = _conditions_on(symbol)
            if symbol.is_integer and name in self._definitions:
                declared.append(("==", ("floor", name), name))
            elif symbol.is_integer:
                names.append(name)
            self.assumptions += [self._definitions.expand(each, "where", condition=True) for each in declared]

        trees = (*self.assumptions, self.claim)
        used = dict.fromkeys(
            part for tree in trees for part in syntax.subtrees(tree) if isinstance(part, str)
        )
        for name in names:
            if not name.isidentifier() or name in self._definitions:
                raise ArgumentValueError(f"integers must name variables, and {brief(name)} is not one")
        self.integers = tuple(name for name in dict.fromkeys(names) if name in used)
        self.unused = [name for name in names if name not in used]
        self.variables = (*self.integers, *(name for name in used if name not in self.integers))
        if len(self.variables) > MAX_VARIABLES:
            raise LimitError(
                f"the claim has {len(self.variables)} variables, and the limit is {MAX_VARIABLES}"
            )
        self._remark_on_symbols(claim)

    def read(self, condition: Any, name: str) -> Tree:
        """A condition in text or sympy, with this statement's definitions written out."""
        if isinstance(condition, str):
            tree = syntax.parse(condition, name, "a condition such as 'x^2 + 1 > x'")
            if tree in ("True", "False"):
                raise ArgumentValueError(
                    f"{name} is the word {tree}, not a condition: sympy or Python may have decided it before "
                    "it became text; write the comparison itself as text, such as 'x^2 >= 0'"
                )
        elif syntax.is_sympy(condition):
            tree = syntax.from_sympy(condition, name, self._symbols)
            _refuse_constants(tree, name)
            # Checked without the definitions first, so that none can take the place of sympy's E or exp.
            tree = Definitions().expand(tree, name, condition=True)
        else:
            raise ArgumentTypeError(
                f"{name} must be a condition in text or sympy, not {brief(condition)}{_why(condition)}"
            )
        return self._definitions.expand(tree, name, condition=True)

    def read_step(self, step: str) -> Tree:
        tree = self.read(step, "steps")
        for part in syntax.subtrees(tree):
            if isinstance(part, str) and part not in self.variables:
                raise ArgumentValueError(f"steps uses {brief(part)}, which is no variable of the claim")
        return tree

    def _remark_on_truth(self, condition: Any, what: str) -> None:
        if (truth := syntax.truth_of(condition)) is not None:
            self.remarks.append(
                f"sympy had already turned {what} into {truth}, and the prover saw only that: {_BY_SYMPY}"
            )

    def _remark_on_symbols(self, claim: Any) -> None:
        """Text does not show what a symbol elsewhere makes of its names."""
        for name, symbol in self._symbols.items():
            kinds = [kind for kind in _SIGNS if getattr(symbol, f"is_{kind}", False)][:1]
            kinds += [kind for kind in ("even", "odd", "integer") if getattr(symbol, f"is_{kind}", False)][:1]
            declared = f"the sympy symbol declared {' and '.join(kinds)}"
            if kinds and name in self._definitions:
                self.remarks.append(f"{name} is {declared}, so that is assumed of its definition")
            elif kinds and isinstance(claim, str) and name in syntax.subtrees(self.claim):
                self.remarks.append(f"{name} in the claim is {declared}")


def texts(value: Any, name: str) -> list[str]:
    """One text or several, as a list."""
    given = _several(value, name)
    for each in given:
        if not isinstance(each, str):
            raise ArgumentTypeError(f"{name} must be given as text, not {brief(each)}{_why(each)}")
    return given


def _several(value: Any, name: str) -> list[Any]:
    if isinstance(value, str) or (syntax.is_sympy(value) and not isinstance(value, Iterable)):
        return [value]
    if not isinstance(value, Iterable):
        raise ArgumentTypeError(f"{name} must be a list, not {brief(value)}{_why(value)}")
    given = [each for each, _ in zip(value, range(MAX_CONDITIONS + 1), strict=False)]
    if len(given) > MAX_CONDITIONS:
        raise LimitError(f"{name} has more than {MAX_CONDITIONS} entries, which is the limit")
    return given


def _why(value: Any) -> str:
    """The end of a message, if a truth value came in place of a condition."""
    if isinstance(value, bool | np.bool_):
        return f": it was decided before the prover saw it. {_BY_PYTHON}"
    return "" if syntax.truth_of(value) is None else ": sympy decided it before the prover saw it"


def _refuse_constants(tree: Tree, name: str) -> None:
    for part in syntax.subtrees(tree):
        if isinstance(part, tuple) and len(part) == 1 and (how := constants.advice(word := part[0])):
            raise ArgumentValueError(
                f"{name} uses {brief(word)}, a constant of sympy's that the prover cannot take; "
                f"write Symbol({word!r}) in its place, and {how}"
            )


def _conditions_on(symbol: Any) -> list[Tree]:
    name = str(symbol)
    understood = {
        kind: True for kind in (*_SIGNS, "real", "integer", "even", "odd") if getattr(symbol, f"is_{kind}")
    }
    if sympy.Symbol(name, **understood).assumptions0 != symbol.assumptions0 or symbol.is_zero:
        raise ArgumentValueError(
            f"the symbol {name} may be declared real, integer, even, odd or signed, and no more"
        )
    signs = [(sign, name, 0) for kind, sign in _SIGNS.items() if getattr(symbol, f"is_{kind}")]
    rests = [rest for rest, holds in enumerate((symbol.is_even, symbol.is_odd)) if holds]
    return [*signs[:1], *(("==", ("mod", name, 2), rest) for rest in rests)]
