import csv
import io
import json
import os
import resource
import signal
import subprocess
import sys
import time
from fractions import Fraction
from pathlib import Path

import flint
import gmpy2
import pytest
from support import arb_precision, p

import exactsample as xs
from exactsample.partitions.self_similar import levels
from exactsample.records.sample_kind import SampleKind

COMMAND = [sys.executable, "-m", "exactsample"]


def read_back(text, chosen_format):
    if chosen_format == "text":
        return [xs.Partition(map(int, line.split())) for line in text.splitlines()]
    if chosen_format == "json":
        rows = [json.loads(line) for line in text.splitlines()]
        return [xs.Partition(dict(zip(row["sizes"], row["multiplicities"], strict=True))) for row in rows]
    samples = {}
    for row in csv.DictReader(io.StringIO(text)):
        samples.setdefault(row.get("sample"), {})[int(row["size"])] = int(row["multiplicity"])
    return [xs.Partition(counts) for counts in samples.values()]


@pytest.mark.parametrize("text", ["2^6*5^6", "10**6", "1e6", "1_000_000", "1,000,000"])
def test_forms_of_n(run, text):
    assert run(f"partition {text} --seed 1") == (" ".join(map(str, xs.partition(10**6, rng=1))) + "\n", "")


@pytest.mark.parametrize("chosen_format", ["text", "json", "csv"])
@pytest.mark.parametrize("n", [0, 1, 50, 10**7])
def test_every_format_holds_the_library_s_samples(run, n, chosen_format, monkeypatch):
    monkeypatch.setattr("exactsample.records.pieces._PIECE", 7)
    out, _ = run(
        f"partition {n} --seed 2^70 --size 3 --method self-similar --threads 2 --format {chosen_format}"
    )
    assert read_back(out, chosen_format) == xs.partition(n, rng=2**70, size=3, method="self-similar")


def test_a_huge_partition_prints_a_summary(run):
    sample = xs.partition(10**12, rng=1)
    facts = dict(word.split("=") for word in run("partition 1e12 --seed 1").out.split())
    expected = {
        "n": 10**12,
        "num_parts": sample.num_parts,
        "num_sizes": len(sample.sizes),
        "largest": sample.largest,
    }
    assert facts == {name: str(value) for name, value in expected.items()}


def test_a_drawn_seed_is_shown_and_repeats_the_draw(run):
    out, err = run("partition 500")
    assert run(f"partition 500 --seed {err.removeprefix('seed: ')}").out == out


@pytest.mark.parametrize(
    ("name", "chosen_format"), [("a.txt", "text"), ("a", "text"), ("a.JSON", "json"), ("a.csv", "csv")]
)
def test_a_file_gets_the_whole_in_the_format_of_its_extension(run, name, chosen_format):
    assert run(f"partition 1e7 --seed 1 -o {name}") == ("", "")
    assert os.listdir() == [name]
    assert read_back(Path(name).read_text(), chosen_format) == [xs.partition(10**7, rng=1)]


@pytest.mark.parametrize(("failure", "status"), [(KeyboardInterrupt, 130), (OSError(28, "No space left"), 1)])
def test_a_failed_write_leaves_the_old_file(run, failure, status, monkeypatch):
    def fail(*_):
        yield "half"
        raise failure

    Path("a.json").write_text("old")
    monkeypatch.setattr(SampleKind, "_json", fail)
    assert len(run("partition 9 --seed 1 -o a.json", status).err.splitlines()) == 1
    assert (os.listdir(), Path("a.json").read_text()) == (["a.json"], "old")


def test_links_modes_and_devices_survive(run):
    Path("real").touch(0o600)
    Path("link").symlink_to("real")
    run("count partition 5 -o link")
    assert (Path("link").is_symlink(), Path("real").read_text(), Path("real").stat().st_mode & 0o777) == (
        True,
        "7\n",
        0o600,
    )
    os.mkfifo("pipe")
    reader = os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)
    run("count partition 5 -o pipe")
    assert os.read(reader, 9) == b"7\n"
    os.close(reader)


def test_a_count_beyond_python_s_limit_on_digits(run):
    expected = str(gmpy2.mpz(p(15 * 10**6)))
    assert len(expected) > sys.get_int_max_str_digits()
    assert run("count partition 15e6").out == expected + "\n"
    assert json.loads(run("count partition 15e6 --format json").out)["count"] == expected
    assert run("count partition 15e6 --format csv").out == f"family,n,count\npartition,15000000,{expected}\n"


