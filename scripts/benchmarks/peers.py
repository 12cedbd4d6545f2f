"""Jobs that other libraries can do, at sizes that they reach. These rows have no target."""

import statistics
import subprocess
from collections.abc import Callable, Iterator
from functools import partial

from measuring import Bench, Row, printed_numbers, seconds, shown

import exactsample as xs

# The mean of the calls that begin within some seconds, after the set-up.
MEAN_TIME = """
import time
{setup}
calls, start = 0, time.perf_counter()
while not calls or time.perf_counter() - start < 3:
    {call}; calls += 1
print((time.perf_counter() - start) / calls)
"""
SAGE = "import passagemath_combinat; from sage.combinat.{} import *; objects = {}"
USAIN_BOLTZ = """
from usainboltz import *
z, tree = Atom(), RuleName("tree")
generator = Generator(Grammar({tree: z + z * tree + z * tree * tree}), tree, singular=True)
"""
FADO_GRAMMAR = """
from FAdo.cfg import CFGGenerator, CNF, gRules
generator = CFGGenerator(CNF(gRules(["S -> a S b S | a b S | a S b | a b | c S | c"])), 1000)
"""
MOTZKIN = xs.Grammar.parse("S -> 'a' S 'b' S | 'c' S |")


def sage(module: str, objects: str) -> tuple[str, str, str]:
    return "Sage", SAGE.format(module, objects), "objects.random_element()"


# The job, our call, and the peer with its set-up and its call.
JOBS: list[tuple[str, Callable[..., object], tuple[str, str, str]]] = [
    (
        "partition of 100 in 10 parts",
        partial(xs.partition, 100, parts=10),
        sage("partition", "Partitions(100, length=10)"),
    ),
    (
        "distinct parts, n = 80",
        partial(xs.partition, 80, distinct=True),
        sage("partition", "Partitions(80, max_slope=-1)"),
    ),
    (
        "plane partition of 20",
        partial(xs.plane_partition, 20),
        sage("plane_partition", "PlanePartitions(20)"),
    ),
    ("set partition of 100", partial(xs.set_partition, 100), sage("set_partition", "SetPartitions(100)")),
    (
        "800 points in 200 blocks",
        partial(xs.set_partition, 800, blocks=200),
        sage("set_partition", "SetPartitions(800, 200)"),
    ),
    ("Dyck path, n = 10^6", partial(xs.dyck_path, 10**6), sage("dyck_word", "DyckWords(10**6)")),
    ("permutation of 10^6", partial(xs.permutation, 10**6), sage("permutation", "Permutations(10**6)")),
    (
        "Motzkin tree, 1000 nodes",
        lambda rng: xs.motzkin_path(999, rng=rng).to_tree(),
        ("usainboltz", USAIN_BOLTZ, "generator.sample((1000, 1000))"),
    ),
    (
        "automaton, 1000 states",
        partial(xs.automaton, 1000),
        ("FAdo", "from FAdo.rndfap import ICDFArgen; generator = ICDFArgen(1000, 2)", "next(generator)"),
    ),
    ("grammar word of 1000", partial(MOTZKIN.sample, 1000), ("FAdo", FADO_GRAMMAR, "generator.generate()")),
    (
        "p(10^10), every digit",
        lambda rng: xs.count.partition(10**10),
        ("python-flint", "import flint", "flint.fmpz(10**10).partitions_p()"),
    ),
    (
        "p(2^50), 256 bits",
        lambda rng: xs.partition_number_bounds(2**50, 256),
        ("python-flint", "import flint; flint.ctx.prec = 256", "flint.arb.partitions_p(2**50)"),
    ),
]


def own_time(sampler: Callable[..., object]) -> float:
    source, times = xs.Source(1), list[float]()
    sampler(rng=source)
    while sum(times) < 1:
        times.append(seconds(partial(sampler, rng=source)))
    return statistics.mean(times)


def peer_time(python: str | None, setup: str, call: str) -> float | None:
    try:
        return printed_numbers(MEAN_TIME.format(setup=setup, call=call), python)[-1] if python else None
    except subprocess.CalledProcessError:  # it is not installed, or fails at this size
        return None


def rows(bench: Bench) -> Iterator[Row]:
    for job, sampler, (name, setup, call) in JOBS:
        own, peer = own_time(sampler), peer_time(bench.peers, setup, call)
        measured = f"{shown(own)}, {name} {shown(peer)}" if peer else shown(own)
        yield Row(job, measured, peer and peer / own, "times as fast", None)
