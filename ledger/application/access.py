"""Who may use the console and the HTTP API."""

from ledger.application.base import OpenLedger
from ledger.store.access import AccessStore, Token


class Access(OpenLedger):
    def create_token(self, name: str, *, role: str) -> str:
        """Returns the token, which cannot be shown again. Its events are recorded under `name`."""
        return self._access.create_token(self.acting_as(name).actor, role)

    def tokens(self) -> list[Token]:
        return self._access.tokens()

    def revoke_token(self, name: str) -> None:
        """Also signs out every browser that is signed in under this name."""
        self._access.revoke_token(self.acting_as(name).actor)

    @property
    def _access(self) -> AccessStore:
        return AccessStore(self._store.database)


def access_store(ledger: Access) -> AccessStore:
    """For the server. Sessions are no part of the public API."""
    return ledger._access
