"""Says what an audit covered, what it did not, and what it took on trust."""

import textwrap
from collections.abc import Sequence

from exactsample.auditing.observation import Observed
from exactsample.labelled import block_sizes
from exactsample.partitions.numbers import TABLE_LIMIT
from exactsample.sums.bounded import FEW_TERMS

_WIDTH = 100

_CHOICES = {
    "coin": "coins",
    "real coin": "coins",
    "first head": "coins",
    "heads": "coins",
    "below": "uniform integers",
    "cell": "uniform integers",
    "weighted": "weighted choices",
}

# For each command, when it runs other code than an audit of small arguments is likely to have run.
_ELSEWHERE = {
    "partition": "Other sizes and constraints take other routes. Without constraints, auto uses the table up "
    f"to N = {TABLE_LIMIT}, and beyond it the recursion that --method self-similar audits. Its series for "
    "large partition counts is beyond this command's reach.",
    "core": "Larger N and K take other routes of `partition N --max-part K-1`, whose audit has --method.",
    "set-partition": "Other sizes take other routes, such as rejection for the block sizes beyond "
    f"N = {block_sizes.TABLE_LIMIT}, and no flag forces them. --blocks has routes of its own.",
    "permutation": "--cycles has routes of its own. They change with the size, and no flag forces them.",
    "automaton": "Other sizes take other routes, and no flag forces them.",
    "composition": f"Other sizes and bounds take other routes, such as rejection beyond {FEW_TERMS} --parts.",
    "conditioned-sum": "Other laws and larger totals take other routes.",
    "choice": "Fractions are drawn directly. Irrational weights and very long fractions take another route.",
    "negative-binomial": "N below 1 takes another route than N from 1 on.",
    "grammar": "--distinct, --forbid and --forbidden take other routes, which only the library can audit.",
    **dict.fromkeys(
        ("motzkin-path", "schroeder-path", "fibonacci-word", "partial-injection", "from-ratio"),
        "With auto, larger sizes take other routes.",
    ),
}
_ONE_ROUTE = ("dyck-path",)  # it takes --method, as the other paths do


def coverage(
    command: str, method: str | None, methods: Sequence[str], observed: Observed, *, is_counted: bool
) -> str:
    """Three labelled paragraphs. `is_counted` says that the law was compared with a count."""
    choices = list(dict.fromkeys(words for name, words in _CHOICES.items() if name in observed.primitives))
    unnamed = f"a direct draw with {_listed(choices)}" if choices else "no random choice at all"
    route = "; ".join(observed.stages) or unnamed
    covered = f"these arguments, by {f'method {method}' if method else 'the only method'}. Route: {route}."

    left = ["other arguments.", _ELSEWHERE.get(command, "")]
    if command in _ONE_ROUTE:
        left.append("Every --method takes this same route.")
    elif others := [each for each in methods if each not in ("auto", method)]:
        left.append(f"For another method, give --method {_listed(others, 'or')}.")

    trusted = [f"{_listed(choices)} have their stated probabilities"] if choices else []
    if "real coin" in observed.primitives:
        trusted.append("the computed bounds on each coin's probability hold")
    if "until" in observed.primitives:
        trusted.append("a rejection loop's later tries are like those that were run")
    trusted.append("any compiled code that a real draw uses in place of Python agrees with it")
    if is_counted:
        trusted.append(f"the number of outcomes, from `exactsample count {command}`, is right")

    paragraphs = {"covered": covered, "not covered": " ".join(filter(None, left))}
    paragraphs["on trust"] = "; ".join(trusted) + "."
    return "\n".join(
        textwrap.fill(f"{label}: {text}", _WIDTH, subsequent_indent="  ", break_on_hyphens=False)
        for label, text in paragraphs.items()
    )


def _listed(words: Sequence[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, (", ".join(words[:-1]), words[-1])))
