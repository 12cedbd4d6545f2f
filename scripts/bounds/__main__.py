"""Proves the kernel's bounds from its text. docs/exactness.md lists them, with the model.

Arguments choose modules or claims by name. Each claim must also be refuted once its margin is trimmed.
"""

import sys
from functools import partial
from importlib import import_module
from time import process_time

from claims import CLAIMS, Claim
from solver import RefutedError, UndecidedError, explore

MODULES = ("balls", "series", "products", "coins", "squeeze", "log_weights", "envelopes", "tables", "margins")


def verdict(claim: Claim) -> tuple[bool, str]:
    try:
        paths = explore(partial(claim.prove, None))
    except (RefutedError, UndecidedError) as error:
        return False, f"FAILED: {error!r}"
    for trim in claim.trims:
        try:
            explore(partial(claim.prove, trim))
        except RefutedError:
            continue
        except UndecidedError as error:
            return False, f"FAILED: with {trim[1]!r} for {trim[0]!r}, {error!r}"
        return False, f"FAILED: it still holds with {trim[1]!r} for {trim[0]!r}"
    return True, f"proved (paths: {paths}, trims refuted: {len(claim.trims)})"


def main(wanted: set[str]) -> int:
    for module in MODULES:
        import_module(module)
    names = [{each.prove.__module__, each.prove.__name__} for each in CLAIMS]
    if unknown := wanted.difference(*names):
        sys.exit(f"no such module or claim: {', '.join(sorted(unknown))}")
    failures = 0
    for each, known_as in zip(CLAIMS, names, strict=True):
        if not wanted or wanted & known_as:
            start, (holds, words) = process_time(), verdict(each)
            failures += not holds
            print(f"{process_time() - start:5.1f} s  {each.prove.__name__}: {words}", flush=True)
    return int(failures > 0)


sys.exit(main(set(sys.argv[1:])))
