"""What every ratio law must satisfy, whichever method samples it."""

from collections.abc import Iterator

from exactsample.lemmas.catalogue.entry import Entry, Setting
from exactsample.methods import ratios

FAIR = Setting.of("fair-binomial", ratios.FAIR_BINOMIAL)
BIASED = Setting.of("biased-binomial", ratios.BIASED_BINOMIAL)
FIBONACCI = Setting.of("fibonacci", ratios.FIBONACCI)
MOTZKIN = Setting.of("motzkin", ratios.MOTZKIN)
SCHROEDER = Setting.of("schroeder", ratios.SCHROEDER)
LEFT_FACTOR = Setting.of("left-factor", ratios.LEFT_FACTOR)
BY_DOMAIN = Setting.of("injection-by-domain", ratios.INJECTION_BY_DOMAIN)
BY_GAPS = Setting.of("injection-by-gaps", ratios.INJECTION_BY_GAPS)

INSIDE = "0 <= m < upper"
MODE = "iff(RF(m) > 1, m < M)"


def entries() -> Iterator[Entry]:
    for law in (FAIR, BIASED, FIBONACCI, MOTZKIN, SCHROEDER, LEFT_FACTOR, BY_DOMAIN, BY_GAPS):
        yield law.entry("ratio", "RF follows from the counting formula", "F(m + 1)/F(m) == RF(m)", INSIDE)
        yield law.entry(
            "support", "RF is a ratio of positive numbers below upper", "P(m) > 0 and Q(m) > 0", INSIDE
        )
        yield law.entry("end", "the support ends at upper", "P(upper) == 0")
        yield law.entry("decreasing", "RF decreases", "RF(m + 1) < RF(m)", "0 <= m < upper - 1")
        yield law.entry("mode-inside", "M lies in the support", "0 <= M <= upper")
        yield law.entry("mode", "M is the first mode", MODE, INSIDE)
    for law in (FIBONACCI, SCHROEDER, LEFT_FACTOR, BY_DOMAIN, BY_GAPS):
        yield law.entry("root", "the root solves f = 0", "f(root) == 0")
        yield law.entry(
            "sign", "f changes sign at the root alone", "iff(f(x) > 0, x < root)", "0 <= x <= upper"
        )
    for law in (BIASED, LEFT_FACTOR, BY_GAPS):
        yield law.entry("tail", "RF is at most 1/2 from 2M + 1 on", "RF(m) <= 1/2", "2*M + 1 <= m < upper")
