"""The pages: server-rendered links and forms, which the scripts in static/ only make smoother."""

from reelpick.web.pages import actions, browse, history, party, session, start
from reelpick.web.pages.failures import error_page

ROUTERS = tuple(module.router for module in (actions, start, party, history, session, browse))

__all__ = ["ROUTERS", "error_page"]
