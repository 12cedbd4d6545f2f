"""Imports a package that only some features need."""

import importlib
from typing import Any

from exactsample.errors import MissingExtraError


def import_extra(module: str, extra: str, feature: str) -> Any:
    package = module.partition(".")[0]
    try:
        importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"{feature} needs {package}, from the extra {extra!r}; run: pip install {package}"
        ) from error
    return importlib.import_module(package)
