"""Logs on standard error: JSON Lines for a collector, plain lines on a terminal."""

import json
import logging
import sys
from contextvars import ContextVar
from datetime import UTC, datetime

from reelpick.settings import Settings

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)


class _Formatter(logging.Formatter):
    def __init__(self, as_json: bool) -> None:
        super().__init__()
        self._as_json = as_json

    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        head = {"time": time, "level": record.levelname.lower(), "message": record.getMessage()}
        fields = dict(getattr(record, "fields", {}))
        if self._as_json:
            fields["pid"] = record.process
        if identifier := request_id.get():
            fields["request_id"] = identifier
        if record.exc_info:
            fields["traceback"] = self.formatException(record.exc_info)
        if self._as_json:
            return json.dumps(head | fields)
        return " ".join([*head.values(), *(f"{name}={value}" for name, value in fields.items())])


def configure_logging(settings: Settings) -> None:
    as_json = settings.log_format == "json" or (settings.log_format == "auto" and not sys.stderr.isatty())
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter(as_json))
    # Libraries stay at WARNING: below it they print paths and statements, with session ids in them.
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger("reelpick").setLevel(settings.log_level.upper())
