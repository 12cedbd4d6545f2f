"""The option `--plot`."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import click

from exactsample.cli import signals
from exactsample.cli.destination import Destination, warn
from exactsample.errors import ArgumentValueError, LimitError
from exactsample.records.sample_kind import SampleKind
from exactsample.runtime import whole
from exactsample.runtime.extras import import_extra
from exactsample.runtime.reading import quoted

_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg", ".eps")

option = click.option(
    "--plot", metavar="FILE", help="Also draw a picture, in a .png, .svg, .pdf, .jpg or .eps file."
)


class Plot:
    """A picture that cannot be written is refused here, before any work is done."""

    def __init__(
        self, file: str | None, destination: Destination, kind: SampleKind, size: int | None
    ) -> None:
        self._path, self._kind = None if file is None else Path(file), kind
        if file is None:
            return
        if size not in (None, 1):
            raise ArgumentValueError("--plot draws one sample, and cannot honour --size")
        if Path(file).suffix.lower() not in _SUFFIXES:
            offered = ", ".join(_SUFFIXES)
            raise ArgumentValueError(f"cannot write {quoted(file)}: a picture must end in {offered}")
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
            self._draw(figure.subplots())
            with signals.unwind_when_terminated(), whole.replacing(self._path) as file:
                figure.savefig(file, format=self._path.suffix[1:].lower(), dpi=150, bbox_inches="tight")

    def _draw(self, ax: Any) -> None:
        """A sample that is too large gets a plainer picture, as a refusal would bias a repeated run."""
        try:
            self._sample.plot(ax)
        except LimitError as error:
            if self._kind.plainer is None:
                raise
            plainer, shown = self._kind.plainer(self._sample)
            warn(f"{str(error).partition('; ')[0]}, so the picture shows {shown}")
            plainer.plot(ax)
