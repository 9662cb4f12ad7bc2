"""What-if comparisons, and reconciliation with another system."""

from ledger.application.base import OpenLedger


class Comparing(OpenLedger):
    pass
