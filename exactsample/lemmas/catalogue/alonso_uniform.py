"""Alonso, "Uniform random generations and rejection method(II) with trivial majorant".

These are the inequalities of sections 3 to 7 and of appendices B, D and E.
Its modes, its decreasing ratios and its tail condition are in `families`.
The paper's q is k here, and its 2^h is any real H in the range stated.
"""

from collections.abc import Iterator

from exactsample.lemmas.catalogue.alonso_binomial import BIASED_PROPOSAL, FAIR_PROPOSAL
from exactsample.lemmas.catalogue.entry import Entry
from exactsample.lemmas.catalogue.families import (
    BIASED,
    BY_DOMAIN,
    BY_GAPS,
    FAIR,
    FIBONACCI,
    LEFT_FACTOR,
    MOTZKIN,
    SCHROEDER,
)

BIASED_II = BIASED.named("II")
LEFT_FACTOR_II = LEFT_FACTOR.named("II").defining("trail = 2*M + 1", "draws = trail + 2")
BY_GAPS_II = BY_GAPS.named("II").defining(
    *BIASED_PROPOSAL, "g(x) = k*(n - x) - ((k + 1)*M + alpha - x)*(x + 1)"
)
RIGHT_OF_MODE = BIASED_II.given("M >= 2")


def entries() -> Iterator[Entry]:
    yield from _sections_3_to_6()
    yield from _section_7()
    yield from _appendix_d()
    yield from _appendix_e()


def _sections_3_to_6() -> Iterator[Entry]:
    yield FAIR.named("II").entry(
        "3.left",
        "far left of the mode a step passes rarely (appendix B)",
        "1/RF(m) <= (H - 1)/(H + 1) <= 1 - 1/H",
        "H >= 1",
        "0 <= m <= floor((H - 1)*n/(2*H) - 1)",
    )
    yield FAIR.named("II").entry(
        "3.band",
        "the tests in one band of m (appendix B)",
        "H*(n/2 - floor((H/2 - 1)*n/H - 1)) <= n + 2*H",
        "H >= 2",
    )
    for family in (FIBONACCI, MOTZKIN, SCHROEDER):
        law = family.named("II").defining(FAIR_PROPOSAL)
        name = f"4.{family.law}"
        yield law.entry(
            f"{name}-left",
            "RF is at least the fair binomial's below M - 1",
            "RB(m) <= RF(m)",
            "0 <= m < M - 1",
        )
        yield law.entry(
            f"{name}-next", "at most its ratio at M + 1", "RB(M + 1) >= RF(M + 1)", "M + 1 < upper"
        )
        yield law.entry(f"{name}-right", "and below it from there on", "RB(m) > RF(m)", "M + 1 < m < upper")
    law = BY_DOMAIN.named("II").defining("n0 = floor(n + 1 - sqrt(2*n + 3))")
    yield law.entry(
        "4.injection-left", "up to n0 a step passes at most half of the time", "RF(m) >= 2", "0 <= m <= n0"
    )
    yield law.entry(
        "4.injection-rest",
        "beyond n0 the mode is near",
        "abs(m - M) <= sqrt(2*n + 3)",
        "n0 < m <= n",
        "m >= 0",
    )
    yield BIASED_II.entry(
        "6.tail",
        "the tail condition, as the paper derives it",
        "2*P(m) - Q(m) <= -2*(k - alpha + 1) - 2*M < 0",
        "m >= 2*M + 1",
    )
    yield BIASED_II.entry(
        "6.integers",
        "the integers in a test are at most k upper",
        "max(P(m), Q(m)) <= k*upper",
        "0 <= m < upper",
    )


