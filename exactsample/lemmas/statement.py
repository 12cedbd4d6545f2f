"""A claim with its assumptions, read and checked."""

from collections.abc import Iterable
from typing import Any

import sympy

from exactsample.errors import ArgumentTypeError, ArgumentValueError, LimitError
from exactsample.formulas import syntax
from exactsample.formulas.definitions import Definitions
from exactsample.formulas.syntax import Tree
from exactsample.text import brief

MAX_VARIABLES = 24
MAX_CONDITIONS = 100

# What a sympy symbol may say of itself. sympy may already have simplified with it.
_SIGNS = {"positive": ">", "nonnegative": ">=", "negative": "<", "nonpositive": "<=", "nonzero": "!="}


class Statement:
    """For all `variables`, real unless they are among `integers`: the `assumptions` imply the `claim`."""

    def __init__(self, claim: Any, assuming: Any = (), integers: Any = (), where: Any = ()) -> None:
        self._definitions = Definitions(texts(where, "where"))
        given = _several(assuming, "assuming")
        self.claim = self.read(claim, "claim")
        self.assumptions = [self.read(each, "assuming") for each in given]
        names = [
            name for each in _several(integers, "integers") for name in str(each).replace(",", " ").split()
        ]
        for symbol in sorted(
            {s for each in (claim, *given) for s in getattr(each, "free_symbols", ())}, key=str
        ):
            names += [str(symbol)] if symbol.is_integer else []
            self.assumptions += [
                self._definitions.expand(each, "assuming", condition=True) for each in _conditions_on(symbol)
            ]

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

    def read(self, condition: Any, name: str) -> Tree:
        """A condition in text or sympy, with this statement's definitions written out."""
        if isinstance(condition, str):
            tree = syntax.parse(condition, name, "a condition such as 'x^2 + 1 > x'")
        elif syntax.is_sympy(condition):
            # Checked without the definitions first, so that none can take the place of sympy's E or exp.
            tree = Definitions().expand(syntax.from_sympy(condition, name), name, condition=True)
        else:
            hint = "; sympy's == compares forms, so write Eq(a, b)" if isinstance(condition, bool) else ""
            raise ArgumentTypeError(
                f"{name} must be a condition in text or sympy, not {brief(condition)}{hint}"
            )
        return self._definitions.expand(tree, name, condition=True)

    def read_step(self, step: str) -> Tree:
        tree = self.read(step, "steps")
        for part in syntax.subtrees(tree):
            if isinstance(part, str) and part not in self.variables:
                raise ArgumentValueError(f"steps uses {brief(part)}, which is no variable of the claim")
        return tree


def texts(value: Any, name: str) -> list[str]:
    """One text or several, as a list."""
    given = _several(value, name)
    for each in given:
        if not isinstance(each, str):
            raise ArgumentTypeError(f"{name} must be given as text, not {brief(each)}")
    return given


def _several(value: Any, name: str) -> list[Any]:
    if isinstance(value, str) or (syntax.is_sympy(value) and not isinstance(value, Iterable)):
        return [value]
    if not isinstance(value, Iterable):
        raise ArgumentTypeError(f"{name} must be a list, not {brief(value)}")
    given = [each for each, _ in zip(value, range(MAX_CONDITIONS + 1), strict=False)]
    if len(given) > MAX_CONDITIONS:
        raise LimitError(f"{name} has more than {MAX_CONDITIONS} entries, which is the limit")
    return given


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
