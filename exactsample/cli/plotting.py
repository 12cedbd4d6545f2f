"""The option `--plot`."""

from collections.abc import Iterable, Iterator
from math import isqrt
from pathlib import Path
from typing import Any

import click
import numpy as np

import exactsample as xs
from exactsample.cli import signals
from exactsample.cli.destination import Destination, warn
from exactsample.errors import ArgumentValueError, LimitError
from exactsample.pictures import cubes, trees
from exactsample.runtime import whole
from exactsample.runtime.extras import import_extra
from exactsample.runtime.reading import quoted

_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg", ".eps")

option = click.option(
    "--plot", metavar="FILE", help="Also draw a picture, in a .png, .svg, .pdf, .jpg or .eps file."
)


class Plot:
    """A picture that cannot be written is refused here, before any work is done."""

    def __init__(self, file: str | None, destination: Destination, size: int | None) -> None:
        self._path = None if file is None else Path(file)
        if file is None:
            return
        if size not in (None, 1):
            raise ArgumentValueError("--plot draws one sample, and cannot honour --size")
        if Path(file).suffix.lower() not in _SUFFIXES:
            raise ArgumentValueError(
                f"cannot write {quoted(file)}: a picture must end in {', '.join(_SUFFIXES)}"
            )
        whole.require_writable(file)
        destination.require_other(file, "--plot")
        self._matplotlib = import_extra("matplotlib.figure", "plot", "--plot")
        self._sample: Any = None

    def watch(self, samples: Iterable[Any]) -> Iterable[Any]:
        """The same samples. The one to draw is kept, so that a picture's failure cannot lose the output."""
        return samples if self._path is None else self._keeping(samples)

    def _keeping(self, samples: Iterable[Any]) -> Iterator[Any]:
        for self._sample in samples:
            yield self._sample

    def write(self) -> None:
        if self._path is not None:
            figure = self._matplotlib.figure.Figure()
            _plot(self._sample, figure.subplots())
            with signals.unwind_when_terminated(), whole.replacing(self._path) as file:
                figure.savefig(file, format=self._path.suffix[1:].lower(), dpi=150, bbox_inches="tight")


def _plot(sample: Any, ax: Any) -> None:
    """A sample that is too large gets a plainer picture. To refuse it would bias a run that is repeated."""
    try:
        sample.plot(ax)
    except LimitError as error:
        plainer, shown = _plainer(sample)
        warn(f"{str(error).partition('; ')[0]}, so the picture shows {shown}")
        plainer.plot(ax)


def _plainer(sample: xs.ParseTree | xs.PlanePartition) -> tuple[Any, str]:
    if isinstance(sample, xs.PlanePartition):
        step = -(-max(sample.box[:2]) // isqrt(cubes.MOST_STACKS))
        coarse = xs.PlanePartition([-(-row[::step] // step) for row in sample._rows()[::step]])
        return coarse, f"it at 1/{step} of its size"
    if len(sample.shape) <= trees.MOST_NODES:
        return sample.shape, "its shape without labels"
    depths = [0]
    for parent in sample.shape.parents[1:].tolist():
        depths.append(depths[parent] + 1)
    # Before each node the walk comes down to its parent, and after the last to the root.
    downs = 1 - np.diff(depths)
    steps = np.full(2 * len(downs), -1, np.int8)
    steps[np.cumsum(downs + 1) - 1] = 1
    return xs.Path(steps), "the depth along a walk around it"
