"""Alonso, "Uniform random generations and rejection method(I) with binomial majorant": Lemmas 3 to 8.

Their claims about modes and roots are in `families`. Here h is the final height, one less than the paper's.
"""

from collections.abc import Iterator

from exactsample.lemmas.catalogue.entry import Entry
from exactsample.lemmas.catalogue.families import BIASED, BY_GAPS, FIBONACCI, INSIDE, LEFT_FACTOR, SCHROEDER

# The ratio of the fair binomial on 0..2M. Lowering its peak makes the ratio 1 at M - 1 and at M, where the
# `mode` lemmas apply.
FAIR_PROPOSAL = "RB(m) = (2*M - m)/(m + 1)"

# The ratio of the biased binomial, and of its weights at M + 1 and at M - 1.
BIASED_PROPOSAL = (
    "RB(m) = ((k + 1)*M + alpha - m)/(k*(m + 1))",
    "across = (k*M + alpha + 1)*(k*M + alpha)/(k^2*M*(M + 1))",
)

FIBONACCI_I = FIBONACCI.named("I").defining(FAIR_PROPOSAL)
SCHROEDER_I = SCHROEDER.named("I").defining(FAIR_PROPOSAL)
LEFT_FACTOR_I = LEFT_FACTOR.named("I").defining(*BIASED_PROPOSAL)
TWO_OR_MORE = LEFT_FACTOR_I.given("M >= 2")

NEAR_END = "P(n/2 - 1) - (2*M - (n/2 - 1))*(n - (n/2 - 1))"

WIDTH_FACTORS = "(1 - e/(n - root))/((1 + e/(root + 1))*(1 + e/(root + 2)))"
GAP = "g(x) = k*P(x) - (x + h + 2)*((k + 1)*M + alpha - x)"
GAP_STEP = "g(m + 1) - g(m) == h + 2*m + 3 - (k + 1)*M - alpha - {}*(2*n - 2*h - 4*m - 3)"

# With u = n - h - 1 - 2 root, f(root) = 0 reads (root + h + 2)(root + 1) = u (u + 1).
LEMMA_8_STEPS = ("root > 1", "n - h - 2 >= 3*root", "k >= 1", "root + h + 2 <= 2*k*(n - h - 1 - 2*root) - 2")


def entries() -> Iterator[Entry]:
    yield from _lemma_3()
    yield from _lemmas_4_to_6()
    yield from _lemma_7()
    yield from _lemma_8()
    yield from _asides()


def _lemma_3() -> Iterator[Entry]:
    law = BIASED.named("I").given("M >= 1").defining(BIASED_PROPOSAL[1])
    yield law.entry("3.mode", "the biased binomial falls from M on", "iff(F(m) >= F(m + 1), m >= M)", INSIDE)
    yield law.entry("3.across", "`across` compares the neighbours of M", "F(M + 1)/F(M - 1) == across")
    yield law.entry(
        "3.flatten",
        "lowering the peak takes a probability of 1/2 or more",
        "1/2 <= RF(M) <= 1 and 1/2 <= 1/RF(M - 1) <= 1",
    )
    yield law.entry(
        "3.stirling-step",
        "the loss in the peak's share that alpha causes is below 1/2",
        "alpha*(alpha + 1)/(2*(k + 1)*(k*M + 1)) <= k/(2*(k*M + 1)) < 1/2",
    )


def _lemmas_4_to_6() -> Iterator[Entry]:
    yield FIBONACCI_I.entry("4.root-inside", "the root lies in the support", "0 <= root <= upper", "n >= 2")
    yield FIBONACCI_I.entry("4.root-small", "the root is at most (n - 1)/3", "root <= (n - 1)/3", "n >= 1")
    yield FIBONACCI_I.entry(
        "4.width",
        "RF falls slowly past the root",
        "RF(root + e) >= 1 - 5*e/root",
        "n >= 3",
        "0 <= e <= root/5",
    )
    yield SCHROEDER_I.entry("6.root-inside", "the root lies in the support", "0 < root < n/sqrt(2)", "n >= 2")
    yield SCHROEDER_I.entry(
        "6.width",
        "RF falls slowly past the root",
        "RF(root + e) >= 1 - 7*e/root",
        "n >= 2",
        "0 <= e <= root/7",
    )
    yield FIBONACCI_I.entry(
        "5.near-end",
        "the difference of the cleared ratios at n/2 - 1",
        f"{NEAR_END} == 2 - (2*M + 1 - n/2)*(n/2 + 1)",
    )
    yield SCHROEDER_I.entry(
        "6.factors",
        "RF past the root, as a product",
        f"RF(root + e) == (1 + e/(n + 1 + root))*{WIDTH_FACTORS}",
        "n >= 2",
        "e >= 0",
    )
    for number, law in (("5", FIBONACCI_I.given("n >= 3")), ("6", SCHROEDER_I.given("n >= 2"))):
        yield law.entry(
            f"{number}.covers", "the proposal exists and covers the support", "M >= 1 and 2*M >= upper"
        )
        yield law.entry(
            f"{number}.left",
            "RF exceeds the proposal's ratio below M - 1",
            "RF(m) > RB(m)",
            "0 <= m <= M - 2",
        )
        yield law.entry(f"{number}.right", "and does not after M", "RF(m) <= RB(m)", "M + 1 <= m <= upper")


