"""For each of Alonso's laws, the proposals that the lemmas allow. Each names those that it uses."""

from functools import lru_cache

from exactsample.distributions.staircases.ratio_law import RatioLaw
from exactsample.methods import ratios
from exactsample.methods.proposals import ExtendedBinomial
from exactsample.methods.selection import Plan, plan_of


@lru_cache(maxsize=64)
def fibonacci_plan(n: int) -> Plan:
    """I.5.covers, I.5.left and I.5.right."""
    law = ratios.FIBONACCI.weights({"n": n})
    return plan_of(law, ExtendedBinomial(law.mode) if n >= 3 else None)


@lru_cache(maxsize=64)
def schroeder_plan(n: int) -> Plan:
    """I.6.covers, I.6.left and I.6.right."""
    law = ratios.SCHROEDER.weights({"n": n})
    return plan_of(law, ExtendedBinomial(law.mode) if n >= 2 else None)


@lru_cache(maxsize=64)
def left_factor_plan(n: int, height: int) -> Plan:
    """I.8.* and left-factor.tail."""
    point = {"n": n, "h": height}
    law = ratios.LEFT_FACTOR.weights(point)
    binomial = _extended(ratios.LEFT_FACTOR, point, law.mode) if law.mode >= 2 else None
    return plan_of(law, binomial, 2 * law.mode + 1)


@lru_cache(maxsize=64)
def injection_plan(n: int) -> Plan:
    """II.E.covers, II.E.left, II.E.right, I.injection-* and injection-by-gaps.tail."""
    law = ratios.INJECTION_BY_GAPS.weights({"n": n})
    binomial = _extended(ratios.INJECTION_BY_GAPS, {"n": n}, law.mode) if n >= 2 else None
    return plan_of(law, binomial, 2 * law.mode + 1)


def _extended(law: RatioLaw, point: dict[str, int], mode: int) -> ExtendedBinomial:
    return ExtendedBinomial(mode, law.value("k", point), law.value("alpha", point))
