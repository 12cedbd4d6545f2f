"""Tells which code a trial is made of. That bears on how deeply its loop is probed, and never on a law."""

import traceback
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import cache, partial
from types import FunctionType, MethodType

_CACHED = type(cache(int))


def code_of(trial: Callable[[], object]) -> tuple[Hashable, bool]:
    """A key for the functions that the trial is or holds, and whether they are all the package's own.

    If not, the key also holds the calls that led here, as one helper may serve loops with different caps.
    """
    code: list[object] = []
    held: list[object] = [trial]
    seen: set[int] = set()
    is_ours = True
    for each in held:  # which grows
        if not callable(each) or id(each) in seen:
            continue
        seen.add(id(each))
        if isinstance(each, partial):
            held += [each.func, *each.args, *each.keywords.values()]
        elif isinstance(each, MethodType):
            held.append(each.__func__)
        elif isinstance(each, _CACHED):
            held.append(each.__wrapped__)
        else:
            # A function's own __module__ may be that of one which it wraps.
            module = getattr(each, "__globals__", {}).get("__name__") or getattr(each, "__module__", "")
            is_ours &= str(module).partition(".")[0] == "exactsample"
            code.append(each.__code__ if isinstance(each, FunctionType) else type(each))
            for cell in getattr(each, "__closure__", None) or ():
                with suppress(ValueError):  # a variable that has no value yet
                    held.append(cell.cell_contents)
    if not is_ours:
        code.append(frozenset((frame.f_code, frame.f_lasti) for frame, _ in traceback.walk_stack(None)))
    return tuple(code), is_ours
