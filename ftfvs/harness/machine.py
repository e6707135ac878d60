"""The hardware that times a run, and how much of it this process may use."""

import os
import platform
import subprocess
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from ftfvs.harness.digests import digest

CGROUPS = Path("/sys/fs/cgroup")
OWN_CGROUPS = Path("/proc/self/cgroup")


def usable_cores() -> int:
    """The cores that this process may use, or fewer where a container's CPU quota would not feed them."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for folder in _cgroup_folders("cpu"):
        quota = _numbers(folder, "cpu.max") or _numbers(folder, "cpu.cfs_quota_us", "cpu.cfs_period_us")
        if len(quota) == 2 and quota[1]:
            cores = min(cores, max(1, quota[0] // quota[1]))
    return cores


def usable_memory_mb() -> float:
    """The machine's memory, or a container's limit."""
    limits = [_installed_bytes()]
    for folder in _cgroup_folders("memory"):
        limits += _numbers(folder, "memory.max", "memory.limit_in_bytes")
    return min(limits) / 2**20


def _cgroup_folders(controller: str) -> Iterator[Path]:
    """This process's control group and those around it, in version 1 and 2. Each may set a limit."""
    for line in _read(OWN_CGROUPS).splitlines():
        _, controllers, group = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            own = Path(group.lstrip("/"))
            yield from (CGROUPS / (controllers and controller) / part for part in [own, *own.parents])


def _numbers(folder: Path, *files: str) -> list[int]:
    """Empty where there is no limit, which the files give as `max` or -1."""
    words = [word for name in files for word in _read(folder / name).split()]
    return list(map(int, words)) if all(map(str.isdigit, words)) else []


def _read(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""


def _installed_bytes() -> int:
    return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")


def describe_machine() -> dict[str, Any]:
    system = f"{platform.system()} {platform.release()}"
    return {**_hardware(), "system": system, "python": platform.python_version(), "digest": machine_digest()}


@cache
def machine_digest() -> str:
    return digest(_hardware())[:12]


def _hardware() -> dict[str, Any]:
    return {
        "cpu": _processor(),
        "architecture": platform.machine(),
        "cores": os.cpu_count(),
        "memory_gb": round(_installed_bytes() / 2**30),
    }


def _processor() -> str:
    for line in _read(Path("/proc/cpuinfo")).splitlines():
        if line.startswith(("model name", "CPU part")):
            return line.partition(":")[2].strip()
    if platform.system() == "Darwin":  # there `platform.processor` says only `arm` or `i386`
        with suppress(OSError, subprocess.CalledProcessError):
            return subprocess.check_output(
                ["/usr/sbin/sysctl", "-n", "machdep.cpu.brand_string"], text=True
            ).strip()
    return platform.processor() or "unknown"
