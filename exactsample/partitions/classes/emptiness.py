"""Shows that listed sizes cannot make n, without counting."""

import heapq

import gmpy2

from exactsample.partitions.classes.constraints import Constraints
from exactsample.partitions.classes.sizes import Sizes

_MOST_EDGES = 10**7  # between residues
_MOST_BITS = 10**10  # that are shifted, for each binary digit of a multiplicity


def misses_the_sum(wanted: Constraints) -> bool:
    """True only if no choice of the sizes adds up to n. It is False also when finding out would be slow."""
    n, sizes = wanted.n, wanted.sizes
    if not sizes.listed or (not wanted.distinct and n >= sizes.first * sizes.largest and sizes.divisor == 1):
        return False  # by Schur's bound, in the second case
    has_few_residues = sizes.first * sizes.count <= _MOST_EDGES
    if not wanted.distinct and has_few_residues and n * sizes.count > _MOST_BITS // 100:
        return not _is_reached_by_residue(n, sizes)
    if n * sizes.count > _MOST_BITS:
        return False
    sums = gmpy2.mpz(1)
    for size in sizes:
        for level in range(1 if wanted.distinct else (n // size).bit_length()):
            sums = gmpy2.f_mod_2exp(sums | sums << (size << level), n + 1)
    return not sums.bit_test(n)


def _is_reached_by_residue(n: int, sizes: Sizes) -> bool:
    """Whether some sum up to n is congruent to it modulo the least size, which then makes up the rest."""
    modulus, sums, seen = sizes.first, [0], set()
    while sums and (total := heapq.heappop(sums)) <= n:
        if total % modulus == n % modulus:
            return True
        if total % modulus not in seen:
            seen.add(total % modulus)
            for size in sizes.listed[1:]:
                heapq.heappush(sums, total + size)
    return False
