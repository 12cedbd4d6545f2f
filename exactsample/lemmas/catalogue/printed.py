"""Statements that are false as printed. Each names the entry that corrects it.

Nothing rests on them. Some may owe their fault to the extraction of the papers' text.
"""

from collections.abc import Iterator

from exactsample.lemmas.catalogue.alonso_binomial import (
    FIBONACCI_I,
    GAP,
    GAP_STEP,
    LEFT_FACTOR_I,
    NEAR_END,
    SCHROEDER_I,
    TWO_OR_MORE,
    WIDTH_FACTORS,
)
from exactsample.lemmas.catalogue.alonso_uniform import BIASED_II, BY_GAPS_II, LEFT_FACTOR_II, RIGHT_OF_MODE
from exactsample.lemmas.catalogue.entry import Entry
from exactsample.lemmas.catalogue.families import BY_DOMAIN, FIBONACCI, INSIDE, MODE, MOTZKIN, SCHROEDER
from exactsample.lemmas.catalogue.sums import BERNOULLI, GEOMETRIC

ALPHA_WITH_MAX = "alpha = max(k - 1, floor(k - k*(M - root)))"


def entries() -> Iterator[Entry]:
    yield from _paper_one()
    yield from _paper_two()
    rounded = "peak = floor(m/b + 1/2)"
    for name, law, least in (("bernoulli", BERNOULLI, "m"), ("geometric", GEOMETRIC, "1")):
        yield law.changing(rounded).entry(
            f"{name}-rounded",
            "N* is m/b rounded to the nearest",
            "G(N) <= G(peak)",
            f"N >= {least}",
            f"peak >= {least}",
            "m/b + 1/2 != peak",
            correction=f"sums.{name}",
        )


def _paper_one() -> Iterator[Entry]:
    law = FIBONACCI_I
    yield law.entry(
        "4.root-from-1",
        "the root is in the support from n = 1",
        "root >= 0",
        "n >= 1",
        correction="I.4.root-inside",
    )
    yield law.entry(
        "4.width-at-mode",
        "RF(M + m) is at least 1 - 5m/root",
        "RF(M + m) >= 1 - 5*m/root",
        "n >= 3",
        "0 <= m <= upper - M",
        correction="I.4.width",
    )
    yield law.entry(
        "5.any-n",
        "the proposal serves every n >= 1",
        "M >= 1 and 2*M >= upper",
        "n >= 1",
        correction="I.5.covers",
    )
    yield law.entry(
        "5.any-m",
        "RF is at most the proposal's ratio at every m after M",
        "RF(m) <= RB(m)",
        "n >= 3",
        "M + 1 <= m < n",
        correction="I.5.right",
    )
    yield law.entry(
        "5.near-end-printed",
        "the difference of the cleared ratios at n/2 - 1",
        f"{NEAR_END} == -(2*M + 1 - n/2)*(n/2 - 1)",
        "n >= 3",
        correction="I.5.near-end",
    )
    yield SCHROEDER_I.entry(
        "6.any-n",
        "the proposal serves every n >= 1",
        "M >= 1 and 2*M >= upper",
        "n >= 1",
        correction="I.6.covers",
    )
    yield SCHROEDER_I.entry(
        "6.factors-printed",
        "RF past the root, as a product",
        f"RF(root + e) == (1 - e/(n + 1 - root))*{WIDTH_FACTORS}",
        "n >= 2",
        "e >= 0",
        correction="I.6.factors",
    )

    law = LEFT_FACTOR_I
    yield law.entry(
        "7.threshold-sign",
        "the threshold with its root added gives M >= 2",
        "M >= 2",
        "n >= 2",
        "h + 1 < n - 1/2 + sqrt(8*n + 9)/2",
        correction="I.7.threshold",
    )
    yield law.entry("7.start", "f is positive at 0", "f(0) > 0", "n >= 2", correction="II.7.mode-zero")
    yield law.entry(
        "7.root-not-negative", "the root is not negative", "root >= 0", "n >= 2", correction="I.7.root-sign"
    )
    yield law.entry(
        "7.threshold-plus",
        "the threshold of Algorithm 4, with + 1/2, gives M >= 2",
        "M >= 2",
        "h + 1 < n + 1/2 - sqrt(8*n + 9)/2",
        correction="I.7.threshold",
    )
    yield law.entry(
        "7.shorter",
        "if M is 0 or 1, upper is at most (1 + sqrt(8n + 9))/4",
        "upper <= (1 + sqrt(8*n + 9))/4",
        "M <= 1",
        correction="I.7.short",
    )

    yield TWO_OR_MORE.defining(GAP).entry(
        "8.difference-printed",
        "how the gap g changes, without k",
        GAP_STEP.format("2"),
        correction="I.8.difference",
    )
    law = TWO_OR_MORE.changing(ALPHA_WITH_MAX)
    yield law.entry(
        "8.parameters-max", "alpha with max is at most k - 1", "alpha <= k - 1", correction="I.8.parameters"
    )
    yield law.entry(
        "8.a-max",
        "the step to M, where alpha with max is in range",
        "k*P(M - 1) > (M + h + 1)*(k*M + alpha)",
        "alpha <= k - 1",
        correction="I.8.a",
    )
    yield law.entry(
        "8.left-max",
        "the steps below M - 1, where alpha with max is in range",
        "RF(m) > RB(m)",
        "alpha <= k - 1",
        "0 <= m <= M - 2",
        correction="I.8.left",
    )