def _section_7() -> Iterator[Entry]:
    law = LEFT_FACTOR_II
    yield law.entry("7.mode-small", "M is at most (n - h)/3", "M <= (n - h)/3")
    yield law.entry("7.mode-zero", "when M is 0", "iff(M == 0, h >= n - sqrt(n + 2))")
    yield law.entry(
        "7.mode-one", "when M is 1", "iff(M == 1, n - 3/2 - sqrt(8*n + 9)/2 <= h < n - sqrt(n + 2))"
    )
    yield law.entry(
        "7.chance", "if M is 1 it is one of 2M + 3 equally likely draws", "1/draws == 1/5", "M == 1"
    )
    yield law.entry(
        "7.height",
        "RF decreases with the height",
        "P(m)/Q(m) > (n - h - 1 - 2*m)*(n - h - 2 - 2*m)/((m + 1)*(m + h + 3))",
        "0 <= m < upper",
    )
    yield law.entry(
        "7.tail-one",
        "the tail condition if M is 1",
        "RF(3) <= (2*n + 27 - 5*sqrt(8*n + 9))/(4*n + 14 - 2*sqrt(8*n + 9)) <= 1/2",
        "M == 1",
        "upper > 3",
    )
    yield law.entry(
        "7.tail-zero",
        "the tail condition if M is 0",
        "RF(1) <= (n + 8 - 5*sqrt(n + 2))/(2*n + 6 - 2*sqrt(n + 2)) <= 1/2",
        "M == 0",
        "n - h >= 3",
    )
    yield law.entry(
        "7.tail-one-bound",
        "that bound for M = 1 is at most 1/2 at every n >= 2",
        "(2*n + 27 - 5*sqrt(8*n + 9))/(4*n + 14 - 2*sqrt(8*n + 9)) <= 1/2",
        "n >= 2",
    )


def _appendix_d() -> Iterator[Entry]:
    yield BIASED_II.entry(
        "D.induction",
        "a step that passes with chance r keeps s - H shrinking by 1 - 1/H",
        "1 + r*s <= H + (1 - 1/H)*z",
        "H >= 1",
        "0 <= r <= 1 - 1/H",
        "0 <= s <= H + z",
    )
    yield BIASED_II.entry(
        "D.left",
        "far left of the mode a step passes rarely",
        "1/RF(m) <= 1 - 1/H",
        "M >= 2",
        "H >= 1",
        "0 <= m <= floor((1 - 1/H)*M - 1)",
    )
    yield RIGHT_OF_MODE.entry(
        "D.right",
        "and so it does far right of it",
        "RF(m - 1) <= 1 - 1/(2*H)",
        "H >= 2",
        "ceil((1 + 1/H)*M + 1) <= m <= 2*M + 1",
    )


def _appendix_e() -> Iterator[Entry]:
    law = BY_GAPS_II
    yield law.entry(
        "E.quarter", "RF is at most 1/4 at 2M + 1", "RF(2*M + 1) <= RF(2*root + 1) <= 1/4", "2*M + 1 <= n"
    )
    yield law.entry("E.start", "g at -1", "g(-1) == k*(n + 1)")
    yield law.entry("E.end", "g is negative at n", "g(n) < 0", "n >= 2")
    yield law.entry(
        "E.alpha",
        "alpha is within 1 below k - k (M - root)",
        "k - k*(M - root) - 1 <= alpha <= k - k*(M - root)",
    )
    yield law.entry("E.at-root", "g is small at the root", "abs(g(root)) <= root + 1")
    yield law.entry(
        "E.slope", "g falls fast enough there", "(1 - sqrt(n))*sqrt(4*n + 5) + sqrt(n) + 1 < 0", "n >= 3"
    )
    yield law.entry(
        "E.left",
        "RF exceeds the biased binomial's ratio below M - 1",
        "g(m) > 0",
        "n >= 2",
        "-1 <= m <= M - 2",
    )
    yield law.entry(
        "E.right",
        "and is below it after M",
        "g(m) < 0",
        "n >= 2",
        "M + 1 <= m <= n",
    )
    yield law.entry(
        "E.covers",
        "the biased binomial exists and covers the support",
        "0 <= alpha <= k - 1 and (k + 1)*M + alpha >= n",
        "n >= 2",
    )
