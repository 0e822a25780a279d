"""A local HTTP server that plays GroupLens or TMDB, faults included."""

import json
import threading
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


@dataclass
class Reply:
    body: bytes | dict = b""
    status: int = 200
    headers: dict = field(default_factory=dict)
    cut_at: int | None = None  # sends only this much of the body
    stall: bool = False  # and then nothing, with the connection open


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.requests.append((self.path, self.headers))
        reply = server.answer(self.path)
        body = json.dumps(reply.body).encode() if isinstance(reply.body, dict) else reply.body
        with suppress(OSError):
            self.send_response(reply.status)
            for name, value in {"Content-Length": len(body), **reply.headers}.items():
                if value is not None:
                    self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(body[: reply.cut_at])
        if reply.stall:
            server.closing.wait(30)

    def log_message(self, *args):
        pass


@contextmanager
def stand_in(*replies, tls=None):
    """Gives the replies in turn and repeats the last. A reply may be a function of the path."""
    queue = list(replies)

    def answer(path):
        reply = queue.pop(0) if len(queue) > 1 else queue[0]
        return reply(path) if callable(reply) else reply

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.answer, server.requests, server.closing = answer, [], threading.Event()
        server.url = f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
