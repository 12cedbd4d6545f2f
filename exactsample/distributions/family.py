"""The records of the laws on numbers."""

from dataclasses import replace
from functools import partial

from exactsample.distributions import classical, multivariate
from exactsample.distributions.choice import choice
from exactsample.distributions.elementary import bernoulli
from exactsample.errors import ArgumentValueError
from exactsample.records.command_line import Argument, N, read_integer, whole
from exactsample.records.family import Family, at_sizes
from exactsample.records.plain_kinds import SEQUENCE
from exactsample.text import brief


def _read_weights(texts: tuple[str, ...], name: str) -> tuple[str, ...]:
    if len(texts) == 1 and "," in texts[0]:  # it would pass for one number with grouped digits
        raise ArgumentValueError(
            f"{name.lower()} must be separated by spaces, not commas as in {brief(texts[0])}"
        )
    return texts


def _read_colors(texts: tuple[str, ...], name: str) -> list[int]:
    return [
        read_integer(text, f"colors[{index}]", 0) for index, text in enumerate(_read_weights(texts, name))
    ]


_COUNTS = replace(SEQUENCE, summary=None)  # they are no longer than the command that asks for them
_WEIGHTS = Argument("weights", "the rest", _read_weights)
_N, _P, _MEAN = (Argument(name, "place or name") for name in ("n", "p", "mean"))

_classical = partial(
    Family, other_routes="Huge parameters and long batches take another route, under a staircase."
)

DISTRIBUTIONS = (
    Family(bernoulli, "1 with probability P, and otherwise 0", [{"p": 0}, {"p": 1}, {"p": "1/3"}], (_P,)),
    Family(
        choice,
        "an index, from 0, with the given WEIGHTS",
        [{"weights": [1]}, {"weights": [1, 0, "5/2"]}],
        (_WEIGHTS,),
        other_routes="Fractions are drawn directly. Irrational weights and very long fractions take another "
        "route. Outside an audit, many ints or floats are first tried against rounded sums.",
    ),
    _classical(
        classical.binomial,
        "the successes in N trials of probability P",
        at_sizes(0, 1, 5, p="1/3"),
        (whole("n", form="place or name"), _P),
    ),
    _classical(classical.poisson, "a Poisson variable with a MEAN", [{"mean": 0}, {"mean": 1}], (_MEAN,)),
    _classical(
        classical.geometric,
        "the number of the first success, in trials of probability P",
        [{"p": 1}, {"p": "2/3"}],
        (_P,),
    ),
    _classical(
        classical.negative_binomial,
        "the failures before success N, in trials of probability P",
        at_sizes(1, 2, p="2/3"),
        (_N, _P),
        other_routes="N below 1, huge parameters and long batches take other routes.",
    ),
    _classical(
        classical.hypergeometric,
        "the good items among NSAMPLE that are taken from NGOOD and NBAD",
        [{"ngood": 3, "nbad": 4, "nsample": taken} for taken in (0, 1, 5)],
        tuple(whole(name, form="place or name") for name in ("ngood", "nbad", "nsample")),
    ),
    Family(
        multivariate.multinomial,
        "the counts of N items in cells with the given WEIGHTS",
        at_sizes(0, 1, 3, weights=[1, 0, "5/2", 2]),
        (N, _WEIGHTS),
        _COUNTS,
        other_routes="One row of up to 128 fractions is drawn cell by cell, and all else by a tree.",
    ),
    Family(
        multivariate.multivariate_hypergeometric,
        "the items of each colour among NSAMPLE that are taken from so many of each of the COLORS",
        [{"colors": [2, 0, 3, 1], "nsample": taken} for taken in (0, 1, 3)],
        (Argument("colors", "the rest", _read_colors), whole("nsample")),
        _COUNTS,
        other_routes="One row of up to 128 colours is drawn cell by cell, and all else by a tree.",
    ),
)
