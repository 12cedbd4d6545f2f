"""Says what an audit covered, what it did not, and what it took on trust."""

import textwrap
from collections.abc import Sequence

from exactsample.auditing.observation import Observed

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


def coverage(
    observed: Observed, method: str | None, other_routes: str, methods: Sequence[str], counted: str = ""
) -> str:
    """Three labelled paragraphs. `counted` names the command whose count the law was compared with."""
    choices = list(dict.fromkeys(words for name, words in _CHOICES.items() if name in observed.primitives))
    unnamed = f"a direct draw with {_listed(choices)}" if choices else "no random choice at all"
    route = "; ".join(observed.stages) or unnamed
    covered = f"these arguments, by {f'method {method}' if method else 'the only method'}. Route: {route}."

    left = ["other arguments.", other_routes]
    if others := [each for each in methods if each not in ("auto", method)]:
        left.append(f"For another method, give --method {_listed(others, 'or')}.")

    trusted = [f"{_listed(choices)} have their stated probabilities"] if choices else []
    if "real coin" in observed.primitives:
        trusted.append("the computed bounds on each coin's probability hold")
    if "until" in observed.primitives:
        trusted.append("a rejection loop's later tries are like those that were run")
    trusted.append("any compiled code that a real draw uses in place of Python agrees with it")
    if counted:
        trusted.append(f"the number of outcomes, from `exactsample count {counted}`, is right")

    paragraphs = {"covered": covered, "not covered": " ".join(filter(None, left))}
    paragraphs["on trust"] = "; ".join(trusted) + "."
    return "\n".join(
        textwrap.fill(f"{label}: {text}", _WIDTH, subsequent_indent="  ", break_on_hyphens=False)
        for label, text in paragraphs.items()
    )


def _listed(words: Sequence[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, (", ".join(words[:-1]), words[-1])))
