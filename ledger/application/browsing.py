"""The state of the whole ledger at a glance, and finding accounts."""

from collections.abc import Iterable
from datetime import date

from ledger.application.base import OpenLedger, today
from ledger.store.bulk import chunks
from projections.browsing.account_search import Found, Only, find_accounts
from projections.browsing.overview import Overview, overview
from projections.reports.holders import names_of


class Browsing(OpenLedger):
    """Looking around the ledger."""

    def overview(self, *, on: date | None = None) -> Overview:
        """How far reading, billing and payment have got, judged on a day. Default: today."""
        with self._store.view() as view:
            return overview(view, on or today())

    def find_accounts(
        self, text: str = "", *, only: Only | None = None, after: str = "", limit: int = 50
    ) -> list[Found]:
        """Finds accounts, in the order of their ids.

        The text is the start of an id, or any part of a name, kana, address, phone, supply point
        or meter.
        """
        with self._store.view() as view:
            return find_accounts(view, text, only, today(), after, limit)

    def account_names(self, account_ids: Iterable[str]) -> dict[str, str]:
        """The names of these accounts' holders. An account with no name is left out."""
        with self._store.view() as view:
            found = (names_of(view, some) for some in chunks(account_ids, 2000))
            return {each: name for names in found for each, name in names.items() if name}
