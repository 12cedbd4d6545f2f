"""Exact counts. Each function has the name and the arguments of its sampler."""

from exactsample.families import FAMILIES


def __dir__() -> list[str]:
    return sorted(family.count.__name__ for family in FAMILIES if family.count)


def __getattr__(name: str) -> object:
    if name == "__all__":
        return __dir__()
    for family in FAMILIES:
        if family.count and family.count.__name__ == name:
            return family.count
    raise AttributeError(f"module 'exactsample.count' has no attribute {name!r}")
