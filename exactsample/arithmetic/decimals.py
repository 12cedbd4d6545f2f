"""Bounds in decimal, rounded outward, for numbers of any size."""

from exactsample.arithmetic.interval import Interval, constant
from exactsample.text import digits


def decimal_bounds(value: Interval, places: int) -> tuple[str, str]:
    """Decimal numbers below and above a narrow positive interval, with `places` significant digits or more.

    They are whole numbers written in full if the value has no more digits than that.
    """
    twos = value.magnitude()
    precision = 4 * min(places, abs(twos)) + abs(twos).bit_length() + 32
    rough_log_ten = Interval.around(10, abs(twos).bit_length() + 32).log()
    # Rounded down: the value is at least 2^(twos - 2), so dividing by 10^tens leaves `places` digits.
    tens = (constant("log2", rough_log_ten.precision) * (twos - 2) / rough_log_ten).bracket()[0] - places + 1
    if tens <= 0:
        lo, hi = value.bracket()
        return digits(lo), digits(hi)
    lo, hi = (value / (Interval.around(10, precision).log() * tens).exp()).bracket()
    return _scientific(digits(lo), tens), _scientific(digits(hi), tens)


def _scientific(mantissa: str, tens: int) -> str:
    return f"{mantissa[0]}.{mantissa[1:]}e+{digits(tens + len(mantissa) - 1)}"
