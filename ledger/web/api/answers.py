"""The API's JSON."""

import json
from dataclasses import dataclass
from typing import Generic, TypeVar

from starlette.requests import Request
from starlette.responses import Response

from ledger.output.plain_data import plain_data

T = TypeVar("T")


@dataclass(frozen=True)
class Listing(Generic[T]):
    """One page of a list. `next` is the next page's URL, or null on the last."""

    items: list[T]
    next: str | None


def as_json(value: object) -> str:
    """A result as compact JSON."""
    # A lone surrogate from a request has no UTF-8, and its escape is JSON's own.
    text = json.dumps(plain_data(value), ensure_ascii=False, separators=(",", ":"))
    return text.encode(errors="backslashreplace").decode()


def answer(value: object, status: int = 200) -> Response:
    """A result as the answer to a request."""
    return Response(as_json(value), status, media_type="application/json")


def onward(request: Request, **changes: object) -> str:
    """The request's own URL with some parameters changed, for the next page."""
    return str(request.url.include_query_params(**changes))
