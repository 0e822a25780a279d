"""Serves static files with the right type, cached for good only at an address that names their content."""

import hashlib
import os
from functools import lru_cache
from pathlib import Path

from fastapi import Response
from fastapi.staticfiles import StaticFiles
from starlette.datastructures import QueryParams
from starlette.types import Scope

# Python asks the system for types. Windows may call a script text/plain, which `nosniff` then blocks.
_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".html": "text/html; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".png": "image/png",
    ".svg": "image/svg+xml",
}


class VersionedFiles(StaticFiles):
    def file_response(
        self,
        full_path: str | os.PathLike[str],
        stat_result: os.stat_result,
        scope: Scope,
        status_code: int = 200,
    ) -> Response:
        response, path = super().file_response(full_path, stat_result, scope, status_code), Path(full_path)
        if path.suffix in _TYPES and "content-type" in response.headers:  # a 304 has none
            response.headers["content-type"] = _TYPES[path.suffix]
        # During an upgrade, a new page may ask an old replica, whose file must not be kept as the new one.
        lasting = QueryParams(scope["query_string"]).get("v") == fingerprint(path)
        response.headers["cache-control"] = "public, max-age=31536000, immutable" if lasting else "no-cache"
        return response


def fingerprint(path: Path) -> str:
    """The hash of a file's content, which pages add to its address as `?v=`."""
    return _hash(path, path.stat().st_mtime_ns)


@lru_cache(256)
def _hash(path: Path, _modified: int) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()[:10]