@pytest.mark.parametrize("bits", [0, 1, 10, 64, 100, 333])
@pytest.mark.parametrize("n", [0, 1, 5, 100, 1001, 10**6, 2**50, 10**30, 10**60])
def test_printed_bounds_are_rounded_outward(run, n, bits):
    def value(line):
        digits, _, exponent = line.partition("e")
        tens = int(exponent or 0) - len(digits.partition(".")[2])
        return flint.arb(int(digits.replace(".", ""))) * flint.arb(10) ** tens

    with arb_precision(1500):
        lo, hi = map(value, run(f"count partition {n} --bits {bits}").out.split())
        assert lo <= flint.arb.partitions_p(n) <= hi
        assert hi - lo <= lo / 2**bits


def test_audit(run):
    assert run("audit partition 0").out.endswith("uniform: every outcome has probability 1, exactly\n")
    assert (
        "\nuniform: every outcome has probability 1/11, to within 2^-"
        in run("audit partition 6 --method self-similar").out
    )
    rows = [
        json.loads(line)
        for line in run("audit partition 3 --method self-similar --format json").out.splitlines()
    ]
    assert [row["outcome"] for row in rows] == ["3", "2 1", "1 1 1"]
    assert all(Fraction(row["lo"]) < Fraction(1, 3) < Fraction(row["hi"]) for row in rows)


def test_audit_fails_on_a_biased_sampler(run, monkeypatch):
    monkeypatch.setattr(levels, "peak_exponent", lambda half_life: -1)
    assert "NOT uniform" in run("audit partition 6 --method self-similar", 1).out


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("partition -5", "N must be at least 0, not -5"),
        ("partition -- -5", "N must be at least 0"),
        ("partition 2.5", "N must be an integer such as 100, 2^50 or 1e12, not '2.5'"),
        ("partition pi", "N must be an integer"),
        ("partition ten", "N must be an integer"),
        ("partition", "Missing argument 'N'"),
        ("partition 2^80 --format text", "15.4 TB"),
        ("partition 9^9^9", "limit"),
        ("partition 5 --seed -1", "--seed must be at least 0"),
        ("partition 5 --size x", "--size must be an integer"),
        ("partition 5 --threads 0", "--threads must be at least 1"),
        ("partition 5 --method fast", "--method"),
        ("partition 5 --format xml", "--format"),
        ("partition 5 --sed 1", "--seed"),
        ("partition 5 -o missing/a.csv", "its folder does not exist"),
        ("partition 5 -o .", "it is a folder"),
        ("partition 5 -o a.xlsx", "cannot write '.xlsx' files"),
        ("partition 5 -o new/", "it is a folder"),
        ("partition 1e4000000", "lower n"),
        ("count 100", "Choose from: partition, "),
        ("partiton 5", "No such command"),
        ("count partition 1e30", "--bits"),
        ("count partition 5 --bits -1", "--bits"),
        ("audit partition 100", "too large"),
        ("audit partition 8 --max-steps 10", "too large"),
    ],
)
def test_bad_input_gets_one_line_and_status_two(run, line, words):
    out, err = run(line, 2)
    assert (out, err.count("\n"), os.listdir()) == ("", 1, [])
    assert words in err


def test_version_and_help(run):
    assert run("--version").out == f"exactsample {xs.__version__}\n"
    assert "Commands:" in run("", 2).err
    for command in ("partition", "count partition", "audit partition"):
        assert f"Usage: exactsample {command} [OPTIONS] N" in run(f"{command} --help").out


def start(line):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([*COMMAND, *line.split()], **pipes)


def test_a_closed_pipe_is_quiet():
    with start("partition 100 --seed 1 --size 1e12") as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""


@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("n", ["100", "10000"])
@pytest.mark.slow
def test_a_short_write_to_standard_output_is_a_failure(n, unbuffered, tmp_path):
    with (tmp_path / "out").open("w") as out:
        ended = subprocess.run(
            [*COMMAND, "count", "permutation", n],
            stdout=out,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (64, 64)),
            check=False,
        )
    assert (ended.returncode, ended.stderr) == (1, b"exactsample: cannot write the output: File too large\n")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.slow
def test_a_signal_ends_a_long_job_without_a_traceback_or_a_file(number, tmp_path):
    with start(f"partition 2^46 --size 1e6 -o {tmp_path / 'a.csv'}") as process:
        process.stderr.readline()  # the seed
        while not any(path.stat().st_size for path in tmp_path.iterdir()) and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(number)
        assert (process.stderr.read().strip(), process.wait()) == (b"", 128 + number)
    assert os.listdir(tmp_path) == []


def test_writing_to_dev_stdout_keeps_what_was_there(tmp_path):
    log = tmp_path / "log"
    log.write_text("keep\n")
    with log.open("a") as appended:
        subprocess.run(
            [*COMMAND, "count", "partition", "5", "-o", "/dev/stdout"], stdout=appended, check=True
        )
    assert log.read_text() == "keep\n7\n"


def test_a_small_job_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "partition", "100"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "exactsample.kernel.streams" in imported
    assert not imported & {"sympy", "scipy", "lark", "rich", "psutil", "numpy.random"}
