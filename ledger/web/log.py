"""The server's log. It holds no customer's detail, and so no address of a page either."""

import logging
import traceback

from starlette.requests import Request

log = logging.getLogger("gasledger.web")


def route_of(request: Request) -> str:
    """The method and the route's pattern, which unlike the path names no account."""
    return f"{request.method} {getattr(request.scope.get('route'), 'path', '-')}"


def client_of(request: Request) -> str:
    """The address that the request came from."""
    return request.client.host if request.client else "-"


def log_fault(what: str, error: Exception) -> None:
    """Logs a fault of our own with where it arose, but not its text, which may quote a name."""
    frames = "".join(traceback.format_tb(error.__traceback__))
    log.error("%s error=%s\n%s", what, type(error).__name__, frames.rstrip())
