"""The HTTP service: REST routes, pages and middleware. This file adjusts Starlette for all of them."""

from starlette.convertors import PathConvertor, register_url_convertor
from starlette.formparsers import MultiPartParser

MAX_UPLOAD_BYTES = 8 * 2**20  # deploy/nginx.conf has the same limit

# Starlette would move a large upload to a temporary file, and FastAPI has no setting for that.
MultiPartParser.spool_max_size = MAX_UPLOAD_BYTES


class _AnyText(PathConvertor):
    """Matches any movie id in a path. An id from someone's own ratings may hold a slash or a line break."""

    regex = "(?s:.*)"


register_url_convertor("text", _AnyText())
