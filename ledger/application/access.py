"""Who may use the console and the HTTP API."""

from ledger.application.base import OpenLedger
from ledger.store.access import (
    BY_LINK,
    BY_TOKEN,
    OPERATOR,
    ROLE_NAMES,
    AccessStore,
    Session,
    Token,
    User,
    digest,
    from_now,
    new_secret,
)

__all__ = [
    "BY_LINK",
    "BY_TOKEN",
    "OPERATOR",
    "ROLE_NAMES",
    "Access",
    "AccessStore",
    "Session",
    "User",
    "access_store",
    "digest",
    "from_now",
    "new_secret",
]


class Access(OpenLedger):
    """The part of a ledger that creates, lists and revokes tokens."""

    def create_token(self, name: str, *, role: str) -> str:
        """Returns a new token, which cannot be shown again. Its events bear `name` as actor."""
        return self._access.create_token(self.acting_as(name).actor, role)

    def tokens(self) -> list[Token]:
        """Lists every token ever created, oldest first, without its secret."""
        return self._access.tokens()

    def revoke_token(self, name: str) -> None:
        """Ends a token, and signs out every browser that is signed in under its name."""
        self._access.revoke_token(self.acting_as(name).actor)

    @property
    def _access(self) -> AccessStore:
        return AccessStore(self._store.database)


def access_store(ledger: Access) -> AccessStore:
    """The ledger's sessions and remembered answers, for the server. They are no public API."""
    return ledger._access
