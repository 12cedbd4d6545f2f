"""Looks for a proof that a case has no solution. Nothing here is trusted: the checker has the last word.

At each node it simplifies, tries to close the case, and otherwise branches. The whole search is repeated with
more effort, which allows larger identities and more guesses, until it succeeds or time runs out.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial

from exactsample.lemmas import identities, splits
from exactsample.lemmas.checker import Case, Fact, Polynomial, Proof
from exactsample.lemmas.closing import QUICK, Closer, name_of, spell

MAX_EFFORT = 4
_MAX_DEPTH = 120


class Search:
    """One search. It remembers what it has proved."""

    def __init__(self, deadline: float) -> None:
        self._closer = Closer(deadline)
        self._effort = self._depth = 0
        self._proved: dict[Case, Proof] = {}

    def refute_one(self, cases: Sequence[Case], max_effort: int) -> tuple[int, Proof] | None:
        """One of the cases, and a proof that it has no solution. Raises TimeoutError."""
        for index, case in enumerate(cases):
            if case in self._proved:
                return index, self._proved[case]
        for self._effort in range(max_effort + 1):
            for attempt in (self._closer.close, partial(self._refute, guesses=self._effort)):
                for index, case in enumerate(cases):
                    self._closer.work_left = 25 * self._products
                    with suppress(OverflowError):
                        if proof := attempt(case):
                            return index, self._proved.setdefault(case, proof)
        return None

    @property
    def _products(self) -> int:
        """The most products that an identity may draw on at this effort."""
        return 400 << 2 * self._effort

    def _close_thoroughly(self, case: Case) -> Proof | None:
        return self._closer.close(case, self._products, 2 + self._effort)

    def _refute(self, case: Case, guesses: int) -> Proof | None:
        if case not in self._proved and self._depth < _MAX_DEPTH:
            self._depth += 1
            try:
                if proof := self._try_in_turn(case, guesses):
                    self._proved[case] = proof
            finally:
                self._depth -= 1
        return self._proved.get(case)

    def _try_in_turn(self, case: Case, guesses: int) -> Proof | None:
        """A step that can only help is final: if its cases fail, so does this one."""
        closer = self._closer
        if proof := closer.close(case):
            return proof
        if solved := splits.solvable(case):
            return self._branch(
                {"solve": solved[0], "for": name_of(case, solved[1])}, case.solve(*solved), guesses
            )
        if case.choices:
            return self._choose(case, guesses)
        for polynomial in splits.consequences(case, closer):
            if splits.is_news(case, polynomial) and any(map(closer.close, case.split(polynomial))):
                return self._split(case, polynomial, guesses)
        if splits.is_small(case):
            closer.work_left += 20 * QUICK  # a finite check is sure to end, so let it
        elif proof := self._close_thoroughly(case):
            return proof
        for polynomial in self._sure_splits(case):
            if splits.is_news(case, polynomial):
                return self._split(case, polynomial, guesses)
        return self._guess(case, guesses - 1) if guesses else None

    def _choose(self, case: Case, guesses: int) -> Proof | None:
        """Take the choice with the fewest cases that stay open, and of equals the latest."""
        still_open = [
            sum(not self._closer.close(each) for each in case.choose(k)) for k in range(len(case.choices))
        ]
        index = min(reversed(range(len(still_open))), key=still_open.__getitem__)
        if still_open[index] > 1 and (
            proof := self._closer.close(case, self._products // 4, 2 + self._effort)
        ):
            return proof
        return self._branch({"choose": index}, case.choose(index), guesses)

    def _sure_splits(self, case: Case) -> Iterator[Polynomial]:
        variables, forms = splits.integer_variables(case), splits.integer_forms(case)
        yield from splits.halvings(case, variables)
        yield from splits.factor_signs(case, self._closer)
        for form in dict.fromkeys([*reversed(variables), *forms]):
            yield from self._threshold(case, form)
        yield from splits.halvings(case, forms)

    def _threshold(self, case: Case, form: Polynomial) -> Iterator[Polynomial]:
        """A value of an integer form from which on the case closes. What is left is nearer to finite."""

        def closes_from(value: int) -> bool:
            return self._close_thoroughly(case.given(Fact(form - value, ">="))) is not None

        doublings = 2 * self._effort + 6
        if identities.linear_range(case, form)[1] is None and closes_from(2**doublings):
            yield form - next(2**k for k in range(doublings + 1) if closes_from(2**k))

    def _guess(self, case: Case, guesses: int) -> Proof | None:
        for variable, modulus in splits.moduli(case):
            rule = {"residues": name_of(case, variable), "modulo": modulus}
            if proof := self._branch(rule, case.residues(variable, modulus), guesses):
                return proof
        for polynomial in splits.orderings(case):
            if not any(
                self._closer.close(case.given(Fact(side, ">")), 0) for side in (polynomial, -polynomial)
            ):
                return self._split(case, polynomial, guesses)
        return None

    def _split(self, case: Case, polynomial: Polynomial, guesses: int) -> Proof | None:
        return self._branch({"split": spell(polynomial)}, case.split(polynomial), guesses)

    def _branch(self, rule: Proof, cases: Sequence[Case], guesses: int) -> Proof | None:
        proofs = []
        for case in cases:
            if (proof := self._refute(case, guesses)) is None:
                return None
            proofs.append(proof)
        return rule | {"then": proofs}
