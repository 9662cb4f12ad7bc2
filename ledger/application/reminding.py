"""Reminders, notices of a supply stop, and receipts."""

from ledger.application.base import OpenLedger


class Reminding(OpenLedger):
    """Reminders, notices of a supply stop, and receipts."""
