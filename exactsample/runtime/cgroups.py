"""What Linux's control groups allow this process: the limits of a container, a service or a batch job.

A limit binds a group and all below it, so the least one on the way up counts. Versions 1 and 2 may be mounted
side by side, and their files have different names. A file that is missing or makes no sense sets no limit.
"""

import os
import re
from collections.abc import Iterator
from pathlib import Path

_PROCESS = Path("/proc/self")
_MOUNT = r"(?m)^\d+ \d+ [^ ]+ ([^ ]+) ([^ ]+) .* - (cgroup2?) [^ ]* (.*)$"

# The kernel gives this memory back before it kills. Shared memory and tmpfs files are in none of these.
_RECLAIMABLE_V1 = ("total_active_file", "total_inactive_file")
_RECLAIMABLE_V2 = ("active_file", "inactive_file", "slab_reclaimable")


def memory_left(resident: int) -> Iterator[int]:
    """The bytes left under each limit. This process's `resident` bytes stand in for a use that is hidden."""
    for group in _groups("memory"):
        if _number(_read(group / "memory.use_hierarchy")) == 0 and not _is_member(group):
            continue  # in old kernels, such a group does not bind those below it
        statistics = dict(line.partition(" ")[::2] for line in _read(group / "memory.stat").split("\n"))
        above = statistics.get("hierarchical_memory_limit", "")  # counts groups that a container cannot see
        for limits, usage, reclaimable in [
            ([_read(group / "memory.max")], "memory.current", _RECLAIMABLE_V2),
            ([_read(group / "memory.limit_in_bytes"), above], "memory.usage_in_bytes", _RECLAIMABLE_V1),
        ]:
            charged = _number(_read(group / usage))
            cached = [size for name in reclaimable if (size := _number(statistics.get(name, ""))) is not None]
            used = max(0, charged - sum(cached)) if charged is not None and cached else resident
            yield from (max(0, limit - used) for limit in map(_number, limits) if limit is not None)


def core_quotas() -> Iterator[int]:
    """How many cores each quota of processor time can keep busy, rounded up."""
    for group in _groups("cpu"):
        version_1 = (_read(group / name) for name in ("cpu.cfs_quota_us", "cpu.cfs_period_us"))
        words = _read(group / "cpu.max").split() or list(version_1)
        if len(words) == 2 and (quota := _number(words[0])) and (period := _number(words[1])):
            yield -(-quota // period)


def _groups(controller: str) -> Iterator[Path]:
    """The folders of this process's group and of its ancestors, as far up as they are mounted."""
    own = {}  # by type of file system
    for names, path in re.findall(r"(?m)^\d+:([^:\n]*):(/.*)$", _read(_PROCESS / "cgroup")):
        if not names or controller in names.split(","):
            own["cgroup" if names else "cgroup2"] = Path(path)
    for point, (root, kind, options) in _mounts().items():
        if kind in own and (kind == "cgroup2" or controller in options) and own[kind].is_relative_to(root):
            below = own[kind].relative_to(root)
            if ".." not in below.parts:  # as it is for a group outside the namespace
                yield from (Path(point, each) for each in (below, *below.parents))


def _mounts() -> dict[str, tuple[str, str, list[str]]]:
    """The group at each mount point, its type and its options. A later mount hides an earlier one."""
    return {
        _unescaped(point): (_unescaped(root), kind, options.split(","))
        for root, point, kind, options in re.findall(_MOUNT, _read(_PROCESS / "mountinfo"))
    }


def _is_member(group: Path) -> bool:
    return str(os.getpid()) in _read(group / "cgroup.procs").split()


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), path)


def _number(text: str) -> int | None:
    """None for "max" and -1, which stand for no limit."""
    return int(text) if text.strip().isdecimal() else None


def _read(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes())
    except OSError:
        return ""
