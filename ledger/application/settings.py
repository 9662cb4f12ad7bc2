"""The retailer's settings."""

from ledger.application.base import OpenLedger


class Settings(OpenLedger):
    """The retailer's settings."""
