"""The roles, and the one table of what each may do in the console and the API."""

from dataclasses import dataclass
from typing import Literal, get_args

from domain.messages import term

VIEWER, OPERATOR, CLERK, ENQUIRY = "viewer", "operator", "clerk", "enquiry"

Right = Literal[
    "read",  # look up an account, its bills and the tariffs
    "audit",  # the log, verify, and reports of the whole book
    "bank_details",  # whole bank account numbers
    "record",  # the daily work: import, bill, settle, print, debit and remind
    "copy",  # take a backup or an export
    "waive",  # waive, refund and write off
    "close",  # close a month
    "tariffs",  # publish tariffs, change the settings and confirm a takeover
    "people",  # give and take away access, and forget a customer
]

RIGHTS: dict[str, frozenset[Right]] = {
    VIEWER: frozenset({"read", "audit", "bank_details"}),
    OPERATOR: frozenset(get_args(Right)),
    CLERK: frozenset({"read", "audit", "bank_details", "record", "copy"}),
    ENQUIRY: frozenset({"read"}),
}
ROLE_NAMES = {
    VIEWER: term("access role", "Viewer"),
    OPERATOR: term("access role", "Operator"),
    CLERK: term("access role", "Clerk"),
    ENQUIRY: term("access role", "Enquiry desk"),
}
ROLE_DUTIES = {
    VIEWER: term("role duty", "Sees everything, and changes nothing."),
    OPERATOR: term("role duty", "May do everything."),
    CLERK: term(
        "role duty",
        "Does the daily work. Cannot waive, refund, write off, close a month, or manage tariffs "
        "and people.",
    ),
    ENQUIRY: term(
        "role duty", "Looks up customers and their bills. Bank account numbers are masked."
    ),
}


@dataclass(frozen=True, slots=True)
class User:
    """The person or system behind a request."""

    name: str
    role: str

    def may(self, right: Right) -> bool:
        """Does the user's role have this right? A role that this release does not know has none."""
        return right in RIGHTS.get(self.role, ())

    @property
    def may_write(self) -> bool:
        """Whether the user may record and issue."""
        return self.may("record")
