"""A law on 0..upper that is known by the ratio RF(m) = F(m + 1)/F(m) of its weights.

Each formula stands once, as text. The lemmas are proved about that text, and the samplers compute from it.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from math import lcm

from exactsample.arithmetic.polynomials import Polynomial
from exactsample.distributions.staircases.weights import Weights
from exactsample.formulas import surds
from exactsample.formulas.definitions import Definitions
from exactsample.formulas.evaluation import Formula
from exactsample.formulas.syntax import Tree, parse

Point = Mapping[str, surds.Rational]


@dataclass(frozen=True, eq=False)
class RatioLaw:
    """`definitions` gives the weight F(m), RF(m) = P(m)/Q(m), the first mode M, and `upper` if there is one.

    P and Q are written as products of linear factors. Some laws also give the `root` at which RF falls
    through 1, and the k and alpha of a binomial proposal.
    """

    parameters: tuple[str, ...]  # those that are integers
    domain: tuple[str, ...]
    definitions: tuple[str, ...]

    def value(self, formula: str, point: Point) -> int:
        """An integer formula, such as "M" or "P(m)", computed exactly at any size.

        >>> from exactsample.methods.ratios import FIBONACCI
        >>> FIBONACCI.value("M", {"n": 10**30})
        276393202250021030359082633127
        """
        return surds.floor(_compiled(self, formula)(point))

    def weights(self, point: Point) -> Weights:
        """The law at these values of its parameters."""
        above: list[Polynomial] = []
        below: list[Polynomial] = []
        for side, other, formula in ((above, below, "P(m)"), (below, above, "Q(m)")):
            for factor in _compiled_factors(self, formula):
                intercept = factor({**point, "m": 0})
                slope = factor({**point, "m": 1}) - intercept
                scale = lcm(intercept.denominator, slope.denominator)
                side.append((int(intercept * scale), int(slope * scale))[: 2 if slope else 1])
                other += [(scale,)] * (scale > 1)
        common = Counter(above) & Counter(below)
        above, below = (list((Counter(side) - common).elements()) for side in (above, below))
        is_bounded = any(definition.startswith("upper =") for definition in self.definitions)
        upper = self.value("upper", point) if is_bounded else None
        return Weights(tuple(above), tuple(below), upper, self.value("M", point))


def _tree(law: RatioLaw, formula: str) -> Tree:
    return Definitions(law.definitions).expand(parse(formula, "formula", "a formula"), "formula")


@cache
def _compiled(law: RatioLaw, formula: str) -> Formula:
    return Formula(_tree(law, formula))


@cache
def _compiled_factors(law: RatioLaw, formula: str) -> list[Formula]:
    return [Formula(factor) for factor in _factors(_tree(law, formula))]


def _factors(tree: Tree) -> Iterator[Tree]:
    match tree:
        case ("*", *operands):
            for operand in operands:
                yield from _factors(operand)
        case ("^", base, int(exponent)):
            yield from [*_factors(base)] * exponent
        case _:
            yield tree
