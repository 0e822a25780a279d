"""Asks version 3 of TMDB's API for poster paths and synopses."""

import re
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from typing import Any

import httpx

from reelpick.catalogue.remote.retries import PassingError, Patience, RequestFailedError, require_ok
from reelpick.catalogue.tables.cells import clean_text
from reelpick.errors import ReelpickError

REFRESH_AFTER = timedelta(days=150)  # a month before a stored entry expires
_SECONDS_APART = 1 / 30  # TMDB's limit is about 40 requests a second
_API_KEY = re.compile(r"[0-9a-f]{32}")
_POSTER_PATH = re.compile(r"/[\w-][\w.-]{0,99}", re.ASCII)
_LONGEST_SYNOPSIS = 2_000


class TmdbError(ReelpickError):
    pass


@dataclass(frozen=True)
class Details:
    """Both are None for a movie that TMDB does not know."""

    tmdb_id: int
    poster_path: str | None = None
    synopsis: str | None = None


def movie_details(
    tmdb_ids: Iterable[int], token: str, api_url: str, patience: Patience | None = None
) -> Iterator[Details]:
    """One request at a time, so that the caller can store each answer before the next."""
    patience = patience or Patience(tries=7)
    token = token.strip().removeprefix("Bearer ")
    # httpx would put a token that is not fit for a header into its error.
    if not re.fullmatch(r"[!-~]+", token):
        raise TmdbError("REELPICK_TMDB_TOKEN holds spaces or other characters that no token has")
    is_key = _API_KEY.fullmatch(token)
    headers = {"Accept": "application/json"} | ({} if is_key else {"Authorization": f"Bearer {token}"})
    params = {"api_key": token} if is_key else {}
    with httpx.Client(headers=headers, params=params, timeout=patience.timeout) as client:
        next_turn = 0.0
        for tmdb_id in tmdb_ids:
            time.sleep(max(0, next_turn - time.monotonic()))
            next_turn = time.monotonic() + _SECONDS_APART
            try:
                details = patience.run(partial(_ask, client, api_url.rstrip("/"), tmdb_id))
            except RequestFailedError as error:
                raise TmdbError(
                    f"cannot get movie {tmdb_id} from TMDB: {error}. What came before is stored;"
                    " run the command again to go on"
                ) from None
            yield details


def _ask(client: httpx.Client, api_url: str, tmdb_id: int) -> Details:
    response = client.get(f"{api_url}/movie/{tmdb_id}")
    if response.status_code == httpx.codes.UNAUTHORIZED:
        raise TmdbError(
            "TMDB refuses REELPICK_TMDB_TOKEN (401); use the API Read Access Token of your account"
        )
    body = _json_object(response)
    if response.status_code == httpx.codes.NOT_FOUND:
        # A wrong address answers 404 too, and must not mark every movie as unknown.
        if body is None:
            raise RequestFailedError("the 404 is not TMDB's, so check REELPICK_TMDB_API_URL")
        return Details(tmdb_id)
    require_ok(response)
    if body is None:
        raise PassingError("the answer is not a JSON object")
    path, overview = body.get("poster_path"), body.get("overview")
    synopsis = clean_text(overview.encode(errors="replace").decode()) if isinstance(overview, str) else ""
    return Details(
        tmdb_id,
        path if isinstance(path, str) and _POSTER_PATH.fullmatch(path) else None,
        synopsis[:_LONGEST_SYNOPSIS] or None,
    )


def _json_object(response: httpx.Response) -> dict[str, Any] | None:
    try:
        body = response.json()
    except ValueError:
        return None
    return body if isinstance(body, dict) else None
