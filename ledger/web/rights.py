"""Which right each route asks for. A route that says nothing reads with GET, and else records."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from starlette.exceptions import HTTPException

from domain.messages import Message
from ledger.application.access import ROLE_NAMES, Right, User

Endpoint = TypeVar("Endpoint", bound=Callable[..., Any])
_NEEDED: dict[object, Right] = {}
_KINDS: dict[str, Right] = {
    "refunds": "waive",
    "write_offs": "waive",
    "tariffs": "tariffs",
    "issuer": "tariffs",
    "collector": "tariffs",
    "settings": "tariffs",
    "past_bills": "tariffs",
    "opening_balances": "tariffs",
}


def needs(right: Right) -> Callable[[Endpoint], Endpoint]:
    """Keeps a route for users with this right. It goes below the router's decorator."""

    def mark(endpoint: Endpoint) -> Endpoint:
        _NEEDED[endpoint] = right
        return endpoint

    return mark


def right_for(endpoint: object, method: str) -> Right:
    """The right that a route asks for."""
    return _NEEDED.get(endpoint, "read" if method in ("GET", "HEAD") else "record")


def right_to_record(kind: str) -> Right:
    """The right that it takes to record, correct or withdraw one kind of input."""
    return _KINDS.get(kind, "record")


def require(user: User, rights: Iterable[Right]) -> None:
    """Answers 403 unless the user has all these rights."""
    if all(map(user.may, rights)):
        return
    if user.role == "viewer":
        said = Message(
            "viewer_changes_nothing", "A viewer can change nothing. Use an operator's token."
        )
    else:
        said = Message(
            "role_lacks_right",
            "The role {role} may not do this. Ask an operator.",
            role=ROLE_NAMES[user.role],
        )
    raise HTTPException(403, said)
