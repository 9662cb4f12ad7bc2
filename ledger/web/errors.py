"""Every error becomes a page, or a JSON document that names the field."""

from dataclasses import dataclass
from http import HTTPStatus

from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from domain.errors import Changed, Held, LedgerError, NotFound, Problem, Refused
from ledger.store.database import StorageError
from ledger.web.api.answers import answer
from ledger.web.jobs import FAULT
from ledger.web.rendering import field_of
from ledger.web.visit import Visit, go_to, is_api

MOST_PROBLEMS = 1000
_KINDS: list[tuple[type[Exception], int, str]] = [
    (NotFound, 404, "not_found"),
    (Changed, 409, "changed"),
    (Held, 409, "held"),
    (StorageError, 503, "storage"),
    (LedgerError, 422, "refused"),
]
_CODES = {401: "unauthorized", 403: "forbidden", 404: "not_found", 409: "busy", 413: "too_large"}


@dataclass(frozen=True, slots=True)
class Fault:
    """`row` counts the request's rows from 1."""

    message: str
    field: str | None
    row: int | None
    value: str | None


@dataclass(frozen=True, slots=True)
class Failure:
    error: str
    message: str
    problems: list[Fault]


def explain_error(request: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        error = Refused(_problem(each["loc"], each["msg"]) for each in error.errors())
    status, code, message = _classify(error)
    problems = error.problems if isinstance(error, Refused) else ()
    if is_api(request):
        faults = [Fault(p.message, field_of(p), p.line, p.value) for p in problems[:MOST_PROBLEMS]]
        response = answer(Failure(code, message, faults), status)
    elif status == 401:
        back = Visit(request).here() if request.method == "GET" else None
        return go_to("/sign-in", next=None if back == "/" else back)
    else:
        shown = error if problems else LedgerError(message)
        response = Visit(request).page("error", status, error=shown, code=status)
    if status == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    if isinstance(error, HTTPException):
        response.headers.update(error.headers or {})
    return response


def _classify(error: Exception) -> tuple[int, str, str]:
    if isinstance(error, HTTPException):
        status, message = error.status_code, error.detail
        if status in (404, 405) and message == HTTPStatus(status).phrase:
            message = "There is nothing at this address for such a request. Check it."
        return status, _CODES.get(status, "bad_request"), message
    for kind, status, code in _KINDS:
        if isinstance(error, kind):
            first = error.problems[0] if isinstance(error, Refused) else error
            return status, code, str(first)
    return 500, "internal", FAULT


def _problem(place: tuple[str | int, ...], message: str) -> Problem:
    names = [part for part in place if isinstance(part, str)]
    rows = [part + 1 for part in place if isinstance(part, int) and "rows" in names]
    message = message.removeprefix("Value error, ").rstrip(".") + "."
    return Problem(message, line=rows[0] if rows else None, column=names[-1])
