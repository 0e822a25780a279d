"""Routes for what a visitor has watched."""

from typing import Annotated

from fastapi import APIRouter, Depends, Form, Request, Response, UploadFile

from reelpick.catalogue.exports import Kind
from reelpick.sessions.histories import MatchedList, match_list
from reelpick.sessions.tokens import new_token
from reelpick.web.api.responses import History
from reelpick.web.api.routing import ApiRoute, as_json, created, problems
from reelpick.web.dependencies import HistoriesDep, LibraryDep

router = APIRouter(prefix="/api/v1/histories", tags=["histories"], route_class=ApiRoute)


def _matched(
    library: LibraryDep,
    file: UploadFile,
    kind: Annotated[Kind | None, Form(description="For a file that does not say which it is.")] = None,
) -> MatchedList:
    """Runs before the route, so that an upload that runs out of time while it is matched stores nothing."""
    return match_list(library.active(), file.filename or "", file.file.read(), kind)


@router.post("", status_code=201, response_model=History)
def upload_history(
    request: Request, histories: HistoriesDep, matched: Annotated[MatchedList, Depends(_matched)]
) -> Response:
    """Takes a site's export, any table of titles or ids, or a title on each line. Only matches are kept."""
    history = histories.add(matched, new_token()).history
    return created(request, as_json(History(**vars(history))), f"/histories/{history.id}")


@router.get("/{history_id}", response_model=History, responses=problems(404))
def read_history(histories: HistoriesDep, history_id: str) -> Response:
    return as_json(History(**vars(histories.get(history_id))))


@router.delete("/{history_id}", status_code=204, responses=problems(404))
def delete_history(histories: HistoriesDep, history_id: str) -> None:
    """Its sessions go on without it, and lose their `seen`."""
    histories.delete(history_id)
