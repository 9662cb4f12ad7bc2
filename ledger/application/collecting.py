"""Direct debits."""

from ledger.application.base import OpenLedger


class Collecting(OpenLedger):
    pass
