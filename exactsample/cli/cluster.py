"""The Dask cluster behind `--scheduler`. Nothing connects unless that option is given."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Event, Thread
from typing import Any

import click

import exactsample as xs
from exactsample.errors import ArgumentValueError, ExactSampleError
from exactsample.runtime.extras import import_extra
from exactsample.text import brief

_PATIENCE_SECONDS = 10
_WATCH_SECONDS = 2

scheduler = click.option(
    "--scheduler", metavar="ADDRESS", help="Share the work on a Dask cluster. The result is the same."
)


@contextmanager
def connected(address: str | None) -> Iterator[Any]:
    """A Dask client to pass as `executor`, or None without an address."""
    if address is None:
        yield None
        return
    distributed = import_extra("distributed", "dask", "--scheduler")
    for name in list(logging.root.manager.loggerDict):  # some have a level of their own
        if name.partition(".")[0] == "distributed":
            logging.getLogger(name).setLevel(logging.CRITICAL)  # a failure gets one line, below
    if not address.strip():  # Dask would start a cluster of its own
        raise ArgumentValueError("--scheduler must be an address such as tcp://127.0.0.1:8786, not ''")
    try:
        client = distributed.Client(address, timeout=_PATIENCE_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise ArgumentValueError(f"cannot reach a Dask scheduler at {brief(address)}: {error}") from None
    with client:
        try:
            _require_workers(client)
            with _watching_workers(client):
                yield client
        except Exception as error:
            if client.status != "running":  # what Dask raises depends on the moment
                raise ClusterError(f"lost the Dask scheduler at {brief(address)}; run it again") from None
            given_up = distributed.KilledWorker, distributed.CancelledError, distributed.comm.CommClosedError
            if not isinstance(error, given_up):
                raise
            raise ClusterError(f"the cluster gave up a task ({type(error).__name__}); run it again") from None


class ClusterError(ExactSampleError):
    """The cluster failed, through no fault of the input."""


@contextmanager
def _watching_workers(client: Any) -> Iterator[None]:
    """Say so when the last worker is gone. Dask then waits for another, and no work is lost."""
    is_over = Event()

    def watch() -> None:
        had_workers = True
        while not is_over.wait(_WATCH_SECONDS):
            with suppress(Exception):  # a lost scheduler fails the tasks too, and is reported there
                has_workers = bool(client.nthreads())
                if had_workers and not has_workers and not is_over.is_set():
                    click.echo("the Dask scheduler has no workers left; waiting for `dask worker`", err=True)
                had_workers = has_workers

    Thread(target=watch, name="exactsample-cluster", daemon=True).start()
    try:
        yield
    finally:
        is_over.set()


def _require_workers(client: Any) -> None:
    try:
        client.wait_for_workers(1, timeout=_PATIENCE_SECONDS)
    except TimeoutError:
        raise ArgumentValueError("the Dask scheduler has no workers; start some with `dask worker`") from None
    for worker, version in client.run(_version, on_error="return").items():
        if version != xs.__version__:
            has_none = isinstance(version, Exception)
            found = "cannot import exactsample" if has_none else f"has exactsample.__version__ {version}"
            raise ArgumentValueError(f"the worker {worker} {found}; install {xs.__version__} there")


def _version() -> str:
    return xs.__version__
