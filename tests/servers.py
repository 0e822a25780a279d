"""Real `reelpick serve` processes on loopback."""

import multiprocessing
import os
import re
import secrets
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from multiprocessing.context import ForkServerProcess
from pathlib import Path

import httpx

from reelpick.cli import main
from reelpick.experiments.load.postgres import free_port as free_port

REELPICK = [sys.executable, "-m", "reelpick"]
# Makes a new connection for each request. `httpx.get` would too, but loads all the certificates first.
http = httpx.Client(timeout=60, limits=httpx.Limits(max_keepalive_connections=0))

multiprocessing.set_forkserver_preload(
    ["alembic.command", "httpx", "pytest", "reelpick.cli", "reelpick.web.server"]
)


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


class _Fork(ForkServerProcess):
    """Runs the command in a copy of a process that has done the imports, which are half of a start.

    It has those methods of `subprocess.Popen` that the tests use.
    """

    def __init__(self, arguments, variables, log):
        super().__init__()
        self._arguments, self._variables, self._log = arguments, variables, log
        self.start()

    def run(self):
        os.setsid()
        with self._log.open("w") as file:
            os.dup2(file.fileno(), sys.stdout.fileno())
            os.dup2(file.fileno(), sys.stderr.fileno())
        sys.stdin = None  # uvicorn would pass on to its workers a descriptor that they do not inherit
        os.environ.clear()
        os.environ.update(self._variables)
        sys.argv = ["reelpick", *self._arguments]
        # Some visits, such as those of a party, cannot be given a seed. They all get this one.
        secrets.randbits = lambda bits: 1
        main()

    def poll(self):
        return self.exitcode

    def wait(self, timeout=None):
        self.join(timeout)
        return self.exitcode


def _new_interpreter(arguments, variables, log):
    with log.open("w") as file:
        command = [*REELPICK, *arguments]
        return subprocess.Popen(command, env=variables, stdout=file, stderr=file, start_new_session=True)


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
        eventually(lambda: http.get(f"{self.url}/readyz").status_code == 200)
        return self

    def kill(self):
        """kill -9, workers included."""
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.kill()  # one that has only just started has no group of its own yet
        self.process.wait()


@contextmanager
def starting_server(database_url, *, port=0, workers=1, fresh=False, **settings):
    """A `fresh` server has an interpreter of its own, for tests of how it is installed or how it exits."""
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "server.log"
        log.touch()
        arguments = ["serve", "--port", str(port), "--workers", str(workers)]
        variables = environment(database_url, **{"request_timeout": 60, **settings}) | {"TMPDIR": folder}
        process = (_new_interpreter if fresh else _Fork)(arguments, variables, log)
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
