"""The limit on an upload, which the middleware enforces and the page states."""

from starlette.formparsers import MultiPartParser

MAX_UPLOAD_BYTES = 8 * 2**20  # as in deploy/nginx.conf

# Starlette moves a larger part to a temporary file, and FastAPI has no setting for that.
MultiPartParser.spool_max_size = MAX_UPLOAD_BYTES
