"""Refuses at once a job that would not finish. Costs are rough nanoseconds, and the same on every machine."""

from exactsample.errors import LimitError

MAX_COST = 10**13
BEYOND_REACH = 10**40


def require_time(cost: int, job: str, way_out: str) -> None:
    if cost > MAX_COST:
        hours = cost // (3600 * 10**9)
        estimate = f"about {hours + 1} hours" if hours < 10**4 else "more than a year"
        raise LimitError(f"{job} would take {estimate}, and the limit is about 3 hours; {way_out}")
