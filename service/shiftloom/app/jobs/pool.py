"""Worker processes that stay warm between jobs, and are killed when one hangs."""

import asyncio
import json
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from shiftloom.app.jobs.work import Report
from shiftloom.machine import cores
from shiftloom.metrics import Metrics
from shiftloom.settings import Settings
from shiftloom_schemas.events import Job

_FIRST_ANSWER_SECONDS = 300
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")


@dataclass(eq=False)
class _Worker:
    process: asyncio.subprocess.Process
    cpu: float = 0

    def tell(self, order: dict[str, Any]) -> None:
        assert self.process.stdin is not None
        self.process.stdin.write(json.dumps(order).encode() + b"\n")

    async def hear(self, seconds: float) -> dict[str, Any]:
        assert self.process.stdout is not None
        async with asyncio.timeout(seconds):
            line = await self.process.stdout.readline()
        if not line.endswith(b"\n"):
            raise EOFError
        return dict(json.loads(line))

    async def end(self) -> int:
        with suppress(ProcessLookupError):
            self.process.kill()
        return await self.process.wait()


class Pool:
    """Runs at most `size` jobs at once. Processes after the first start when they are first needed."""

    def __init__(self, settings: Settings, metrics: Metrics) -> None:
        self.size = settings.solver_processes or min(cores(), 4)
        self.on_stage: Callable[[Job, str], None] = lambda job, stage: None
        self._settings, self._metrics = settings, metrics
        self._idle: list[_Worker] = []
        self._busy = self._peak_memory = 0
        metrics.solver_processes.labels("busy").set_function(lambda: self._busy)
        metrics.solver_processes.labels("idle").set_function(lambda: len(self._idle))
        metrics.solver_memory.set_function(lambda: self._peak_memory)

    async def start(self) -> None:
        """Start one process, which loads the solver before any job needs it."""
        self._idle.append(await self._spawn())

    async def stop(self) -> None:
        """End the idle processes. A busy one ends when its `run` is cancelled."""
        while self._idle:
            await self._idle.pop().end()

    async def run(self, job: Job) -> Report:
        """Run a job in a worker process. The caller keeps to `size`."""
        self._busy += 1
        try:
            self._idle = [worker for worker in self._idle if worker.process.returncode is None]
            worker = self._idle.pop() if self._idle else await self._spawn()
            try:
                report = await self._follow(worker, job)
            except BaseException:
                await worker.end()
                raise
            if worker.process.returncode is None:
                self._idle.append(worker)
            return report
        finally:
            self._busy -= 1

    async def _follow(self, worker: _Worker, job: Job) -> Report:
        threads = self._settings.solver_threads or (2 if 2 * self._busy <= cores() else 1)
        worker.tell({"job": job.model_dump(mode="json"), "threads": threads})
        stage, patience = "starting", float(_FIRST_ANSWER_SECONDS)
        try:
            while "report" not in (answer := await worker.hear(patience)):
                stage, patience = answer["stage"], answer["seconds"] + self._settings.solve_grace_seconds
                self.on_stage(job, stage)
        except TimeoutError:
            await worker.end()
            self._metrics.solver_restarts.labels("timeout").inc()
            return Report("crashed", f"the solver was killed after {patience:g} s of {stage}")
        except EOFError:
            self._metrics.solver_restarts.labels("crash").inc()
            return Report(
                "crashed", f"the solver's process ended with code {await worker.process.wait()} while {stage}"
            )
        self._metrics.solver_cpu.inc(answer["cpu"] - worker.cpu)
        worker.cpu, self._peak_memory = answer["cpu"], max(self._peak_memory, answer["memory"])
        return Report(**answer["report"])

    async def _spawn(self) -> _Worker:
        settings, pipe = self._settings, asyncio.subprocess.PIPE
        process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-m", "shiftloom.app.jobs.worker"),
            stdin=pipe,
            stdout=pipe,
            env={**_ONE_THREAD, **os.environ},
            limit=2**24,
        )
        worker, url = _Worker(process), settings.database_url.get_secret_value()
        worker.tell({"database_url": url, "log_level": settings.log_level, "log_format": settings.log_format})
        return worker
