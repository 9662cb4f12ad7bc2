"""Money that arrives by bank transfer."""

from ledger.application.base import OpenLedger


class Transfers(OpenLedger):
    """Money that arrives by bank transfer."""
