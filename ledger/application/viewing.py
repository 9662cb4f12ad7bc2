"""Looking at accounts, bills, events and tariffs."""

from collections.abc import Mapping

from domain.catalog.aggregate import Catalog
from domain.rating.quoting import Quote
from domain.tariff.schema import Tariff
from ledger.application.base import FilePath, OpenLedger
from ledger.application.quoting import Number, quote_from
from ledger.store.store import Moment
from projections.views.explanation import Explanation, SettlementExplanation, explain
from projections.views.statement import Statement, statement
from projections.views.timeline import LoggedEvent, logged_event


class Viewing(OpenLedger):
    def position(self, as_known_at: Moment | None = None) -> int:
        with self._store.view(as_known_at) as view:
            return view.position

    def statement(self, account: str, *, as_known_at: Moment | None = None) -> Statement:
        with self._store.view(as_known_at) as view:
            return statement(view, account)

    def explain(
        self, document: str, *, as_known_at: Moment | None = None
    ) -> Explanation | SettlementExplanation:
        with self._store.view(as_known_at) as view:
            return explain(view, document)

    def history(
        self, account: str | None, *, as_known_at: Moment | None = None
    ) -> list[LoggedEvent]:
        """An account's events. With None, those of the tariffs, indices and issuer."""
        with self._store.view(as_known_at) as view:
            if account is None:
                return [logged_event(entry, {}) for entry in view.catalog_entries()]
            entries, details = view.account(account).history.entries, view.details([account])
            return [logged_event(entry, details) for entry in entries]

    def events(self, *, after: int = 0, limit: int = 100) -> list[LoggedEvent]:
        """A page of the whole log."""
        with self._store.view() as view:
            entries = view.entries(min(after, view.position) + 1, limit)
            details = view.details([e.originator_id.partition("/")[2] for e in entries])
            return [logged_event(entry, details) for entry in entries]

    def tariffs(self, *, as_known_at: Moment | None = None) -> list[Tariff]:
        with self._store.view(as_known_at) as view:
            return sorted(view.catalog.versions(), key=lambda t: (t.id, t.effective_from))

    def quote(
        self,
        tariff: FilePath,
        *,
        month: str,
        usage: Number,
        tariff_class: str | None = None,
        discount: str | None = None,
        facts: Mapping[str, str] | None = None,
        indices: Mapping[str, Number] | None = None,
        days: int | None = None,
    ) -> Quote:
        """As `ledger.quote`, with this ledger's tariffs and indices."""
        with self._store.view() as view:
            catalog = view.catalog
        return quote_from(
            catalog, tariff, month, usage, tariff_class, discount, facts, indices, days
        )


def quote(
    tariff: FilePath,
    *,
    month: str,
    usage: Number,
    tariff_class: str | None = None,
    discount: str | None = None,
    facts: Mapping[str, str] | None = None,
    indices: Mapping[str, Number] | None = None,
    days: int | None = None,
) -> Quote:
    """Prices one period with no ledger. `tariff` is a bundled tariff's id, or a TOML file."""
    empty = Catalog.replay()
    return quote_from(empty, tariff, month, usage, tariff_class, discount, facts, indices, days)
