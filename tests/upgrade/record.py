"""Write a release's files into this folder, by running its program with its own code.

    PYTHONPATH=$R/service:$R/adapters:$R/schemas:$PWD python -m tests.upgrade.record RELEASE

$R is the absolute path of a checkout of the release, and the working directory is the root of this project.
"""

import json
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from tests.support.postgres import Postgres
from tests.support.processes import find_program

HERE = Path(__file__).parent.resolve()
SESSION_SETUP = ("--", "SET ", "SELECT pg_catalog.set_config", "\\")
"""The lines of pg_dump's output that are comments, or are meant for psql and not for the server."""


def run(*words, folder=None):
    return subprocess.run(words, cwd=folder, stdout=subprocess.PIPE, text=True, check=True).stdout


def dump_sqlite(path):
    with closing(sqlite3.connect(path)) as connection:
        return list(connection.iterdump())


def dump_postgresql(url):
    pg_dump = find_program("pg_dump", *Path("/usr/lib/postgresql").glob("*/bin"), hint="install PostgreSQL")
    lines = run(pg_dump, "--inserts", "--no-owner", url.replace("+psycopg", "")).splitlines()
    return [line for line in lines if line and not line.startswith(SESSION_SETUP)]


def record(release, scratch):
    def program(*words):
        return run(sys.executable, HERE / f"program_{release}.py", *words, folder=scratch)

    keys = {"sqlite": json.loads(program("fill", "sqlite:///filled.db"))}
    dumps = {"sqlite": dump_sqlite(scratch / "filled.db")}
    with Postgres() as server:
        server.start()
        url = server.new_database()
        keys["postgresql"] = json.loads(program("fill", url))
        dumps["postgresql"] = dump_postgresql(url)
    heading = f"-- Written by release {release}, running `program_{release}.py fill`. The data is synthetic."
    for dialect, lines in dumps.items():
        (HERE / f"{release}.{dialect}.sql").write_text("\n".join([heading, *lines, ""]))
    (HERE / f"{release}.keys.json").write_text(json.dumps(keys, indent=1) + "\n")
    (HERE / f"{release}.names.txt").write_text(run(sys.executable, HERE / "surface.py", folder=scratch))
    program("files")
    for name in ("problem.json", "result.json"):
        shutil.copy(scratch / name, HERE / f"{release}.{name}")


if __name__ == "__main__":
    if any(HERE.glob(f"{sys.argv[1]}.*")):
        sys.exit("That release has been recorded, and its files must never change.")
    with tempfile.TemporaryDirectory() as folder:
        record(sys.argv[1], Path(folder))
