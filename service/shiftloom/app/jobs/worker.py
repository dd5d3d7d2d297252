"""A worker process. It reads jobs from stdin and answers on stdout, a line of JSON each."""

import json
import os
import queue
import signal
import sys
import threading
import time
from contextlib import suppress
from dataclasses import asdict
from typing import Any

import structlog

from shiftloom.app.jobs.work import COMPILE_SECONDS, Report, run_job
from shiftloom.app.monitoring.logs import configure_logs
from shiftloom.solver.model import clock
from shiftloom.store.database import Database
from shiftloom_schemas.events import Job

log = structlog.get_logger()


def main() -> None:
    """Serve jobs until stdin closes, which it also does when the replica is killed."""
    for stop in (signal.SIGINT, signal.SIGTERM):  # The replica decides when a solve ends.
        signal.signal(stop, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(5)  # Ingest and health come first.
    answers = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)  # What a library prints must not pass for an answer.
    orders = queue.SimpleQueue[dict[str, Any]]()
    threading.Thread(target=_listen, args=(orders,), daemon=True).start()

    def watch(stage: str, seconds: float) -> None:
        answers.write(json.dumps({"stage": stage, "seconds": seconds}) + "\n")

    setup = orders.get()
    configure_logs(setup["log_level"], setup["log_format"])
    database = Database(setup["database_url"])

    def announce_compiling() -> None:
        log.info("compiling the search, since no stored copy fits; this happens once, and takes about a minute")

    with clock.on_compiling(announce_compiling):
        with clock.on_compiling(lambda: watch("compiling", COMPILE_SECONDS)):
            _load_solver()
        while True:
            order = orders.get()
            watch("reading", 60)
            try:
                report = run_job(database, Job.model_validate(order["job"]), order["threads"], watch)
            except Exception as error:
                log.exception("a job failed", site=order["job"]["site_id"], week=order["job"]["week_start"])
                report = Report(
                    "crashed", f"the solver failed with {type(error).__name__}; the service's log says where"
                )
            answers.write(json.dumps({"report": asdict(report), "cpu": time.process_time(), "memory": _peak()}) + "\n")


def _load_solver() -> None:
    """Load all that a solve needs before the first job comes. If that fails, each job tries again and reports why."""
    try:
        from shiftloom.app.planning import solving  # noqa: F401
        from shiftloom.solver.warm_up import warm_up

        warm_up()
    except Exception:
        log.exception("the solver could not be loaded")


def _listen(orders: "queue.SimpleQueue[dict[str, Any]]") -> None:
    with suppress(ValueError):
        for line in sys.stdin:
            orders.put(json.loads(line))
    os._exit(0)


def _peak() -> int:
    if sys.platform == "win32":
        return 0
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


if __name__ == "__main__":
    main()
