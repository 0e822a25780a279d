"""The pages: server-rendered forms that static/ then makes smooth."""

from fastapi import APIRouter

from reelpick.web.pages.rendering import error_page

router = APIRouter(include_in_schema=False)

__all__ = ["error_page", "router"]
