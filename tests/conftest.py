import gc
import multiprocessing
import shlex
import signal
from concurrent.futures import ProcessPoolExecutor

import pytest
from hypothesis import settings

from exactsample.cli.main import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# A test runner in the background may have inherited an order to ignore SIGINT, and would pass it on.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs a command line in an empty folder, checks its exit status, and gives what it printed."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        assert main(shlex.split(line)) == status
        return capsys.readouterr()

    return run


def pytest_collection_finish():
    """The collector would walk every imported module again and again, in tests that make many objects."""
    gc.freeze()
    gc.set_threshold(50_000)


class Counting(ProcessPoolExecutor):
    tasks = 0

    def submit(self, *call):
        self.tasks += 1
        return super().submit(*call)


@pytest.fixture(scope="session")
def processes():
    """An executor that counts its tasks. Its workers inherit nothing."""
    with Counting(2, multiprocessing.get_context("spawn")) as executor:
        yield executor
