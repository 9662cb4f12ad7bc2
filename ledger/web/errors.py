"""Every error becomes a page, or a JSON document that names the field, and a line in the log."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from domain.errors import Changed, Held, LedgerError, NotFound, Problem, Refused
from domain.messages import Message, code_of, message_of
from ledger.application.results import StorageError
from ledger.web.api.answers import answer
from ledger.web.context import RequestContext, is_api
from ledger.web.forms import field_of
from ledger.web.jobs import FAULT
from ledger.web.links import go_to
from ledger.web.log import log, log_fault, route_of

MOST_PROBLEMS = 1000
_KINDS: list[tuple[type[LedgerError], int, str]] = [
    (NotFound, 404, "not_found"),
    (Changed, 409, "changed"),
    (Held, 409, "held"),
    (StorageError, 503, "storage"),
    (LedgerError, 422, "refused"),
]
_BY_STATUS = {
    401: "unauthorized",
    403: "forbidden",
    404: "not_found",
    409: "busy",
    413: "too_large",
    429: "too_many",
}
_NO_ROUTE = Message(
    "no_such_route", "There is nothing at this address for such a request. Check it."
)
_UNREADABLE = Message("unreadable_request", "The request cannot be read.")
_MISSING = Message("field_missing", "Field required.")
_UNFIT = Message("field_unfit", "This value does not fit here.")


@dataclass(frozen=True, slots=True)
class Fault:
    """One wrong value of a request. `row` counts the request's rows from 1."""

    message: str
    code: str | None
    field: str | None
    row: int | None
    value: str | None


@dataclass(frozen=True, slots=True)
class Failure:
    """Why a request failed. `error` is the class of failure, and `code` that of the message."""

    error: str
    message: str
    code: str | None
    problems: list[Fault]


def explain_error(request: Request, error: Exception) -> Response:
    """The answer to a request that failed."""
    if isinstance(error, RequestValidationError):
        error = Refused(map(_problem, error.errors()))
    status, kind, message = _classify(error)
    problems = error.problems if isinstance(error, Refused) else ()
    _log(request, error, status, code_of(message))
    if is_api(request):
        faults = [
            Fault(p.message, code_of(p.message), field_of(p), p.line, p.value)
            for p in problems[:MOST_PROBLEMS]
        ]
        response = answer(Failure(kind, message, code_of(message), faults), status)
    elif status == 401:
        back = RequestContext(request).here() if request.method == "GET" else None
        return go_to("/sign-in", next=None if back == "/" else back)
    else:
        shown = error if problems else LedgerError(message)
        response = RequestContext(request).page("error", status, error=shown, code=status)
    if status == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    if isinstance(error, HTTPException):
        response.headers.update(error.headers or {})
    return response


def _log(request: Request, error: Exception, status: int, code: str | None) -> None:
    if status == 500:
        log_fault(f"request failed: route={route_of(request)}", error)
    elif status != 401 and code != _NO_ROUTE.code:
        user = getattr(getattr(request.state, "user", None), "name", "-")
        said = "request refused: route=%s status=%d codes=%s user=%s"
        log.info(said, route_of(request), status, code, user)


def _classify(error: Exception) -> tuple[int, str, Message]:
    if isinstance(error, HTTPException):
        status, message = error.status_code, error.detail
        if not isinstance(message, Message):  # the framework's own
            message = _NO_ROUTE if status in (404, 405) else _UNREADABLE.as_issued(message)
        return status, _BY_STATUS.get(status, "bad_request"), message
    for kind, status, name in _KINDS:
        if isinstance(error, kind):
            first = error.problems[0].with_place if isinstance(error, Refused) else error.message
            return status, name, first
    return 500, "internal", FAULT


def _problem(error: Mapping[str, Any]) -> Problem:
    """One of pydantic's errors. Unless one of our parsers raised it, its English is pydantic's."""
    names = [part for part in error["loc"] if isinstance(part, str)]
    rows = [part + 1 for part in error["loc"] if isinstance(part, int) and "rows" in names]
    if error["type"] == "value_error":
        message = message_of(error["ctx"]["error"])
    else:
        message = _MISSING if error["type"] == "missing" else _UNFIT
        message = message.as_issued(error["msg"].rstrip(".") + ".")
    return Problem(message, line=rows[0] if rows else None, column=names[-1], field=names[-1])
