"""Customer documents, and their issuer."""

from ledger.application.base import OpenLedger


class Invoicing(OpenLedger):
    pass
