import os

import pytest

import exactsample as xs
from exactsample.runtime import cgroups, workers

MB = 10**6
V2 = [("/", "v2", "cgroup2", "rw")]
V1 = [("/", "memory", "cgroup", "rw,memory"), ("/", "cpu", "cgroup", "rw,cpu,cpuacct")]


@pytest.fixture
def mock(tmp_path, monkeypatch):
    """Makes the process's two files and the groups' folders."""

    def mock(membership, mounts, files):
        lines = ["23 1 8:1 / / rw - ext4 /dev/sda rw"]
        for number, (root, point, kind, options) in enumerate(mounts, 30):
            root, point = (path.replace(" ", r"\040") for path in (root, f"{tmp_path}/{point}"))
            lines.append(f"{number} 23 0:{number} {root} {point} rw shared:9 - {kind} cgroup {options}")
        for name, text in {"cgroup": membership, "mountinfo": "\n".join(lines), **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_bytes(os.fsencode(f"{text}\n"))

    monkeypatch.setattr(cgroups, "_PROCESS", tmp_path)
    workers._core_quota.cache_clear()
    yield mock
    workers._core_quota.cache_clear()


def left():
    return min(cgroups.memory_left(resident=7), default=None)


def v2(folder, limit, used=0, statistics="inactive_file 0"):
    return {
        f"{folder}/memory.{name}": text
        for name, text in [("max", limit), ("current", used), ("stat", statistics)]
    }


def v1(folder, limit, used=0, statistics="total_inactive_file 0"):
    texts = {"limit_in_bytes": limit, "usage_in_bytes": used, "stat": statistics}
    return {f"{folder}/memory.{name}": text for name, text in texts.items()}


@pytest.mark.parametrize("tightest", ["", "a", "a/b"])
@pytest.mark.parametrize(
    ("membership", "mounts", "files", "top"),
    [
        ("0::/a/b", V2, v2, "v2"),
        ("5:cpu,cpuacct:/c\n4:memory:/a/b", V1, v1, "memory"),
        ("4:memory:/a/b\n1:name=systemd:/c\n0::/c", V1 + V2, v1, "memory"),
        ("5:cpu,cpuacct:/c\n0::/a/b", V1[1:] + V2, v2, "v2"),
        ("4:memory:/docker/x/a/b", [("/docker/x", *V1[0][1:])], v1, "memory"),
        ("0::/x y:\udcff/a/b", [("/x y:\udcff", "my groups", "cgroup2", "rw")], v2, "my groups"),
    ],
    ids=["v2", "v1", "hybrid", "hybrid with memory in v2", "mounted from below the root", "odd names"],
)
def test_the_ancestor_with_least_room_counts(mock, membership, mounts, files, top, tightest):
    groups = {}
    for name in ["", "a", "a/b"]:
        groups |= files(f"{top}/{name}", *((900, 800) if name == tightest else (500, 100)))
    mock(membership, mounts, groups | files(f"{top}/c", 1) | files(f"{top}/a/b/below", 1))
    assert left() == 100


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (
            v2(
                "v2/a",
                1000,
                990,
                "file 800\nshmem 300\nactive_file 200\ninactive_file 300\nslab_reclaimable 5",
            ),
            515,
        ),
        (v1("memory/a", 1000, 990, "inactive_file 1\ntotal_active_file 200\ntotal_inactive_file 300"), 510),
        (v1("memory/a", 2**63 - 4096, 50, "hierarchical_memory_limit 300\ntotal_inactive_file 0"), 250),
        (v1("memory", 10) | {"memory/memory.use_hierarchy": 0}, None),
        (v1("memory/a", 10) | {"memory/a/memory.use_hierarchy": 0, "memory/a/cgroup.procs": os.getpid()}, 10),
        (v2("v2/a", 1000, 1200), 0),
        (v2("v2/a", 0), 0),
        (v2("v2/a", 1000, 10, "inactive_file 20"), 1000),
        (v2("v2/a", "max"), None),
        (v2("v2/a", "banana"), None),
        (v2("v2/a", 1000, 990, ""), 993),
        ({"v2/memory.max": 1000}, 993),
        ({}, None),
    ],
)
def test_the_room_in_a_group(mock, files, expected):
    mock("4:memory:/a\n0::/a", V1 + V2, files)
    assert left() == expected


@pytest.mark.parametrize(
    ("membership", "mounts"),
    [
        ("", V2),
        ("nonsense", V2),
        ("0::/", []),
        ("0::/../v2", V2),
        ("0::/ab", [("/a", *V2[0][1:])]),
        ("0::/", [*V2, ("/a", *V2[0][1:])]),
    ],
)
def test_the_limit_of_another_group_is_not_ours(mock, membership, mounts):
    mock(membership, mounts, v2("v2", 10))
    assert left() is None


def test_a_system_without_groups_has_no_limits(mock):
    assert (left(), list(cgroups.core_quotas())) == (None, [])


def test_a_job_too_large_for_its_group_is_refused_before_any_bit_is_read(mock):
    mock("0::/a/b", V2, v2("v2/a", 500 * MB, 200 * MB))
    with pytest.raises(xs.LimitError, match="needs about 470 MB of memory and 300 MB is available"):
        xs.partition(2**50, rng=xs.ScriptedSource(""))


@pytest.mark.parametrize(
    ("files", "threads"),
    [
        ({"v2/a/b/cpu.max": "max 100000"}, 8),
        ({"v2/a/b/cpu.max": "200000 100000"}, 2),
        ({"v2/a/b/cpu.max": "250000 100000"}, 3),
        ({"v2/a/b/cpu.max": "1000 100000"}, 1),
        ({"v2/a/b/cpu.max": "6400000 100000"}, 8),
        ({"v2/a/b/cpu.max": "400000 100000", "v2/a/cpu.max": "100000 50000"}, 2),
        ({"v2/a/b/cpu.max": "1 0"}, 8),
        ({"cpu/c/cpu.cfs_quota_us": -1, "cpu/c/cpu.cfs_period_us": 100000}, 8),
        ({"cpu/c/cpu.cfs_quota_us": 300000, "cpu/c/cpu.cfs_period_us": 100000}, 3),
        ({"cpu/cpu.cfs_quota_us": 300000, "cpu/cpu.cfs_period_us": 100000}, 3),
    ],
)
def test_a_quota_lowers_the_default_number_of_threads(mock, monkeypatch, files, threads):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    mock("5:cpu,cpuacct:/c\n3:cpuset:/d\n0::/a/b", V1 + V2, files)
    assert (workers.Workers(None).slots, workers.Workers(5).slots) == (threads, 5)


def test_a_small_job_reads_no_group(monkeypatch):
    workers._core_quota.cache_clear()
    monkeypatch.setattr(cgroups, "_read", pytest.fail)
    assert xs.partition(10**6, rng=1).n == 10**6
