"""The list of what is proved."""

from collections.abc import Callable
from typing import NamedTuple

from kernel_text import Trim

Proof = Callable[[Trim | None], None]


class Claim(NamedTuple):
    prove: Proof  # it follows one path, through a text that may be trimmed
    trims: tuple[Trim, ...]


CLAIMS: list[Claim] = []


def claim(trim: Trim, *more: Trim) -> Callable[[Proof], Proof]:
    """Lists a proof. It must hold for the text as it is, and have a counterexample after each trim."""

    def listed(prove: Proof) -> Proof:
        CLAIMS.append(Claim(prove, (trim, *more)))
        return prove

    return listed
