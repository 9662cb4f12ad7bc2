"""Taking over from another system."""

from ledger.application.base import OpenLedger


class TakingOver(OpenLedger):
    """Taking over from another system."""
