"""The trace that giving and taking away access leaves in the log."""

from domain.events.base import Event

ACCESS = "access"


class AccessGranted(Event):
    """A token was made. `fingerprint` is a digest of its digest, and so opens nothing."""

    TYPE = "AccessGranted"

    name: str
    role: str
    fingerprint: str


class AccessRevoked(Event):
    """The token with this fingerprint no longer opens the ledger."""

    TYPE = "AccessRevoked"

    name: str
    fingerprint: str
