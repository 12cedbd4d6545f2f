"""Makes pickles and `help` name the public modules, so that definitions are free to move."""

from collections.abc import Iterable
from types import FunctionType

PICKLE_VERSION = 2  # first in the state of an object that is not rebuilt by its constructor


def publish(module: str, objects: Iterable[object]) -> None:
    """Gives `module` these functions and classes, with their members. Tracebacks keep an error's name."""
    for each in objects:
        home = each.__module__ if isinstance(each, FunctionType | type) else ""
        if home.startswith("exactsample.") and home != "exactsample.errors":
            each.__module__ = module
            publish(module, vars(each).values())
