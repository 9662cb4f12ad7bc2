"""Saved layouts of an office's files."""

from ledger.application.base import OpenLedger


class Layouts(OpenLedger):
    """Saved layouts of an office's files."""
