"""`prove`: the search, the hunt for counterexamples and the checker, put together."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from exactsample import arguments
from exactsample.errors import ArgumentValueError
from exactsample.formulas.evaluation import UnsupportedError
from exactsample.formulas.syntax import Tree
from exactsample.lemmas import constants
from exactsample.lemmas.checker import Case
from exactsample.lemmas.counterexamples import Hunt, Point
from exactsample.lemmas.search import MAX_EFFORT, Search
from exactsample.lemmas.statement import Statement, texts
from exactsample.lemmas.translation import OutOfScopeError, derive
from exactsample.lemmas.verdict import HEADER, Verdict, confirm
from exactsample.text import brief

TIME_LIMIT = 20
_FALSE: Tree = "==", 0, 1
_FIRST_HUNT_STEPS, _LAST_HUNT_STEPS = 1000, 20_000
_HUNT_SHARE = 0.25  # of the time, kept for counterexamples


class _StuckError(Exception):
    """The search found no proof of something. The message says what."""


def prove(
    claim: Any,
    *,
    assuming: Any = (),
    integers: Any = (),
    where: Any = (),
    steps: Any = (),
    time_limit: float = TIME_LIMIT,
) -> Verdict:
    """Decide whether the claim holds wherever the assumptions do.

    The claim and the assumptions are conditions in text or sympy. Variables are real unless `integers` names
    them. `where` holds definitions such as "f(x) = x^2", and `steps` claims to prove first and then use.

    "proved" comes with a certificate that the checker has confirmed, and "refuted" with a counterexample
    that was evaluated exactly. Anything else is "unknown", and `reason` says why: the assumptions contradict
    each other, the claim may be undefined, or nothing was found in `time_limit` seconds.

    Every name is a variable, `pi` and `e` included. `reason` points that out, as it does a condition that
    sympy had already turned into True or False.

    >>> prove("n^2 >= n", integers=["n"]).status
    'proved'
    >>> prove("x^2 >= x").counterexample
    {'x': Fraction(1, 2)}
    """
    statement, steps = Statement(claim, assuming, integers, where), texts(steps, "steps")
    trees = [statement.read_step(step) for step in steps]
    if not 0 < (seconds := arguments.rational(time_limit, "time_limit")) <= 10**9:
        raise ArgumentValueError(f"time_limit must be a positive number of seconds, not {brief(time_limit)}")
    verdict = _decide(statement, steps, trees, float(seconds))
    reals = (name for name in statement.variables if name not in statement.integers)
    point = verdict.counterexample or {}
    on_names = (constants.remark(name, proved=bool(verdict), value=point.get(name)) for name in reals)
    reason = ". Note: ".join([verdict.reason, *statement.remarks, *filter(None, on_names)])
    return replace(verdict, reason=reason)


def _decide(statement: Statement, steps: list[str], trees: list[Tree], seconds: float) -> Verdict:
    deadline = time.monotonic() + seconds
    hunt, search = Hunt(statement, deadline), Search(deadline - _HUNT_SHARE * seconds)

    obstacle, patience = "the claim holds", 0.0
    try:
        for effort in range(MAX_EFFORT + 1):
            if hunt.run(_FIRST_HUNT_STEPS, patience) or hunt.undefined:
                break
            began = time.monotonic()
            try:
                proofs = _find_proofs(statement, trees, search, effort)
            except _StuckError as error:
                obstacle, patience = str(error), _HUNT_SHARE * (time.monotonic() - began)
            else:
                return _verdict_on_proof(statement, HEADER | {"steps": steps, "proofs": proofs}, hunt, search)
        reason = f"no counterexample was found, and no proof that {obstacle}"
    except TimeoutError as error:
        reason = f"time ran out with no counterexample, and no proof that {error}"
    except (OutOfScopeError, OverflowError) as error:
        reason = f"no counterexample was found, and no proof can be sought, as {error}"

    if hunt.counterexample is None and hunt.undefined is None:
        hunt.run(_FIRST_HUNT_STEPS, _HUNT_SHARE * seconds)
    if not hunt.is_smallest:  # the scan may be about to reach a smaller one
        hunt.run(_LAST_HUNT_STEPS)
    return _verdict_on_hunt(statement, hunt, reason)


def refute(statement: Statement, time_limit: float) -> Verdict:
    """The first counterexample that the scan meets. The reason says whether it is known to be smallest."""
    hunt = Hunt(statement, time.monotonic() + time_limit, far=False)
    hunt.run(_FIRST_HUNT_STEPS, time_limit)
    return _verdict_on_hunt(statement, hunt, "time ran out with no counterexample")


def _verdict_on_hunt(statement: Statement, hunt: Hunt, reason: str) -> Verdict:
    if hunt.counterexample is not None:
        kind = "a smallest counterexample is" if hunt.is_smallest else "it fails at"
        reason = f"{kind} {_shown(hunt.counterexample)}" if statement.variables else "the claim is false"
        if statement.unused and any(value.denominator > 1 for value in hunt.counterexample.values()):
            reason += f" (integers names {', '.join(statement.unused)}, which the claim lacks)"
        return Verdict("refuted", reason, None, _exact(hunt.counterexample))
    if hunt.undefined:
        point, cause = hunt.undefined
        fault = "could not be evaluated" if isinstance(cause, UnsupportedError) else "is undefined"
        place = f" at {_shown(point)}, where" if point else ", as"
        reason = f"the claim {fault}{place} it has {cause}"
        reason += "; rule that out with an assumption" if point else ""
    return Verdict("unknown", reason)


def _find_proofs(
    statement: Statement, steps: list[Tree], search: Search, effort: int, claim: Tree | None = None
) -> list[Any]:
    proofs = []

    def oracle(purpose: str, cases: Sequence[Case]) -> int:
        try:
            found = search.refute_one(cases, effort)
        except TimeoutError:
            raise TimeoutError(purpose) from None
        if found is None:
            raise _StuckError(purpose)
        proofs.append(list(found))
        return found[0]

    derive(statement, steps, oracle, claim=claim)
    return proofs


def _verdict_on_proof(
    statement: Statement, certificate: dict[str, Any], hunt: Hunt, search: Search
) -> Verdict:
    """A proof says nothing if the assumptions never hold, so look for a sign that they do."""
    verdict = confirm(statement, certificate)
    for effort in range(2):
        if hunt.has_example or not verdict:
            return verdict
        with suppress(_StuckError, TimeoutError):
            proofs = _find_proofs(statement, [], search, effort, _FALSE)
            if confirm(statement, HEADER | {"steps": [], "proofs": proofs}, _FALSE):
                return Verdict("unknown", "the assumptions contradict each other, so they imply anything")
        hunt.look_for_example(3 * _LAST_HUNT_STEPS)
    if hunt.has_example:
        return verdict
    return Verdict(
        "proved", f"{verdict.reason}, but no point was found where the assumptions hold", verdict._certificate
    )


def _exact(point: Point) -> tuple[tuple[str, int | Fraction], ...]:
    values = (arguments.rational(value, name) for name, value in point.items())
    return tuple(
        (name, int(value) if value.denominator == 1 else value)
        for name, value in zip(point, values, strict=True)
    )


def _shown(point: Point) -> str:
    return ", ".join(f"{name} = {brief(value)}" for name, value in _exact(point))
