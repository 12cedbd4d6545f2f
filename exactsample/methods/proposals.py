"""The proposals of Alonso's two papers, each named as it is there."""

from dataclasses import dataclass
from fractions import Fraction

from exactsample.auditing.observation import note_route
from exactsample.randomness.chooser import Chooser

_HALF = Fraction(1, 2)


@dataclass(frozen=True)
class Basic:
    """Uniform on 0..upper: the basic generator of the first paper, and Algorithm 1 of the second."""

    upper: int

    def draw(self, chooser: Chooser) -> int:
        note_route("Alonso's rejection from a uniform proposal")
        return chooser.below(self.upper + 1)

    def ratio(self, m: int) -> tuple[int, int]:
        return 1, 1


@dataclass(frozen=True)
class Trailing:
    """Flat up to `trail` and halving after it: Algorithm 2 of the second paper."""

    trail: int
    upper: int

    def draw(self, chooser: Chooser) -> int:
        note_route("Alonso's rejection from a uniform proposal with a halving tail")
        m = chooser.below(self.trail + 2)
        while self.trail < m <= self.upper and chooser.coin(_HALF):
            m += 1
        return m

    def ratio(self, m: int) -> tuple[int, int]:
        return 1, 1 + (m >= self.trail)


@dataclass(frozen=True)
class ExtendedBinomial:
    """The successes among (k + 1) M + alpha trials of probability 1/(k + 1), where M >= 1 and alpha < k.

    Its peak, at the mode M, is lowered to the higher of its neighbours. With k = 1 it is the binomial
    generator of the first paper, and otherwise the extended one.
    """

    mode: int
    k: int = 1
    alpha: int = 0

    @property
    def trials(self) -> int:
        return (self.k + 1) * self.mode + self.alpha

    def _plain_ratio(self, m: int) -> tuple[int, int]:
        return self.trials - m, self.k * (m + 1)

    def draw(self, chooser: Chooser) -> int | None:
        note_route("Alonso's rejection from a binomial proposal")
        m = chooser.heads(self.trials, self.k + 1)
        if m != self.mode:
            return m
        (a, b), (c, d) = self._plain_ratio(m - 1), self._plain_ratio(m)
        return m if chooser.chance(max(b * d, a * c), a * d) else None  # the greater of b/a and c/d

    def ratio(self, m: int) -> tuple[int, int]:
        if not self.mode - 1 <= m <= self.mode:
            return self._plain_ratio(m)
        (a, b), (c, d) = self._plain_ratio(self.mode - 1), self._plain_ratio(self.mode)
        # B(M + 1)/B(M - 1) = ac/bd is all climbed before the peak, or all descended after it.
        return (max if m < self.mode else min)(a * c, b * d), b * d
