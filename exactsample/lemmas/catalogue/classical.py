"""What the envelope needs of the classical distributions."""

from collections.abc import Iterator
from dataclasses import replace

from exactsample.distributions.staircases import classical_laws as laws
from exactsample.lemmas.catalogue.entry import Entry, Setting
from exactsample.lemmas.catalogue.families import INSIDE, MODE

BOUNDED = (Setting.of("binomial", laws.BINOMIAL), Setting.of("hypergeometric", laws.HYPERGEOMETRIC))
ENDLESS = (Setting.of("poisson", laws.POISSON), Setting.of("negative-binomial", laws.NEGATIVE_BINOMIAL))


def entries() -> Iterator[Entry]:
    for law in (*BOUNDED, *ENDLESS):
        inside, ends = (INSIDE, " <= upper") if law in BOUNDED else ("m >= 0", "")
        whole = replace(law, integers=(*law.integers, "r")) if law.law == "negative-binomial" else law
        yield whole.entry("ratio", "RF follows from the weights", "F(m + 1)/F(m) == RF(m)", inside)
        yield law.entry("support", "RF is a ratio of positive numbers", "P(m) > 0 and Q(m) > 0", inside)
        yield law.entry("log-concave", "RF never rises", "RF(m + 1) <= RF(m)", inside)
        yield law.entry("mode-inside", "M lies in the support", f"0 <= M{ends}")
        yield law.entry("mode", "M is the first mode", MODE, inside)
    for law in BOUNDED:
        yield law.entry("end", "the support ends at upper", "P(upper) == 0")
