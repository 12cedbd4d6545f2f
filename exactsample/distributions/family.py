"""The records of the laws on numbers."""

from exactsample.distributions import classical
from exactsample.distributions.choice import choice
from exactsample.distributions.elementary import bernoulli
from exactsample.errors import ArgumentValueError
from exactsample.records.command_line import Argument, whole
from exactsample.records.family import Family, at_sizes
from exactsample.text import brief


def _read_weights(texts: tuple[str, ...], _: str) -> tuple[str, ...]:
    if len(texts) == 1 and "," in texts[0]:  # it would pass for one number with grouped digits
        raise ArgumentValueError(f"weights must be separated by spaces, not commas as in {brief(texts[0])}")
    return texts


_N, _P, _MEAN = (Argument(name, "place or name") for name in ("n", "p", "mean"))

DISTRIBUTIONS = (
    Family(bernoulli, "1 with probability P, and otherwise 0", [{"p": 0}, {"p": 1}, {"p": "1/3"}], (_P,)),
    Family(
        choice,
        "an index, from 0, with the given WEIGHTS",
        [{"weights": [1]}, {"weights": [1, 0, "5/2"]}],
        (Argument("weights", "the rest", _read_weights),),
        other_routes="Fractions are drawn directly. Irrational weights and very long fractions take another "
        "route.",
    ),
    Family(
        classical.binomial,
        "the successes in N trials of probability P",
        at_sizes(0, 1, 5, p="1/3"),
        (whole("n", form="place or name"), _P),
    ),
    Family(classical.poisson, "a Poisson variable with a MEAN", [{"mean": 0}, {"mean": 1}], (_MEAN,)),
    Family(
        classical.geometric,
        "the number of the first success, in trials of probability P",
        [{"p": 1}, {"p": "2/3"}],
        (_P,),
    ),
    Family(
        classical.negative_binomial,
        "the failures before success N, in trials of probability P",
        at_sizes(1, 2, p="2/3"),
        (_N, _P),
        other_routes="N below 1 takes another route than N from 1 on.",
    ),
    Family(
        classical.hypergeometric,
        "the good items among NSAMPLE that are taken from NGOOD and NBAD",
        [{"ngood": 3, "nbad": 4, "nsample": taken} for taken in (0, 1, 5)],
        tuple(whole(name, form="place or name") for name in ("ngood", "nbad", "nsample")),
    ),
)
