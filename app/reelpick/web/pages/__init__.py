"""The pages: server-rendered links and forms, which the scripts in static/ only make smoother."""

from fastapi import APIRouter

from reelpick.web.pages import browse, history, party, session, start
from reelpick.web.pages.rendering import error_page

# The party's come first, or the session's /s/{session_id}/{action} would also take /s/{session_id}/party.
ROUTERS = tuple(module.router for module in (party, session, start, history, browse))

# All pages in one router, for a program that includes them in an app of its own.
router = APIRouter(routes=[route for each in ROUTERS for route in each.routes])

__all__ = ["ROUTERS", "error_page", "router"]
