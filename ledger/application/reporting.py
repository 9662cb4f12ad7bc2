"""Reports."""

from ledger.application.base import OpenLedger


class Reporting(OpenLedger):
    pass
