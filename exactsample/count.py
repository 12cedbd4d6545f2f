"""Exact counts. Each function has the name and the arguments of its sampler."""

from collections.abc import Iterable

import gmpy2

from exactsample import arguments
from exactsample.automata.sampler import count_automata, read_arguments
from exactsample.diagrams.plane_sampler import count_plane_partitions
from exactsample.labelled.set_sampler import count_set_partitions
from exactsample.labelled.stirling import count_by_blocks, count_by_cycles
from exactsample.methods.plans import injection_plan, left_factor_plan, schroeder_plan
from exactsample.methods.totals import require_count_bits, total_weight
from exactsample.partitions.classes.constraints import asked, read_constraints
from exactsample.partitions.counting.cheapest import count_class
from exactsample.sums.compositions import count_compositions

__all__ = [
    "automaton",
    "composition",
    "core",
    "dyck_path",
    "fibonacci_word",
    "motzkin_path",
    "partial_injection",
    "partition",
    "permutation",
    "plane_partition",
    "schroeder_path",
    "set_partition",
]


def partition(
    n: int,
    *,
    parts: int | None = None,
    min_parts: int | None = None,
    max_parts: int | None = None,
    min_part: int | None = None,
    max_part: int | None = None,
    distinct: bool = False,
    odd: bool = False,
    allowed: Iterable[int] | None = None,
) -> int:
    """The partitions of n that meet every constraint given. With none it is p(n).

    Domain: 0 <= n <= 2 * 10^16 without constraints, at the cost of about sqrt(n)/4 terms of the
    Hardy-Ramanujan-Rademacher series. With few parts or few small sizes n may be of any size, and otherwise
    a table takes about n additions for each size or each part.

    >>> partition(1001), partition(100, parts=10)
    (25032297938763929621013218349796, 2977866)
    """
    given = asked(
        {
            "parts": parts,
            "min_parts": min_parts,
            "max_parts": max_parts,
            "min_part": min_part,
            "max_part": max_part,
            "distinct": distinct,
            "odd": odd,
            "allowed": allowed,
        }
    )
    return count_class(read_constraints(arguments.integer(n, "n", 0), given))


def core(n: int, k: int) -> int:
    """The k-cores that have n cells with a hook shorter than k.

    >>> [core(n, 4) for n in range(8)]
    [1, 1, 2, 3, 4, 5, 7, 8]
    """
    return partition(n, max_part=arguments.integer(k, "k", 1) - 1)


def plane_partition(n: int) -> int:
    """The plane partitions of n. Cost: n^2/2 products.

    >>> [plane_partition(n) for n in range(8)]
    [1, 1, 3, 6, 13, 24, 48, 86]
    """
    return count_plane_partitions(arguments.integer(n, "n", 0))


def set_partition(n: int, *, blocks: int | None = None) -> int:
    """The partitions of a set of n points: the Bell number, or a Stirling number of the second kind.

    >>> set_partition(20), set_partition(10, blocks=3)
    (51724158235372, 9330)
    """
    n = arguments.integer(n, "n", 0)
    return (
        count_set_partitions(n)
        if blocks is None
        else count_by_blocks(n, arguments.integer(blocks, "blocks", 0))
    )


def permutation(n: int, *, cycles: int | None = None) -> int:
    """The permutations of n points: n!, or an unsigned Stirling number of the first kind.

    >>> [permutation(4, cycles=cycles) for cycles in range(6)]
    [0, 6, 11, 6, 1, 0]
    """
    n = arguments.integer(n, "n", 0)
    if cycles is not None:
        return count_by_cycles(n, arguments.integer(cycles, "cycles", 0))
    require_count_bits(n * n.bit_length())
    return int(gmpy2.fac(n))


def composition(n: int, *, parts: int | None = None, min_part: int = 1, max_part: int | None = None) -> int:
    """The sequences of integers between the bounds that add up to n.

    >>> composition(10, parts=3, max_part=6)
    27
    """
    return count_compositions(n, parts, min_part, max_part)


def automaton(states: int, letters: int = 2, *, minimal: bool = False) -> int:
    """The accessible automata, with their choices of final states: 2^states for each table of transitions.

    Minimal ones with two letters or more are counted by listing, which is refused beyond 10^5 automata.

    >>> automaton(3), automaton(3, minimal=True)
    (1728, 1028)
    """
    return count_automata(*read_arguments(states, letters, minimal))


def fibonacci_word(n: int) -> int:
    """The words of weight n: the Fibonacci number F(n + 1).

    >>> [fibonacci_word(n) for n in range(8)]
    [1, 1, 2, 3, 5, 8, 13, 21]
    """
    n = arguments.integer(n, "n", 0)
    require_count_bits(n)
    return int(gmpy2.fib(n + 1))


def motzkin_path(n: int, *, height: int = 0) -> int:
    """The Motzkin paths of n steps that end at a height, which is 0 if that is above n.

    >>> [motzkin_path(4, height=height) for height in range(6)]
    [9, 12, 9, 4, 1, 0]
    """
    n, height = arguments.integer(n, "n", 0), arguments.integer(height, "height", 0)
    if height > n:
        return 0
    require_count_bits((n - height) * n.bit_length())
    return total_weight(left_factor_plan(n, height), gmpy2.comb(n, min(height, n - height)))


def dyck_path(n: int) -> int:
    """The Dyck paths of semilength n: the Catalan number.

    >>> [dyck_path(n) for n in range(8)]
    [1, 1, 2, 5, 14, 42, 132, 429]
    """
    n = arguments.integer(n, "n", 0)
    require_count_bits(2 * n)
    return int(gmpy2.comb(2 * n, n) // (n + 1))


def schroeder_path(n: int) -> int:
    """The Schroeder paths of semilength n: the large Schroeder number.

    >>> [schroeder_path(n) for n in range(8)]
    [1, 2, 6, 22, 90, 394, 1806, 8558]
    """
    return total_weight(schroeder_plan(arguments.integer(n, "n", 0)))


def partial_injection(n: int) -> int:
    """The partial injections of n points.

    >>> [partial_injection(n) for n in range(7)]
    [1, 2, 7, 34, 209, 1546, 13327]
    """
    n = arguments.integer(n, "n", 0)
    require_count_bits(n * n.bit_length())
    return total_weight(injection_plan(n), gmpy2.fac(n))


def __dir__() -> list[str]:
    return __all__
