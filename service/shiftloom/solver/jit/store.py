"""Where compiled code is kept: in the package itself, if a wheel brought it, and otherwise in the user's cache folder.

A file is named by its function, by a key for all that went into it, and by the processor that it is for. It starts with
a checksum of the rest, since damaged machine code could crash the process. A file that fails it is passed over, so the
function is compiled again and the file replaced.
"""

import hashlib
import logging
import os
import platform
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numba
from llvmlite import binding

log = logging.getLogger(__name__)

SHIPPED = Path(__file__).with_name("compiled")
"""The build of a wheel fills this folder. A checkout has none."""

PORTABLE_TARGETS: dict[str, frozenset[str]] = {
    "x86-64-v3": frozenset(
        {"avx", "avx2", "bmi", "bmi2", "cx16", "f16c", "fma", "lzcnt", "movbe", "popcnt", "sahf", "xsave"}
        | {"sse3", "ssse3", "sse4.1", "sse4.2"}
    ),
    "generic": frozenset(),
}
"""The kinds of processor that shipped code may be for, the fastest first, each with the features that it needs."""

_SUFFIX = ".jit"
_CHECKSUM_BYTES = 32
_in_use: dict[str, bytes] = {}
"""The files that this process has read or written, by name."""


def read(name: str) -> Iterator[bytes]:
    """Yield the content of each sound file of that name that this processor can run, the best first."""
    # The chosen folder is read even if it cannot be written, so a filled cache can be mounted read-only.
    folders = dict.fromkeys(folder for folder in (_chosen_folder(), cache_folder()) if folder)
    paths = [folder / f"{name}.{_own_target()}{_SUFFIX}" for folder in folders]
    paths += [SHIPPED / f"{name}.{target}{_SUFFIX}" for target in _runnable_targets()]
    for path in paths:
        try:
            stored = path.read_bytes()
        except OSError:
            continue
        content = stored[_CHECKSUM_BYTES:]
        if hashlib.sha256(content).digest() == stored[:_CHECKSUM_BYTES]:
            _in_use[name] = stored
            yield content
        else:
            log.warning("the compiled code in %s is damaged, and is not used", path)


def write(name: str, content: bytes) -> None:
    """Keep what this process has compiled. A file appears whole or not at all, so processes may share the folder."""
    _in_use[name] = hashlib.sha256(content).digest() + content
    folder = cache_folder()
    if folder is None:
        log.warning("compiled code cannot be kept, since no cache folder is writable; set SHIFTLOOM_CACHE_DIR")
        return
    if (chosen := _chosen_folder()) and chosen != folder:
        log.warning("%s is not writable, so compiled code is kept in %s", chosen, folder)
    path = folder / f"{name}.{_own_target()}{_SUFFIX}"
    try:
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            unfinished = Path(scratch, path.name)
            unfinished.write_bytes(_in_use[name])
            unfinished.replace(path)
    except OSError as error:
        log.warning("compiled code cannot be kept in %s: %s", folder, error.strerror)


def export(folder: Path) -> None:
    """Copy all the compiled code that this process has used into a folder, named as `SHIPPED` needs it."""
    for name, stored in _in_use.items():
        (folder / f"{name}.{_own_target()}{_SUFFIX}").write_bytes(stored)


def can_run(target: str) -> bool:
    """Tell whether this processor can run code for one of the `PORTABLE_TARGETS`."""
    return PORTABLE_TARGETS[target] <= _host_features()


@cache
def cache_folder() -> Path | None:
    """Return the first writable folder of: the one that is set, the user's cache, and one in the temporary folder."""
    chosen = _chosen_folder()
    if chosen and _is_writable(chosen):
        return chosen
    usual = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "shiftloom")
    if _is_writable(usual):
        return usual
    user = os.getuid() if hasattr(os, "getuid") else None
    try:
        temporary = Path(tempfile.gettempdir(), f"shiftloom-{user}")
    except OSError:  # There is no temporary folder.
        return None
    # The cache holds code, so a folder that anyone could have made must be our own.
    if _is_writable(temporary) and user in (None, temporary.lstat().st_uid):
        return temporary
    return None


def _chosen_folder() -> Path | None:
    chosen = os.environ.get("SHIFTLOOM_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    return Path(chosen) if chosen else None


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


@cache
def _host_features() -> frozenset[str]:
    try:
        return frozenset(name for name, present in binding.get_host_cpu_features().items() if present)
    except RuntimeError:  # LLVM cannot tell on some systems.
        return frozenset()


def _runnable_targets() -> list[str]:
    if numba.config.CPU_NAME in PORTABLE_TARGETS:  # NUMBA_CPU_NAME asks for that target and none faster.
        return list(dict.fromkeys([numba.config.CPU_NAME, "generic"]))
    return list(filter(can_run, PORTABLE_TARGETS))


@cache
def _own_target() -> str:
    """Return a name for the processor that this process compiles for, which NUMBA_CPU_NAME may have chosen."""
    config = numba.config
    if config.CPU_NAME in PORTABLE_TARGETS and not config.CPU_FEATURES:
        return str(config.CPU_NAME)
    processor = config.CPU_NAME or binding.get_host_cpu_name()
    features = sorted(_host_features()) if config.CPU_FEATURES is None else config.CPU_FEATURES
    described = f"{platform.machine()} {processor} {features} {config.ENABLE_AVX}"
    return "cpu-" + hashlib.sha256(described.encode()).hexdigest()[:8]
