"""Real `reelpick serve` processes on loopback."""

import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx

from reelpick.experiments.load.postgres import free_port as free_port

REELPICK = [sys.executable, "-m", "reelpick"]


def environment(database_url, **settings):
    """`settings` are named as in `Settings`: root_path="/films" sets REELPICK_ROOT_PATH."""
    named = {"database_url": database_url, **settings}
    return os.environ | {f"REELPICK_{name.upper()}": str(value) for name, value in named.items()}


def eventually(check, seconds=90):
    """The first truthy result of `check`, which may fail to connect meanwhile."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(httpx.TransportError):
            if result := check():
                return result
        time.sleep(0.05)
    raise AssertionError(f"still false after {seconds} s")


class Server:
    def __init__(self, process, log):
        self.process = process
        self._log = log
        self.url = None

    @property
    def output(self):
        return self._log.read_text()

    def wait_until_ready(self):
        def announced():
            assert self.process.poll() is None, self.output
            return re.search(r"Reelpick is at (\S+)/ ", self.output)

        self.url = eventually(announced)[1]
        eventually(lambda: httpx.get(f"{self.url}/readyz").status_code == 200)
        return self

    def kill(self):
        """kill -9, workers included."""
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


@contextmanager
def starting_server(database_url, *, port=0, workers=1, **settings):
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "server.log"
        with log.open("w") as file:
            process = subprocess.Popen(
                [*REELPICK, "serve", "--port", str(port), "--workers", str(workers)],
                env=environment(database_url, **{"request_timeout": 60, **settings}) | {"TMPDIR": folder},
                stdout=file,
                stderr=file,
                start_new_session=True,
            )
        server = Server(process, log)
        try:
            yield server
        finally:
            server.kill()


@contextmanager
def running_server(database_url, **options):
    """A ready server. Its `url` has no final slash and includes any root path."""
    with starting_server(database_url, **options) as server:
        yield server.wait_until_ready()
