"""Proves polynomial and rational inequalities for all values, or refutes them. See docs/lemmas.md.

Start at `prover`. A proof rests on `translation` and `checker` alone, and the other modules search for one.
"""

from exactsample.lemmas.catalogue.index import check_all
from exactsample.lemmas.prover import prove
from exactsample.lemmas.verdict import Verdict, check
from exactsample.runtime.public import publish

__all__ = ["Verdict", "check", "check_all", "prove"]

publish(__name__, map(globals().get, __all__))


def __dir__() -> list[str]:
    return __all__