def _paper_two() -> Iterator[Entry]:
    yield (
        MOTZKIN.named("II")
        .changing("upper = floor((n - 1)/2)")
        .entry(
            "4.motzkin-upper",
            "Motzkin words have maxM = floor((n - 1)/2)",
            "P(upper) == 0",
            "n >= 1",
            correction="motzkin.end",
        )
    )
    yield (
        BY_DOMAIN.named("II")
        .changing("M = ceil((n + 1 - sqrt(4*n + 5))/2)")
        .entry(
            "4.injection-mode",
            "partial injections have M = ceil((n + 1 - sqrt(4n + 5))/2)",
            MODE,
            INSIDE,
            correction="injection-by-domain.mode",
        )
    )
    for family in (FIBONACCI, SCHROEDER):
        yield (
            family.named("II")
            .changing("M = floor(root)")
            .entry(
                f"4.{family.law}-floor",
                "M is the root rounded down",
                MODE,
                INSIDE,
                "root >= 0",
                correction=f"{family.law}.mode",
            )
        )
    yield (
        SCHROEDER.named("II")
        .changing("M = ceil(root)")
        .entry("4.schroeder-zero", "M = ceil(root) for every n", "M >= 0", correction="schroeder.mode-inside")
    )
    yield BIASED_II.entry(
        "6.small-integers",
        "the integers in a test are at most upper",
        "max(P(m), Q(m)) <= upper",
        "M >= 1",
        INSIDE,
        correction="II.6.integers",
    )
    yield LEFT_FACTOR_II.entry(
        "7.chance-of-mode",
        "if M is 1 it is proposed with chance 1/(M + 3)",
        "1/draws == 1/(M + 3)",
        "M == 1",
        correction="II.7.chance",
    )
    yield RIGHT_OF_MODE.entry(
        "D.right-floor",
        "the bound right of the mode holds from the floor on",
        "RF(floor((1 + 2^-m)*M + 1) - 1) <= 1 - 2^-(m + 1)",
        "m >= 1",
        correction="II.D.right",
    )
    law = BY_GAPS_II
    yield law.entry(
        "E.start-minus", "g(-1) = k (n - 1)", "g(-1) == k*(n - 1)", "n >= 2", correction="II.E.start"
    )
    yield law.entry(
        "E.end-at-1", "g is negative at n from n = 1", "g(n) < 0", "n >= 1", correction="II.E.end"
    )
    law = law.changing(ALPHA_WITH_MAX).given("n >= 2")
    yield law.entry(
        "E.alpha-max",
        "alpha with max is at most k - k (M - root)",
        "alpha <= k - k*(M - root)",
        correction="II.E.alpha",
    )
    yield law.entry(
        "E.at-root-max",
        "g is small at the root, with that alpha",
        "abs(g(root)) <= root + 1",
        correction="II.E.at-root",
    )
