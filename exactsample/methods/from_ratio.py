"""The public `from_ratio`."""

from functools import partial
from typing import Any

from numpy.typing import NDArray

from exactsample import arguments
from exactsample.distributions.arrays import Size, one_by_one
from exactsample.distributions.staircases import envelope
from exactsample.errors import LimitError
from exactsample.formulas import syntax
from exactsample.methods.selection import METHODS
from exactsample.randomness.sources import Rng, chooser_of

MAX_UPPER_BITS = 2**10


def from_ratio(
    ratio: object, upper: int, *, rng: Rng = None, size: Size | None = None, method: str = "auto"
) -> int | NDArray[Any]:
    """m in 0..upper with probability exactly F(m)/(F(0) + ... + F(upper)), where F(m + 1)/F(m) = ratio.

    Domain: 0 <= upper < 2^1024, and a rational function of m with rational coefficients and degree at most
    32, as text or in sympy. For 0 <= m < upper it must be defined, not negative, and never above 1 after it
    has been below 1. That is decided exactly, and an error names an m where it fails. In sympy, m is one
    symbol, declared at most to be a positive integer; the formula as it stands is used at m = 0 too.

    Cost: polynomial in the digits of `upper` for the methods "auto" and "envelope". "binomial" and
    "uniform" take a power of `upper` itself, and refuse what would take hours.

    Rests on Alonso, "Uniform random generations and rejection method" (I) and (II), and on the envelope of
    proofs/distributions.md. proofs/alonso-samplers.md has the argument for this code.

    >>> from_ratio("(10^30 - m)/(m + 1)^2", 10**30, rng=1)
    999999976229635
    """
    from exactsample.methods.ratio_proof import proved_plan  # sympy is slow to import

    tree, upper = _tree_of(ratio), arguments.integer(upper, "upper", 0)
    if upper.bit_length() > MAX_UPPER_BITS:
        raise LimitError("upper must be below 2^1024, which is the limit")
    method, chooser = arguments.one_of(method, "method", METHODS), chooser_of(rng)
    plan = proved_plan(tree, upper)
    if size is None:
        return plan.sampler(method)(chooser)
    if method in ("auto", "envelope"):
        return envelope.sample(plan.law, chooser, size)
    return one_by_one(partial(plan.sampler(method), chooser), size, upper.bit_length())


def _tree_of(ratio: object) -> syntax.Tree:
    wanted = "a rational function of m, such as '(10 - m)/(m + 1)'"
    if isinstance(ratio, str):
        return syntax.parse(ratio, "ratio", wanted)
    if syntax.is_sympy(ratio):
        return syntax.from_sympy(ratio, "ratio", {})
    return "/", *arguments.rational(ratio, "ratio", wanted).as_integer_ratio()
