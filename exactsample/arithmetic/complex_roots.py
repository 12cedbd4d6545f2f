"""The logarithm of a product of polynomial values, through the polynomial's complex roots.

The roots are only guesses. What is certified is how far the polynomial with exactly those roots lies from
the true one. proofs/distributions.md has the argument.
"""

from fractions import Fraction
from functools import lru_cache
from inspect import signature
from itertools import count
from math import prod

import mpmath
from mpmath import libmp

from exactsample.arithmetic.interval import Interval
from exactsample.arithmetic.polynomials import Polynomial, shifted, value_at

Root = tuple[int, int]  # its real and imaginary parts, in units of 2^-places


def log_product_by_roots(polynomial: Polynomial, start: int, stop: int, bits: int) -> Interval:
    """The sum of log|p(i)| over start <= i < stop, to about 2^-bits, for p as in `log_product`."""
    # Rounded up to a multiple of 64 bits, so that one set of roots serves many ranges.
    reach = (max(abs(start), abs(stop)).bit_length() | 63) + 1
    places, roots = _roots(polynomial, reach, (bits + reach + 2 | 63) + 1)
    size = max(reach, max(abs(part) for root in roots for part in root).bit_length() - places)
    precision = bits + size + size.bit_length() + 16
    # Each |p(i)| is 1 or more, and the guess is within e = 2^-(bits + reach + 2) of it. So each of the fewer
    # than 2^(reach + 1) logarithms is within 2e.
    error = Interval.around(1, precision).scaled(-bits)
    total = (Interval.around(abs(polynomial[-1]), precision).log() * (stop - start)).plus_or_minus(error)
    for real, imaginary in roots:
        crossing = min(max(start, (real >> places) + 1), stop)
        for nearest, terms in ((crossing - 1, crossing - start), (crossing, stop - crossing)):
            total += _log_moduli((abs((nearest << places) - real), imaginary), places, terms, bits, precision)
    return total


@lru_cache(maxsize=32)
def _roots(polynomial: Polynomial, reach: int, bits: int) -> tuple[int, list[Root]]:
    """`places`, and roots z such that c prod(i - z) is within 2^-bits of p(i) whenever |i| <= 2^reach."""
    degree, length = len(polynomial) - 1, max(map(abs, polynomial)).bit_length()
    context, guesses = mpmath.MPContext(), None
    # Roots that huddle far from 0 are hard to tell apart, unless they are seen from their mean.
    mean = -polynomial[-2] // (degree * polynomial[-1])
    views = (0, polynomial), (mean, shifted(polynomial, mean))
    centre, centred = min(views, key=lambda view: abs(view[1][0]))
    # mpmath 1.3 takes the highest power first. From 1.4 on it wants the lowest first, and to be told so.
    ascending = {"asc": True} if "asc" in signature(context.polyroots).parameters else {}
    for effort in count():
        # A root is below 2^(length + 1). Coarse passes come first, and each starts the next one off.
        context.prec = places = 64 << effort
        try:
            guesses = context.polyroots(
                centred if ascending else centred[::-1],
                maxsteps=(degree + 10) * (length + places),
                cleanup=False,
                extraprec=length + places,
                roots_init=guesses or _circles(context, centred),
                **ascending,
            )
        except libmp.NoConvergence:
            guesses = None
            continue
        offsets = ((context.ldexp(z.real, places), context.ldexp(z.imag, places)) for z in guesses)
        roots = [((centre << places) + int(x), int(y)) for x, y in offsets]
        if _distance(polynomial, roots, places, reach) << bits <= 1 << places * degree:
            break
    return places, roots


def _circles(context: mpmath.MPContext, polynomial: Polynomial) -> list[mpmath.mpc]:
    """Starting points at the sizes that the Newton polygon gives the roots."""
    logs = {power: abs(each).bit_length() for power, each in enumerate(polynomial) if each}
    points, low = [context.mpc(0)] * min(logs), min(logs)
    while low < len(polynomial) - 1:
        slope, high = max((Fraction(logs[k] - logs[low], k - low), k) for k in logs if k > low)
        radius = context.ldexp(1, -round(slope))
        points += [radius * context.expj(0.7 + low + 6.28 * k / (high - low)) for k in range(high - low)]
        low = high
    return points


def _distance(polynomial: Polynomial, roots: list[Root], places: int, reach: int) -> int:
    """An upper bound on 2^(places degree) |c prod(i - z) - p(i)| for |i| <= 2^reach."""
    expanded = [(polynomial[-1], 0)]
    for x, y in roots:  # times 2^places i - (x + y sqrt(-1))
        expanded = [
            ((c << places) - a * x + b * y, (d << places) - a * y - b * x)
            for (a, b), (c, d) in zip([*expanded, (0, 0)], [(0, 0), *expanded], strict=True)
        ]
    scale = places * len(roots)
    gaps = (abs(a - (true << scale)) + abs(b) for (a, b), true in zip(expanded, polynomial, strict=True))
    return value_at(tuple(gaps), 1 << reach)


def _log_moduli(first: Root, places: int, terms: int, bits: int, precision: int) -> Interval:
    """The sum of log|w + k| over 0 <= k < terms, where w is `first`, is not 0, and has Re w >= 0."""

    def enclose(units: int) -> Interval:
        return Interval.around(units, precision).scaled(-places)

    x, y = first
    near = min(terms, max(0, bits // 2 + 8 - (x >> places)))  # too near 0 for Stirling's series
    squares = (enclose((x + (k << places)) ** 2 + y * y).scaled(-places) for k in range(near))
    total = prod(squares, start=Interval.around(1, precision)).log().scaled(-1)
    if near == terms:
        return total
    top, bottom = (_stirling(enclose(x + (k << places)), enclose(y), bits) for k in (terms, near))
    return total + top - bottom


def _stirling(x: Interval, y: Interval, bits: int) -> Interval:
    """Re log Gamma(w) - log(2 pi)/2 to about 2^-bits, for w = x + y sqrt(-1) with x >= bits/2 + 8."""
    square = x**2 + y**2
    total = (x.scaled(1) - 1) * square.log().scaled(-2) - y * (y / x).monotone("atan") - x
    real, imaginary = x / square, -y / square  # of w^(1 - 2k)
    step_real, step_imaginary = real * real - imaginary * imaginary, (real * imaginary).scaled(1)
    modulus, k = square.sqrt().reciprocal(), 1
    while True:
        numerator, denominator = map(int, libmp.bernfrac(2 * k))
        coefficient = Interval.around(Fraction(numerator, denominator * 2 * k * (2 * k - 1)), x.precision)
        # An upper bound on all that is left: sec(arg(w)/2)^(2k) <= 2^k times the first term left out.
        # See the NIST Digital Library of Mathematical Functions, 5.11(ii).
        remainder = (abs(coefficient) * modulus).scaled(k)
        if remainder.magnitude() < -bits:
            return total.plus_or_minus(remainder)
        total += coefficient * real
        real, imaginary = (
            real * step_real - imaginary * step_imaginary,
            real * step_imaginary + imaginary * step_real,
        )
        modulus, k = modulus / square, k + 1
