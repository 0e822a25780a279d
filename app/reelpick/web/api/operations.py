"""Routes for the operator's tools."""

from typing import Literal

from fastapi import APIRouter, Request, Response
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4
from pydantic import BaseModel

from reelpick.web.api.routing import ApiRoute
from reelpick.web.dependencies import LibraryDep

router = APIRouter(tags=["operations"], route_class=ApiRoute)


class Health(BaseModel):
    status: Literal["ok"]


@router.get("/healthz")
async def check_health() -> Health:
    """The process is up."""
    return Health(status="ok")


@router.get("/readyz")
def check_readiness(library: LibraryDep) -> Health:
    """The database answers and the active catalogue is loaded."""
    library.active()
    return Health(status="ok")


@router.get(
    "/metrics",
    response_class=Response,
    responses={200: {"content": {"text/plain": {"schema": {"type": "string"}}}}},
)
def read_metrics(request: Request) -> Response:
    """Prometheus metrics, summed over this replica's workers."""
    return Response(request.app.state.metrics.exposition(), media_type=CONTENT_TYPE_PLAIN_0_0_4)
