"""The Dask cluster behind `--scheduler`. Nothing connects unless that option is given."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

import exactsample as xs
from exactsample.errors import ArgumentValueError, ExactSampleError
from exactsample.runtime.extras import import_extra
from exactsample.text import brief

_PATIENCE_SECONDS = 10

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
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # a failure gets one line, below
    if not address.strip():  # Dask would start a cluster of its own
        raise ArgumentValueError("--scheduler must be an address such as tcp://127.0.0.1:8786, not ''")
    try:
        client = distributed.Client(address, timeout=_PATIENCE_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise ArgumentValueError(f"cannot reach a Dask scheduler at {brief(address)}: {error}") from None
    with client:
        try:
            _require_workers(client)
            yield client
        except (
            distributed.KilledWorker,
            distributed.CancelledError,
            distributed.comm.CommClosedError,
        ) as error:
            raise ClusterError(f"the cluster gave up a task ({type(error).__name__}); run it again") from None


class ClusterError(ExactSampleError):
    """The cluster failed, through no fault of the input."""


def _require_workers(client: Any) -> None:
    try:
        client.wait_for_workers(1, timeout=_PATIENCE_SECONDS)
    except TimeoutError:
        raise ArgumentValueError("the Dask scheduler has no workers; start some with `dask worker`") from None
    asked = "exactsample.__version__"
    for worker, version in client.run(_version, on_error="return").items():
        if version != xs.__version__:
            found = (
                "cannot import exactsample" if isinstance(version, Exception) else f"has {asked} {version}"
            )
            raise ArgumentValueError(f"the worker {worker} {found}; install {xs.__version__} there")


def _version() -> str:
    return xs.__version__
