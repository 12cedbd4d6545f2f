"""A progress bar on a terminal's standard error, which appears once a job has proved long."""

import sys
import time
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID

_DELAY_SECONDS = 0.5


class ProgressBar:
    """Shows one line for each named track, such as the samples of a batch and the stage of a sample."""

    def __init__(self, wanted: bool) -> None:
        shown = wanted and sys.stderr is not None and sys.stderr.isatty()
        self._due = time.monotonic() + _DELAY_SECONDS if shown else None
        self._display: Progress | None = None
        self._tracks: dict[str, TaskID] = {}
        self._done: dict[str, int] = {}

    def update(self, track: str, label: str, done: int, total: int) -> None:
        if self._due is None or time.monotonic() < self._due:
            return
        if self._display is None:
            self._display = _make_display()
            self._display.start()
        if track not in self._tracks:
            self._tracks[track] = self._display.add_task(label)
        if done < self._done.get(track, 0):  # a new stage, with a speed of its own
            self._display.reset(self._tracks[track])
        self._done[track] = done
        self._display.update(self._tracks[track], description=label, completed=done, total=total)

    def close(self) -> None:
        if self._display is not None:
            self._display.stop()


SILENT = ProgressBar(False)


def _make_display() -> "Progress":
    from rich.console import Console  # slow to import, and short jobs never get here
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeRemainingColumn

    columns = "{task.description}", BarColumn(), TaskProgressColumn(), TimeRemainingColumn()
    return Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
