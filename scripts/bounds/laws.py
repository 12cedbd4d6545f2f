"""What the proofs about the variates share: their text, and any parameters or fitted law."""

from typing import Any

import z3
from c_numbers import INT64, Double
from kernel_text import Kernel, Trim
from solver import between, path, two

FILES = ("balls.pxd", "envelopes.pxd", "variates.pyx")
KINDS = ("POISSON", "BINOMIAL", "HYPERGEOMETRIC", "NEGATIVE_BINOMIAL")
LARGEST_COUNT = 2**61 + 1
WIDEST_BLOCK = 2**54


def variates(trim: Trim | None, double: Any = Double) -> Kernel:
    kernel = Kernel(*FILES, trim=trim, double=double)
    kernel.replace(is_zero=lambda x: x == 0)
    return kernel


def any_parameters(kernel: Kernel, kind: str) -> Any:
    """Any that are valid."""
    n, good, bad = (INT64.any(0, INT64.ends[1], name) for name in ("n", "good", "bad"))
    order, lo, hi = (path.real(name) for name in ("order", "lo", "hi"))
    path.assume(between(0, lo, hi), order > 0, z3.Or(order <= 1, order >= 1 + two(-52)))
    if kind == "HYPERGEOMETRIC":
        path.assume(n.term <= good.term + bad.term)
    elif kind != "POISSON":
        path.assume(hi <= 1)
    return kernel.Parameters(n, good, bad, Double(order), Double(lo), Double(hi))


def blank_law(kernel: Kernel) -> Any:
    return kernel.Law(rising=[None, None], falling=[None, None])


def any_law(kernel: Kernel, kind: str, least_count: int = 0) -> Any:
    """Its kind, and counts in the range that `fit` is proved to give."""
    risers, fallers = {"BINOMIAL": (1, 1), "HYPERGEOMETRIC": (2, 2)}.get(kind, (1, 0))
    rising, falling = (
        [INT64.any(least_count, LARGEST_COUNT, "count") for _ in range(length)]
        for length in (risers, fallers)
    )
    counts = {"rising": rising, "falling": falling, "risers": risers, "fallers": fallers}
    return kernel.Law(kind=getattr(kernel, kind), mode=rising[0], **counts)
