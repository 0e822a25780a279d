"""The unguessable ids of sessions, parties, visitors and histories. Whoever has one may use it."""

import base64
import hashlib
import json
import re
import secrets

PATTERN = "[A-Za-z0-9_-]{1,64}"


def new_token() -> str:
    return secrets.token_urlsafe(18)


def digest(*parts: str) -> str:
    """Shaped like a token. It is the same for the same parts, and does not give them away."""
    return base64.urlsafe_b64encode(hashlib.sha256(json.dumps(parts).encode()).digest()[:18]).decode()


def is_token(text: str) -> bool:
    """Other text is never sent to the database, since PostgreSQL refuses some characters."""
    return re.fullmatch(PATTERN, text) is not None
