"""Refuses at once a job that would not finish. Costs are rough nanoseconds, and the same on every machine."""

from exactsample.errors import LimitError
from exactsample.runtime.commitment import is_committed
from exactsample.text import brief

MAX_COST = 10**13
BEYOND_REACH = 10**40

_SECONDS = {"years": 365 * 86400, "days": 86400, "hours": 3600, "minutes": 60}
_MILLENNIUM = 1000 * _SECONDS["years"] * 10**9


def require_time(cost: int, job: str, way_out: str) -> None:
    if cost > MAX_COST and not is_committed():
        estimate = duration(cost) if cost < _MILLENNIUM else "more than a thousand years"
        raise LimitError(f"{job} would take {estimate}, and the limit is about 3 hours; {way_out}")


def duration(cost: int) -> str:
    """Such as "about 40 minutes"."""
    seconds = cost // 10**9 + 1
    unit = next((unit for unit, length in _SECONDS.items() if seconds >= 2 * length), "seconds")
    count = -(-seconds // _SECONDS.get(unit, 1))
    return f"about {brief(count).removeprefix('about ')} {unit}"
