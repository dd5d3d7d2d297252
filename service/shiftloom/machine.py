"""How many cores this process may use, in a container as well as on a plain machine."""

import math
import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath


def cores(root: Path = Path("/")) -> int:
    """Return the cores that this process may run on, or its CPU quota rounded up if that is less.

    A container sees all of its host's cores, whatever its CPU limit. Threads beyond the limit only take turns.
    """
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    quotas = [math.ceil(quota) for folder in _control_groups(root) if (quota := _quota(folder))]
    return min([allowed, *quotas])


def _control_groups(root: Path) -> Iterator[Path]:
    """Yield the folder of this process's CPU control group, and of each group above it, whose quota also applies."""
    try:
        memberships = (root / "proc/self/cgroup").read_text().splitlines()
    except OSError:  # This is not Linux.
        return
    for membership in memberships:
        _, controllers, group = membership.split(":", 2)
        if not controllers:  # Version 2 of control groups has one tree for all controllers.
            tree = root / "sys/fs/cgroup"
        elif "cpu" in controllers.split(","):
            tree = root / "sys/fs/cgroup/cpu"
        else:
            continue
        # Some containers are told their path on the host, but see their own group at the top of the tree.
        path = PurePosixPath(group.lstrip("/"))
        for level in (path, *path.parents):
            yield tree / level


def _quota(folder: Path) -> float | None:
    """Return a control group's quota in cores, or None if it has none."""
    try:
        if (folder / "cpu.max").exists():
            allowance, period = (folder / "cpu.max").read_text().split()
        else:
            allowance = (folder / "cpu.cfs_quota_us").read_text().strip()
            period = (folder / "cpu.cfs_period_us").read_text()
    except OSError:
        return None
    is_unlimited = allowance in ("max", "-1")
    return None if is_unlimited else int(allowance) / int(period)
