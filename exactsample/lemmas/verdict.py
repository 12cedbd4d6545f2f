"""The answer about a claim, and the checking of a whole certificate."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from exactsample.errors import ExactSampleError
from exactsample.formulas.syntax import Tree
from exactsample.lemmas import checker
from exactsample.lemmas.checker import Case, InvalidProofError
from exactsample.lemmas.statement import Statement, texts
from exactsample.lemmas.translation import OutOfScopeError, derive

HEADER = {"format": "exactsample.proof", "version": 1}


@dataclass(frozen=True, repr=False)
class Verdict:
    """The answer of `prove`. It is true if the claim was proved."""

    status: Literal["proved", "refuted", "unknown"]
    reason: str
    _certificate: str | None = None
    _counterexample: tuple[tuple[str, int | Fraction], ...] | None = None

    @property
    def certificate(self) -> dict[str, Any] | None:
        """If proved, the proof, in a form that `json` can write and `check` can confirm."""
        return None if self._certificate is None else dict(json.loads(self._certificate))

    @property
    def counterexample(self) -> dict[str, int | Fraction] | None:
        """If refuted, a value for each variable at which the assumptions hold and the claim is false."""
        return None if self._counterexample is None else dict(self._counterexample)

    def __bool__(self) -> bool:
        return self.status == "proved"

    def __repr__(self) -> str:
        return f"<Verdict {self.status}: {self.reason}>"


def check(certificate: Any, claim: Any, *, assuming: Any = (), integers: Any = (), where: Any = ()) -> bool:
    """Whether a certificate proves this claim. No search is involved, and nothing in it is taken on trust.

    It is a dict or its JSON text. The other arguments must be those it was made for, in the same order.

    >>> from exactsample.lemmas import prove
    >>> certificate = prove("x + 1/x >= 2", assuming=["x > 0"]).certificate
    >>> tuple(check(certificate, claim, assuming=["x > 0"]) for claim in ("x + 1/x >= 2", "x + 1/x > 2"))
    (True, False)
    """
    return bool(confirm(Statement(claim, assuming, integers, where), certificate))


def confirm(statement: Statement, certificate: Any, claim: Tree | None = None) -> Verdict:
    """Run the checker on each proof of a certificate, of the statement's claim unless another is given."""

    def oracle(_: str, cases: Sequence[Case]) -> int:
        index, proof = next(proofs)
        checker.require(type(index) is int and 0 <= index < len(cases), "a proof is of no case")
        checker.check(cases[index], proof)
        return int(index)

    try:
        checker.require(certificate is not None, "there is none")
        text = certificate if isinstance(certificate, str) else json.dumps(certificate)  # so it is plain data
        record = json.loads(text)
        checker.require(HEADER.items() <= record.items(), "it has another format")
        proofs = iter(record["proofs"])
        steps = [statement.read_step(step) for step in texts(record["steps"], "steps")]
        derive(statement, steps, oracle, claim=claim)
        checker.require(next(proofs, None) is None, "a proof is left over")
        return Verdict("proved", "the checker confirmed the certificate", text)
    except (InvalidProofError, OutOfScopeError, ExactSampleError, OverflowError) as error:
        return Verdict("unknown", f"the certificate fails: {error}")
    except (
        ArithmeticError,
        AttributeError,
        LookupError,
        RecursionError,
        StopIteration,
        TypeError,
        ValueError,
    ):
        return Verdict("unknown", "the certificate fails: it is malformed")
