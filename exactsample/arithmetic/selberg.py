"""Selberg's form of the sums A_k(n) in the series for p(n).

A_k(n) = sqrt(k/3) S_k, where S_k is the sum of (-1)^l cos(pi (6l + 1)/(6k)) over the roots l of
3l^2 + l + 2n modulo 2k. See Whiteman, "A sum connected with the series for the partition function".
The roots are found for each prime power and joined by the Chinese remainder theorem.
"""

from itertools import count
from math import isqrt

import gmpy2
import numpy as np


class SelbergSums:
    """The sums S_k of one n, for k up to `last`."""

    def __init__(self, n: int, last: int) -> None:
        self._n = n
        self._roots_by_power: dict[int, list[int]] = {}
        # Some prime factor of each composite number up to 2 last, and 0 for a prime.
        factors = np.zeros(2 * last + 1, np.int32)
        for divisor in range(2, isqrt(2 * last) + 1):
            if not factors[divisor]:
                factors[divisor * divisor :: divisor] = divisor
        self._factors = factors.data

    def cosines(self, k: int) -> dict[int, int]:
        """S_k as {m: c}, for the sum of c cos(pi m/(6k)) over 0 < m < 3k. It is empty for most k."""
        weights: dict[int, int] = {}
        for root in self._roots(2 * k):
            angle, sign = min(6 * root + 1, 12 * k - 6 * root - 1), (-1) ** root  # cos(2 pi - a) = cos(a)
            if angle > 3 * k:
                angle, sign = 6 * k - angle, -sign  # cos(pi - a) = -cos(a)
            weights[angle] = weights.get(angle, 0) + sign
        return {angle: weight for angle, weight in weights.items() if weight}

    def _roots(self, modulus: int) -> list[int]:
        roots, done = [0], 1
        while roots and done < modulus:
            rest = modulus // done
            power = prime = self._factors[rest] or rest
            while rest % (power * prime) == 0:
                power *= prime
            inverse, here = pow(done, -1, power), self._roots_modulo_power(prime, power)
            roots = [old + done * ((new - old) * inverse % power) for old in roots for new in here]
            done *= power
        return roots

    def _roots_modulo_power(self, prime: int, power: int) -> list[int]:
        if power not in self._roots_by_power:
            if power > prime:
                lower = self._roots_modulo_power(prime, power // prime)
                tries = [root + step for root in lower for step in range(0, power, power // prime)]
            elif prime <= 3:
                tries = list(range(prime))
            else:  # 12 (3l^2 + l + 2n) = (6l + 1)^2 - (1 - 24n)
                sixth = pow(6, -1, prime)
                tries = [(root - 1) * sixth % prime for root in _square_roots(1 - 24 * self._n, prime)]
            self._roots_by_power[power] = [x for x in tries if (3 * x * x + x + 2 * self._n) % power == 0]
        return self._roots_by_power[power]


def _square_roots(value: int, prime: int) -> list[int]:
    """All square roots modulo an odd prime, by the method of Cipolla and Lehmer."""
    value %= prime
    if gmpy2.legendre(value, prime) != 1:
        return [] if value else [0]
    # If x^2 - t x + value is irreducible, with roots a and a^p, then a^((p + 1)/2) squares to a^(p + 1) =
    # value and so lies in the prime field. The Lucas number V_((p + 1)/2) is its trace: twice it.
    trace = next(t for t in count() if gmpy2.legendre(t * t - 4 * value, prime) == -1)
    half = (prime + 1) // 2
    root = int(gmpy2.lucasv_mod(trace, value, half, prime)) * half % prime
    return [root, prime - root]
