"""Turns a template into a response."""

from html import escape

from fastapi import Request, Response
from fastapi.responses import HTMLResponse


def error_page(request: Request, status: int, message: str) -> Response:
    return HTMLResponse(f"<!doctype html><title>Reelpick</title><p>{escape(message)}", status)
