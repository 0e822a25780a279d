"""One keep-alive HTTP connection to loopback.

The generator shares its cores with the server. A full client would cost about as much as the bare route does,
and that common cost would flatter the ratio between the routes.
"""

import asyncio
import json
from typing import Any

import httptools

_TIMEOUT_SECONDS = 10


class RequestFailedError(Exception):
    pass


class Connection:
    def __init__(self, port: int) -> None:
        self._port = port
        self._streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None
        self._body = bytearray()
        self._complete = False

    async def post(self, path: str, document: object) -> Any:
        body = json.dumps(document).encode()
        head = (
            f"POST {path} HTTP/1.1\r\nHost: 127.0.0.1\r\n"
            f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n"
        )
        try:
            async with asyncio.timeout(_TIMEOUT_SECONDS):
                status = await self._exchange(head.encode() + body)
        except OSError as error:
            self.close()
            raise RequestFailedError(repr(error)) from None
        if status >= 300:
            raise RequestFailedError(f"status {status}")
        return json.loads(self._body)

    def close(self) -> None:
        if self._streams:
            self._streams[1].close()
            self._streams = None

    async def _exchange(self, request: bytes) -> int:
        self._streams = self._streams or await asyncio.open_connection("127.0.0.1", self._port)
        reader, writer = self._streams
        writer.write(request)
        self._body, self._complete = bytearray(), False
        parser = httptools.HttpResponseParser(self)
        while not self._complete:
            received = await reader.read(1 << 16)
            if not received:
                raise ConnectionResetError
            parser.feed_data(received)
        return parser.get_status_code()

    def on_body(self, chunk: bytes) -> None:
        self._body += chunk

    def on_message_complete(self) -> None:
        self._complete = True
