"""Addresses within the console."""

from urllib.parse import quote, urlencode

from starlette.responses import RedirectResponse, Response


def link(path: str, name: str | None = None, /, **query: object) -> str:
    """The address of a page. `name` is an id, which may hold any character, a slash included."""
    given = urlencode({key: value for key, value in query.items() if value not in (None, "")})
    return path + (f"/{quote(name, safe='')}" if name else "") + (f"?{given}" if given else "")


def go_to(path: str, name: str | None = None, /, **query: object) -> Response:
    """Sends the browser on to a page."""
    return RedirectResponse(link(path, name, **query), 303)
