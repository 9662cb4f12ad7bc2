"""The log as other programs follow it."""

from ledger.application.base import OpenLedger


class Following(OpenLedger):
    """The log as other programs follow it."""
