"""Who may use the console and the HTTP API."""

from dataclasses import dataclass, field

from ledger.application.base import OpenLedger
from ledger.store.access import (
    BY_LINK,
    BY_TOKEN,
    AccessStore,
    Session,
    Token,
    digest,
    from_now,
    new_secret,
)
from ledger.store.granting import INVITATION_LIFE, grant, invite, renew, revoke
from ledger.store.roles import (
    CLERK,
    ENQUIRY,
    OPERATOR,
    RIGHTS,
    ROLE_DUTIES,
    ROLE_NAMES,
    VIEWER,
    Right,
    User,
)
from ledger.support.log import logged

__all__ = [
    "BY_LINK",
    "BY_TOKEN",
    "CLERK",
    "ENQUIRY",
    "INVITATION_LIFE",
    "OPERATOR",
    "RIGHTS",
    "ROLE_DUTIES",
    "ROLE_NAMES",
    "VIEWER",
    "Access",
    "AccessStore",
    "Invitation",
    "Right",
    "Session",
    "Token",
    "User",
    "access_store",
    "digest",
    "from_now",
    "new_secret",
]


@dataclass(frozen=True, slots=True)
class Invitation:
    """A person's new token, and the secret of a link that signs them in once. Neither is kept."""

    name: str
    token: str = field(repr=False)
    link: str = field(repr=False)


class Access(OpenLedger):
    """The part of a ledger that gives and takes away access. Each change is an event."""

    def create_token(self, name: str, *, role: str) -> str:
        """Returns a new token, which cannot be shown again. Its events bear `name` as actor."""
        with logged("token create"), self._store.writer() as writer:
            return grant(writer, self.acting_as(name).actor, role, self._origin())

    def invite(self, name: str, *, role: str) -> Invitation:
        """Creates a token for a person, with a link for their first sign-in."""
        with logged("invite"), self._store.writer() as writer:
            token = grant(writer, self.acting_as(name).actor, role, self._origin())
            return Invitation(name, token, invite(writer, token))

    def invite_again(self, name: str, *, role: str | None = None) -> Invitation:
        """Gives a person a new token and link, and perhaps a new role. The old ones end."""
        with logged("invite again"), self._store.writer() as writer:
            token = renew(writer, self.acting_as(name).actor, role, self._origin())
            return Invitation(name, token, invite(writer, token))

    def tokens(self) -> list[Token]:
        """Lists every token ever created, oldest first, without its secret."""
        return access_store(self).tokens()

    def revoke_token(self, name: str) -> None:
        """Ends a token, and signs out every browser that is signed in under its name."""
        with logged("token revoke"), self._store.writer() as writer:
            revoke(writer, self.acting_as(name).actor, self._origin())


def access_store(ledger: Access) -> AccessStore:
    """The ledger's sessions and remembered answers, for the server. They are no public API."""
    return AccessStore(ledger._store.database)
