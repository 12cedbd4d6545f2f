"""What the command knows of each family: its functions, its arguments and the layout of its samples."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import click

import exactsample as xs
from exactsample.cli.options import (
    by_place_or_name,
    read_laws,
    read_sizes,
    read_weights,
    whole_argument,
    whole_number,
)
from exactsample.files import layouts
from exactsample.methods.selection import METHODS as RATIO_METHODS
from exactsample.partitions.constrained.named_methods import METHODS as PARTITION_METHODS
from exactsample.sums.selection import METHODS as SUM_METHODS


@dataclass(frozen=True)
class Family:
    sampler: Callable[..., Any]
    noun: str  # completes "Draw ..."
    arguments: tuple[Callable[[Any], Any], ...]  # click's decorators, named as the sampler's parameters
    layout: layouts.Layout = layouts.NUMBER
    methods: tuple[str, ...] = ()
    plural: str = ""  # completes "Count ...", if the law is uniform and `xs.count` has the family
    scale: str = "n"  # the argument that says how large a sample is
    remark: str = ""  # on the arguments, for the help

    @property
    def name(self) -> str:
        return self.sampler.__name__.replace("_", "-")

    @property
    def counter(self) -> Callable[..., int]:
        counter: Callable[..., int] = getattr(xs.count, self.sampler.__name__)
        return counter


N = whole_argument("n")
_HEIGHT = click.option("--height", **whole_number(0), help="The final height. By default 0.")
_CONSTRAINTS = (
    click.option("--parts", **whole_number(0), help="The number of parts."),
    click.option("--min-parts", **whole_number(0), help="The least number of parts."),
    click.option("--max-parts", **whole_number(0), help="The greatest number of parts."),
    click.option("--min-part", **whole_number(1), help="The least size of a part."),
    click.option("--max-part", **whole_number(0), help="The greatest size of a part."),
    click.option("--distinct", is_flag=True, help="No two parts are equal."),
    click.option("--odd", is_flag=True, help="Every part is odd."),
    click.option(
        "--allowed",
        multiple=True,
        callback=read_sizes,
        metavar="SIZES",
        help="Such as 6,10,15 or 1..100 or 5..100:5.",
    ),
)

FAMILIES = (
    Family(
        xs.partition,
        "a uniform partition of N",
        (N, *_CONSTRAINTS),
        layouts.PARTITION,
        PARTITION_METHODS,
        "the partitions of N",
    ),
    Family(
        xs.core,
        "a uniform K-core that has N cells with a hook shorter than K",
        (N, by_place_or_name("k", whole=True)),
        layouts.PARTITION,
        plural="the K-cores that have N cells with a hook shorter than K",
    ),
    Family(
        xs.plane_partition,
        "a uniform plane partition of N",
        (N,),
        layouts.PLANE_PARTITION,
        plural="the plane partitions of N",
    ),
    Family(
        xs.set_partition,
        "a uniform partition of the set 0..N-1",
        (N, click.option("--blocks", **whole_number(0), help="The number of blocks.")),
        layouts.SET_PARTITION,
        plural="the partitions of a set of N points",
    ),
    Family(
        xs.motzkin_path,
        "a uniform Motzkin path of N steps",
        (N, _HEIGHT),
        layouts.PATH,
        RATIO_METHODS,
        "the Motzkin paths of N steps",
    ),
    Family(
        xs.dyck_path,
        "a uniform Dyck path of semilength N",
        (N,),
        layouts.PATH,
        RATIO_METHODS,
        "the Dyck paths of semilength N",
    ),
    Family(
        xs.schroeder_path,
        "a uniform Schroeder path of semilength N",
        (N,),
        layouts.PATH,
        RATIO_METHODS,
        "the Schroeder paths of semilength N",
    ),
    Family(
        xs.fibonacci_word,
        "a uniform word of weight N, where a weighs 1 and b weighs 2",
        (N,),
        layouts.WORD,
        RATIO_METHODS,
        "the words of weight N, where a weighs 1 and b weighs 2",
    ),
    Family(
        xs.partial_injection,
        "a uniform partial injection of 0..N-1, with -1 where it is undefined",
        (N,),
        layouts.MAP,
        RATIO_METHODS,
        "the partial injections of N points",
    ),
    Family(
        xs.permutation,
        "a uniform permutation of 0..N-1, as its images",
        (N, click.option("--cycles", **whole_number(0), help="The number of cycles.")),
        layouts.MAP,
        plural="the permutations of N points",
    ),
    Family(
        xs.automaton,
        "a uniform accessible automaton with so many STATES",
        (
            whole_argument("states"),
            click.option("--letters", **whole_number(1), help="The size of the alphabet. By default 2."),
            click.option("--minimal", is_flag=True, help="No two states accept the same words."),
        ),
        layouts.AUTOMATON,
        plural="the accessible automata with so many STATES",
        scale="states",
    ),
    Family(
        xs.composition,
        "a uniform sequence of integers that add up to N",
        (
            whole_argument("n", None),
            _CONSTRAINTS[0],
            click.option("--min-part", **whole_number(None), help="The least part. By default 1."),
            click.option("--max-part", **whole_number(None), help="The greatest part."),
        ),
        layouts.SEQUENCE,
        plural="the sequences of integers that add up to N",
    ),
    Family(
        xs.conditioned_sum,
        "variables that add up to TOTAL",
        (whole_argument("total"), click.argument("laws", nargs=-1, required=True, callback=read_laws)),
        layouts.SEQUENCE,
        SUM_METHODS,
        scale="total",
        remark="LAWS are such as bernoulli:1/3 binomial:9:1/3 poisson:2 geometric:1,2,3. A list stands for "
        "several variables. Here a geometric law is given by its mean, and starts at 0.",
    ),
    Family(xs.bernoulli, "1 with probability P, and otherwise 0", (by_place_or_name("p"),)),
    Family(
        xs.choice,
        "an index, from 0, with the given WEIGHTS",
        (click.argument("weights", nargs=-1, required=True, callback=read_weights),),
    ),
    Family(
        xs.binomial,
        "the successes in N trials of probability P",
        (by_place_or_name("n", whole=True), by_place_or_name("p")),
    ),
    Family(xs.poisson, "a Poisson variable with a MEAN", (by_place_or_name("mean"),)),
    Family(
        xs.geometric, "the number of the first success, in trials of probability P", (by_place_or_name("p"),)
    ),
    Family(
        xs.negative_binomial,
        "the failures before success N, in trials of probability P",
        (by_place_or_name("n"), by_place_or_name("p")),
    ),
    Family(
        xs.hypergeometric,
        "the good items among NSAMPLE that are taken from NGOOD and NBAD",
        tuple(by_place_or_name(name, whole=True) for name in ("ngood", "nbad", "nsample")),
    ),
    Family(
        xs.from_ratio,
        "m in 0..UPPER with weight F(m)",
        (click.argument("ratio"), by_place_or_name("upper", whole=True)),
        methods=RATIO_METHODS,
        remark="RATIO is F(m+1)/F(m), such as '(10-m)/(m+1)'.",
    ),
)
