"""PgBouncer in transaction mode, in front of the tests' PostgreSQL."""

import os
import shutil
import tempfile
from pathlib import Path

from sqlalchemy import make_url

from tests.support.processes import Server, find_program, free_port

_CONFIG = """
[databases]
* = host=127.0.0.1 port={server_port}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {port}
unix_socket_dir =
auth_type = plain
auth_file = users.txt
pool_mode = transaction
server_round_robin = 1
"""


class PgBouncer(Server):
    """`url` reaches the given database through the pooler, which moves a client from one connection to the next."""

    def __init__(self, database_url):
        self._program = find_program("pgbouncer", "/usr/sbin")
        address = make_url(database_url)
        port = free_port()
        self.url = address.set(port=port).render_as_string(hide_password=False)
        self._folder = Path(tempfile.mkdtemp(prefix="shiftloom-pgbouncer-"))
        super().__init__(self._folder / "pgbouncer.log")
        (self._folder / "users.txt").write_text(f'"{address.username}" "{address.password}"\n')
        (self._folder / "pgbouncer.ini").write_text(_CONFIG.format(server_port=address.port, port=port))

    def start(self):
        command = [self._program, "pgbouncer.ini"]
        if os.geteuid() == 0:  # It refuses to run as root.
            for path in (self._folder, *self._folder.iterdir()):
                shutil.chown(path, "nobody")
            command.append("--user=nobody")
        self.launch(command, lambda: "process up" in self.output(), cwd=self._folder)

    def __exit__(self, *_):
        self.kill()
        shutil.rmtree(self._folder, ignore_errors=True)
