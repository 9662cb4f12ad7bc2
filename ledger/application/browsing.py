"""The state of the whole ledger at a glance, and finding accounts."""

from datetime import date

from ledger.application.base import OpenLedger, today
from projections.browsing.account_search import Found, Only, find_accounts
from projections.browsing.overview import Overview, overview


class Browsing(OpenLedger):
    def overview(self, *, on: date | None = None) -> Overview:
        with self._store.view() as view:
            return overview(view, on or today())

    def find_accounts(
        self, text: str = "", *, only: Only | None = None, after: str = "", limit: int = 50
    ) -> list[Found]:
        """By the start of an id, or any part of a name or supply point, in the order of ids."""
        with self._store.view() as view:
            return find_accounts(view, text, only, today(), after, limit)
