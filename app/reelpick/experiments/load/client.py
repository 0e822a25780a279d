"""A visitor who picks at random, over one keep-alive HTTP connection to loopback.

It shares its cores with the server. A full HTTP client would cost about as much as the bare route does,
and that common cost would flatter the ratio between the routes.
"""

import asyncio
import gzip
import html
import json
import random
import re
from typing import Any

import httptools

from reelpick.errors import ReelpickError

_TIMEOUT_SECONDS = 10
_CHOICE = re.compile(r'class="choice" form="act" formaction="([^"]+)"')


class RequestFailedError(ReelpickError):
    pass


class Client:
    def __init__(self, port: int, chance: random.Random) -> None:
        self._port = port
        self._chance = chance
        self._streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None
        self._headers: dict[bytes, bytes] = {}
        self._body = bytearray()
        self._complete = False

    async def start(self, **options: str) -> Any:
        """A session with a new seed, from the API."""
        return await self.post("/api/v1/sessions", {**options, "seed": self._chance.getrandbits(48)})

    async def pick(self, session: Any) -> Any:
        """The session after a pick through the API, or None if that pick ended it."""
        answer = {"step": session["step"], "pick": self._chance.choice(session["pair"])["id"]}
        session = await self.post(f"/api/v1/sessions/{session['id']}/answers", answer)
        return None if session["status"] == "done" else session

    async def pick_on_page(self, choices: list[str], scripts: bool) -> list[str]:
        return await self.browse("POST", html.unescape(self._chance.choice(choices)), scripts)

    async def browse(self, method: str, path: str, scripts: bool = False) -> list[str]:
        """The addresses of the choices on the page that a browser ends up with. A result has none."""
        preference = "\r\nPrefer: return=representation" if scripts else ""  # as forms.js sends it
        await self._request(method, path, f"Accept-Encoding: gzip{preference}")
        if location := self._headers.get(b"location"):
            return await self.browse("GET", location.decode())
        page = gzip.decompress(self._body) if b"content-encoding" in self._headers else self._body
        return _CHOICE.findall(page.decode())

    async def post(self, path: str, document: object = None) -> Any:
        await self._request("POST", path, "Content-Type: application/json", json.dumps(document or {}))
        return json.loads(self._body)

    def close(self) -> None:
        if self._streams:
            self._streams[1].close()
            self._streams = None

    async def _request(self, method: str, path: str, header: str, body: str = "") -> None:
        head = f"{method} {path} HTTP/1.1\r\nHost: 127.0.0.1\r\n{header}\r\nContent-Length: {len(body)}"
        try:
            async with asyncio.timeout(_TIMEOUT_SECONDS):
                status = await self._exchange(f"{head}\r\n\r\n{body}".encode())
        except OSError as error:
            self.close()
            raise RequestFailedError(f"a request to the server under test failed: {error!r}") from None
        if status >= 400:
            raise RequestFailedError(f"the server under test answered with status {status}")

    async def _exchange(self, request: bytes) -> int:
        self._streams = self._streams or await asyncio.open_connection("127.0.0.1", self._port)
        reader, writer = self._streams
        writer.write(request)
        self._headers, self._body, self._complete = {}, bytearray(), False
        parser = httptools.HttpResponseParser(self)
        while not self._complete:
            received = await reader.read(1 << 16)
            if not received:
                raise ConnectionResetError
            parser.feed_data(received)
        return parser.get_status_code()

    def on_header(self, name: bytes, value: bytes) -> None:
        self._headers[name] = value

    def on_body(self, chunk: bytes) -> None:
        self._body += chunk

    def on_message_complete(self) -> None:
        self._complete = True