def _lemma_7() -> Iterator[Entry]:
    law = LEFT_FACTOR_I
    yield law.entry(
        "7.root-range", "the root is above -1, and at most (n - h - 1)/3", "-1 < root <= (n - h - 1)/3"
    )
    yield law.entry("7.root-sign", "when the root is not negative", "iff(root >= 0, (n - h)^2 >= n + 2)")
    yield law.entry("7.threshold", "when M is 2 or more", "iff(M >= 2, h + 1 < n - 1/2 - sqrt(8*n + 9)/2)")
    yield TWO_OR_MORE.entry(
        "7.width", "RF falls slowly past the root", "RF(root + e) >= 1 - 6*e/root", "0 <= e <= root/6"
    )
    yield law.entry(
        "7.short", "if M is 0 or 1 the support is short", "upper <= (3 + sqrt(8*n + 9))/4", "M <= 1"
    )


def _lemma_8() -> Iterator[Entry]:
    law = TWO_OR_MORE
    steps: tuple[str, ...] = LEMMA_8_STEPS
    yield law.entry("8.parameters", "k and alpha are those of a biased binomial", "0 <= alpha <= k - 1")
    yield law.entry(
        "8.covers",
        "the proposal covers the support",
        "(k + 1)*M + alpha >= upper",
        steps=("root > 1", "k >= 1", "alpha >= 0"),
    )
    yield law.entry(
        "8.left",
        "RF exceeds the proposal's ratio below M - 1",
        "RF(m) > RB(m)",
        "0 <= m <= M - 2",
        steps=steps,
    )
    yield law.entry("8.right", "and is below it after M", "RF(m) < RB(m)", "M + 1 <= m < upper", steps=steps)
    yield law.defining(GAP).entry(
        "8.difference", "how the cleared ratios' gap g changes", GAP_STEP.format("2*k")
    )
    up, down = "k*P(M - 1) > (M + h + 1)*(k*M + alpha)", "k*P(M) <= (M + h + 2)*(k*M + alpha + 1)"
    yield law.entry("8.a", "the step from M - 1 to M", up, steps=steps)
    yield law.entry("8.b", "the step from M to M + 1", down, steps=steps)
    # With its peak lowered, the proposal's ratios at M - 1 and at M are 1 and `across`, in some order.
    steps = (*steps, "0 <= alpha <= k - 1")
    yield law.entry(
        "8.before-peak", "RF exceeds the proposal's ratio at M - 1", "RF(M - 1) > across", steps=(*steps, up)
    )
    yield law.entry("8.after-peak", "and does not at M", "RF(M) <= across", steps=(*steps, down))


def _asides() -> Iterator[Entry]:
    law = LEFT_FACTOR_I.given("h + 1 <= (3*n - 25)/7")
    yield law.entry("low-height", "at low heights the fair binomial covers the support", "2*M >= upper")
    # Footnote 11. The steps away from the peak are II.E.left and II.E.right.
    law = BY_GAPS.named("I").defining(*BIASED_PROPOSAL).given("n >= 2")
    steps = ("M >= 1", "0 <= alpha <= k - 1")
    up, down = "k*P(M - 1) > M*(k*M + alpha)", "k*P(M) <= (M + 1)*(k*M + alpha + 1)"
    yield law.entry(
        "injection-before-peak",
        "RF exceeds the proposal's ratio at M - 1",
        "RF(M - 1) > across",
        steps=(*steps, up),
    )
    yield law.entry("injection-after-peak", "and does not at M", "RF(M) <= across", steps=(*steps, down))
