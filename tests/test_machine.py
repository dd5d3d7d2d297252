import os

import pytest

from shiftloom.machine import cores

HOST_CORES = 64
VERSION_1 = "5:memory:/docker/abc\n3:cpu,cpuacct:/docker/abc\n2:cpuset:/docker/abc\n"


@pytest.mark.parametrize(
    ("membership", "files", "expected"),
    [
        pytest.param(None, {}, HOST_CORES, id="not Linux"),
        pytest.param("0::/\n", {"cpu.max": "max 100000\n"}, HOST_CORES, id="no limit"),
        pytest.param("0::/\n", {"cpu.max": "200000 100000\n"}, 2, id="two cores"),
        pytest.param("0::/\n", {"cpu.max": "25000 100000\n"}, 1, id="a quarter of a core"),
        pytest.param("0::/\n", {"cpu.max": "9900000 100000\n"}, HOST_CORES, id="more than the host has"),
        pytest.param(
            "0::/pod/box\n",
            {"pod/cpu.max": "250000 100000\n", "pod/box/cpu.max": "800000 100000\n"},
            3,
            id="a tighter limit on the group above",
        ),
        pytest.param(VERSION_1, {"cpu/cpu.cfs_quota_us": "400000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 4, id="v1"),
        pytest.param(
            VERSION_1, {"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, HOST_CORES, id="v1, none"
        ),
    ],
)
def test_a_cpu_quota_limits_the_cores(tmp_path, monkeypatch, membership, files, expected):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(HOST_CORES)), raising=False)
    contents = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    if membership:
        contents["proc/self/cgroup"] = membership
    for name, text in contents.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert cores(tmp_path) == expected
