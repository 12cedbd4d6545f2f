"""The command beyond memory, and on a Dask cluster of two worker processes on loopback."""

import logging
import socket
import threading
import time

import distributed
import psutil
import pytest

import exactsample as xs
from exactsample.cli import cluster


def test_the_command_streams_what_would_not_fit(run, monkeypatch):
    monkeypatch.setattr("exactsample.runtime.memory._allowances", lambda: [10**8])
    with pytest.raises(xs.LimitError, match="partition_stream"):
        xs.partition(2**50)
    assert run("partition 2^50 --seed 1").out.split()[2:] == ["num_sizes=26164794", "largest=497074996"]
    assert "-o FILE.parquet" in run("partition 2^50 --format text", 2).err


@pytest.mark.parametrize(
    "options", ["", "--size 2", "--format text", "--format json --size 2", "--format csv"]
)
def test_streaming_does_not_change_the_output(options, run, monkeypatch):
    in_memory = run(f"partition 10^9 --seed 1 {options}")
    monkeypatch.setattr("exactsample.cli.partition.commands._STREAMED_FROM", 0)
    assert run(f"partition 10^9 --seed 1 {options}") == in_memory


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("partition 2^110 --threads 1", "about 5 years"),
        ("partition 2^110 --force -o a.npz", "of disk"),
        ("partition 9 --format parquet", "needs a file"),
        ("dyck-path 9 -o a.parquet", "cannot write '.parquet' files"),
        ("partition 9 --scheduler nonsense://", "cannot reach"),
    ],
)
def test_refusals(line, words, run):
    assert words in run(line, 2).err


def test_a_scheduler_that_does_not_answer(run, monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        assert "cannot reach" in run(f"partition 9 --scheduler 127.0.0.1:{silent.getsockname()[1]}", 2).err


def test_nothing_listens_or_connects_unless_asked(run, monkeypatch):
    monkeypatch.setattr(socket.socket, "__init__", None)
    run("partition 2^44 --seed 1 -o a.parquet --certificate c.json")
    assert run("verify c.json --full --blocks 0").out.endswith("verified\n")


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_results_though_a_worker_is_killed(run):
    settings = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with distributed.LocalCluster(**settings, silence_logs=50) as local, distributed.Client(local) as client:
        there = f"--scheduler {local.scheduler_address}"
        for line in ("motzkin-path 50 --size 30 --seed 1", "partition 2^44 --seed 1"):
            assert run(f"{line} {there}").out == run(line).out
        run(f"partition 2^40 --seed 1 -o a.parquet/ --certificate c.json {there}")
        run(f"verify c.json a.parquet --full --blocks 0 {there}")
        assert xs.load("a.parquet") == xs.partition(2**40, rng=1, executor=client.get_executor())

        victim, pid = next(iter(client.run(lambda: psutil.Process().pid).items()))
        lost = []

        def kill_when_busy():
            while not (tasks := client.processing().get(victim)):
                time.sleep(0.005)
            psutil.Process(pid).kill()
            lost.extend(tasks)

        killer = threading.Thread(target=kill_when_busy, daemon=True)
        killer.start()
        summary = xs.partition_stream(2**56, rng=1, executor=client).summary()
        killer.join(60)
        assert lost
        assert summary == xs.partition_stream(2**56, rng=1).summary()


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning")
def test_a_cluster_that_loses_its_workers_and_then_its_scheduler(capsys, caplog, monkeypatch):
    monkeypatch.setattr(cluster, "_WATCH_SECONDS", 0.02)
    monkeypatch.setattr(logging.getLogger("distributed"), "propagate", True)
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    local = distributed.LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **settings)

    def wait_until(condition):
        deadline = time.monotonic() + 30
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.01)

    def work():
        with cluster.connected(local.scheduler_address) as client:
            caplog.clear()
            local.scale(0)
            wait_until(lambda: "no workers left" in capsys.readouterr().err)
            local.scale(1)
            assert xs.dyck_path(9, rng=1, size=4, executor=client) == xs.dyck_path(9, rng=1, size=4)
            client._timeout = 0.1  # for trying to connect again
            local.close()
            wait_until(lambda: client.status == "closed")
            xs.dyck_path(9, rng=1, size=4, threads=1, executor=client)

    with local, pytest.raises(cluster.ClusterError, match="lost the Dask scheduler"):
        work()
    assert not [record for record in caplog.records if record.name == "distributed.client"]


def test_an_interrupted_folder_is_named(run, monkeypatch, tmp_path):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("exactsample.partitions.storage.parquet_writing.write_rows", interrupt)
    message = run("partition 1e9 --seed 1 -o a.parquet/", 130).err
    assert message == f"\nthe same command will resume '{tmp_path / 'a.parquet.partial'}'\n"
