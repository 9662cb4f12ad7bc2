"""Looking at accounts, bills, events and tariffs."""

from collections.abc import Mapping, Sequence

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
    """Looking things up. `as_known_at` gives the ledger as it was at a position, day or time."""

    def position(self, as_known_at: Moment | None = None) -> int:
        """The position of the last event in the log."""
        with self._store.view(as_known_at) as view:
            return view.position

    def statement(self, account: str, *, as_known_at: Moment | None = None) -> Statement:
        """An account's contracts, documents, money and balance. Raises NotFound."""
        with self._store.view(as_known_at) as view:
            return statement(view, account)

    def explain(
        self, document: str, *, as_known_at: Moment | None = None
    ) -> Explanation | SettlementExplanation:
        """A bill step by step, as issued and as it stands now, or a settlement's lines."""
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
        """Every published version of every tariff, by id and date."""
        with self._store.view(as_known_at) as view:
            return sorted(view.catalog.versions(), key=lambda t: (t.id, t.effective_from))

    def quote(
        self,
        tariff: FilePath | Tariff,
        *,
        month: str,
        usage: Number,
        tariff_class: str | None = None,
        discount: str | Sequence[str] | None = None,
        facts: Mapping[str, str] | None = None,
        indices: Mapping[str, Number] | None = None,
        days: int | None = None,
    ) -> Quote:
        """As `ledger.quote`, with this ledger's tariffs and indices."""
        with self._store.view() as view:
            catalog = view.catalog
        return quote_from(
            catalog,
            tariff,
            month=month,
            usage=usage,
            tariff_class=tariff_class,
            discount=discount,
            facts=facts,
            indices=indices,
            days=days,
        )


def quote(
    tariff: FilePath | Tariff,
    *,
    month: str,
    usage: Number,
    tariff_class: str | None = None,
    discount: str | Sequence[str] | None = None,
    facts: Mapping[str, str] | None = None,
    indices: Mapping[str, Number] | None = None,
    days: int | None = None,
) -> Quote:
    """Prices one period with no ledger. `tariff` is a shipped tariff's id, or a TOML file.

    `discount` is one, or a list with one of each group. `facts` also give contracted quantities.
    """
    empty = Catalog.replay()
    return quote_from(
        empty,
        tariff,
        month=month,
        usage=usage,
        tariff_class=tariff_class,
        discount=discount,
        facts=facts,
        indices=indices,
        days=days,
    )
