"""Runs the service: claims the port, prepares the database once, then starts the workers."""

import ctypes
import gc
import multiprocessing
import os
import platform
import signal
import socket
import tempfile
import threading
from contextlib import suppress

import uvicorn
from fastapi import FastAPI
from threadpoolctl import threadpool_limits
from uvicorn.supervisors import Multiprocess

from reelpick.errors import ReelpickError
from reelpick.interview.sentences import read_words
from reelpick.library import ensure_catalogue
from reelpick.logs import configure_logging
from reelpick.progress import Progress
from reelpick.settings import Settings, load_settings
from reelpick.store import DatabaseUnavailableError, open_database
from reelpick.web.app import create_app

_BACKLOG = 2048
_M_ARENA_MAX = -8  # from glibc's malloc.h
_WARM_UP_SECONDS = 0.5
_LISTENING_ON = "_REELPICK_LISTENING_ON"  # how the workers learn the address, for a party's invitation


class ListenError(ReelpickError):
    pass


class _Supervisor(Multiprocess):
    def terminate_all(self) -> None:
        # Refuse new connections while draining, so that a proxy moves on instead of queueing here.
        for listener in self.sockets:
            listener.close()
        super().terminate_all()


def listen(host: str, port: int) -> socket.socket:
    """Requests that arrive before the workers wait in this socket's queue."""
    try:
        family, _, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        # Without IPPROTO_TCP, asyncio leaves Nagle's algorithm on and every response waits 40 ms.
        listener = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
        if os.name == "posix":
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
        listener.listen(_BACKLOG)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise ListenError(
            f"cannot listen on {host}:{port}: {cause}. Choose another with --host or --port."
        ) from None
    return listener


def prepare_database(settings: Settings, progress: Progress, *, ratings_only: bool = False) -> None:
    with open_database(settings.database_url) as database:
        ensure_catalogue(database, progress, ratings_only=ratings_only)


def run(listener: socket.socket, workers: int, factory: str = "reelpick.web.server:worker_app") -> None:
    os.environ[_LISTENING_ON] = listener.getsockname()[0]
    config = uvicorn.Config(
        factory,
        factory=True,
        workers=workers,
        backlog=_BACKLOG,
        ws="none",
        log_config=None,
        access_log=False,  # it prints paths, which hold session ids
        proxy_headers=False,  # the app decides whom to trust
        server_header=False,
        timeout_keep_alive=75,  # longer than a proxy's, so that the proxy is the one to close
        timeout_graceful_shutdown=20,
        timeout_worker_healthcheck=30,
    )
    if workers == 1:
        # uvicorn raises the signal again once it has drained; a clean stop should exit with 0.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])
        return
    with tempfile.TemporaryDirectory(prefix="reelpick-metrics-") as folder:
        os.environ["PROMETHEUS_MULTIPROC_DIR"] = folder
        _Supervisor(config, [listener]).run()


def worker_app() -> FastAPI:
    settings = load_settings()
    configure_logging(settings)
    threadpool_limits(1)  # the cores belong to the workers, not to BLAS
    if platform.libc_ver()[0] == "glibc":  # a heap for each thread would cost a worker some 15 MB
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
    if parent := multiprocessing.parent_process():
        threading.Thread(target=_stop_after, args=(parent,), daemon=True).start()
    app = create_app(settings, os.environ.get(_LISTENING_ON, "127.0.0.1"))
    with suppress(DatabaseUnavailableError):
        catalogue = app.state.library.active()
        # The first typed wish builds the word indexes. A thread does that now, without delaying the start.
        warming = threading.Timer(_WARM_UP_SECONDS, read_words, (catalogue, "warming up"))
        warming.daemon = True
        warming.start()
    # Otherwise each full collection would walk all the modules and the catalogue while requests wait.
    gc.freeze()
    return app


def _stop_after(parent: multiprocessing.process.BaseProcess) -> None:
    """Stops this worker when its parent dies. Left running, it would keep the port from the next start."""
    parent.join()
    os.kill(os.getpid(), signal.SIGTERM)
