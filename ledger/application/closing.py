"""Closing a month."""

from ledger.application.base import OpenLedger


class Closing(OpenLedger):
    """Closing a month."""
