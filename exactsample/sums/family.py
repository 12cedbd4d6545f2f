"""The records of compositions and conditioned sums."""

import re

from exactsample import laws
from exactsample.errors import ArgumentValueError
from exactsample.records.command_line import Argument, read_integer, whole
from exactsample.records.family import Family, at_sizes
from exactsample.records.plain_kinds import SEQUENCE
from exactsample.sums.bounded import FEW_TERMS
from exactsample.sums.compositions import composition, count_compositions
from exactsample.sums.conditioned import conditioned_sum
from exactsample.sums.selection import METHODS
from exactsample.text import brief


def _read_laws(texts: tuple[str, ...], _: str) -> list[object]:
    """From words such as "geometric:1,2,3" and "binomial:10:1/3"."""
    kinds, found = {name.lower(): getattr(laws, name) for name in laws.__all__}, []
    for text in texts:
        kind, *lists = text.strip().split(":")
        if (kind := kind.lower()) not in kinds or len(lists) != 1 + (kind == "binomial"):
            forms = "bernoulli:P, binomial:N:P, geometric:MEAN or poisson:MEAN"
            raise ArgumentValueError(f"a law must be {forms}, not {brief(text)}")
        if re.search(r",0\d", text):
            raise ArgumentValueError(
                f"commas separate the variables of {brief(text)}, and cannot group digits"
            )
        *trials, parameters = (each.split(",") for each in lists)
        found.append(kinds[kind](*([read_integer(n, "n", 0) for n in each] for each in trials), parameters))
    return found


COMPOSITIONS = Family(
    composition,
    "a uniform sequence of integers that add up to N",
    [*at_sizes(0, 1, 2, 5), *at_sizes(6, max_part=2), *at_sizes(4, parts=3, min_part=-1)],
    (
        whole("n", None),
        whole("parts", help="The number of parts."),
        whole("min_part", None, help="The least part. By default 1."),
        whole("max_part", None, help="The greatest part."),
    ),
    SEQUENCE,
    count_compositions,
    "the sequences of integers that add up to N",
    scales=("n", "parts"),
    other_routes=f"Other sizes and bounds take other routes, such as rejection beyond {FEW_TERMS} --parts.",
)
CONDITIONED_SUMS = Family(
    conditioned_sum,
    "variables that add up to TOTAL",
    [{"total": total, "laws": laws.Poisson([1, 2])} for total in (0, 1, 3)],
    (whole("total"), Argument("laws", "the rest", _read_laws)),
    SEQUENCE,
    methods=METHODS,
    scales=("total",),
    remark="LAWS are such as bernoulli:1/3 binomial:9:1/3 poisson:2 geometric:1,2,3. A list stands for "
    "several variables. Here a geometric law is given by its mean, and starts at 0.",
    other_routes="Other laws and larger totals take other routes.",
)
