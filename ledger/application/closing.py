"""Closing a month."""

from dataclasses import replace

from domain.catalog.aggregate import Catalog
from domain.dates import Month, last_day, month_of
from domain.errors import Changed, LedgerError, NotFound
from domain.events.catalog import MonthClosed
from domain.events.envelope import Entry
from domain.messages import Message, message_of
from ledger.application.base import OpenLedger, today
from ledger.files import parse_month
from ledger.store.view import View
from ledger.support.log import logged
from projections.browsing.month_end import (
    ClosedMonth,
    first_month_closed,
    month_totals,
    still_open,
)

__all__ = ["ClosedMonth", "Closing"]


class Closing(OpenLedger):
    """Closing the books, month by month."""

    def close_month(
        self,
        month: str,
        *,
        dry_run: bool = False,
        reason: str | None = None,
        previewed: ClosedMonth | None = None,
    ) -> ClosedMonth:
        """Closes a month that is over, and all before it, for good. Doing so again changes nothing.

        What is still open does not stop it, and will be booked in a later month. If the totals
        are no longer those of the dry run that was `previewed`, it raises Changed.
        """
        with logged("close") as counts:
            month, origin = _month_that_is_over(month), self._origin(reason)
            # Before the write lock is taken: finding what is open can take seconds.
            with self._store.view() as view:
                earlier = _closing_of(view.catalog, month)
                preview = None if earlier else _preview(view, month)
            if preview and dry_run:
                return preview
            if preview:
                with self._store.writer() as writer:
                    if not (earlier := _closing_of(writer.catalog, month)):
                        _check_unchanged(writer, month, previewed)
                        catalog = writer.draft_catalog()
                        catalog.record(MonthClosed(month=month), origin)
                        writer.save_catalog(catalog)
            closed = self.closed_month(month)
            counts["position"] = closed.position
        if earlier or not preview:
            return replace(closed, dry_run=dry_run)
        return replace(closed, already_closed=False, still_open=preview.still_open)

    def closed_through(self) -> Month | None:
        """The last month that is closed."""
        with self._store.view() as view:
            return view.catalog.closed_through

    def closed_months(self) -> list[Month]:
        """The month that each closing named, latest first."""
        with self._store.view() as view:
            return [month for _, month, _ in reversed(view.catalog.closings)]

    def closed_month(self, month: str) -> ClosedMonth:
        """The closing of a month as it was recorded. Raises NotFound if the month is open."""
        month = _parsed(month)
        with self._store.view() as view:
            entry = _closing_of(view.catalog, month)
            if entry is None:
                raise NotFound(
                    Message(
                        "month_not_closed",
                        "{month} is not closed, so it has no closing record.",
                        month=month,
                    )
                )
            first = first_month_closed(view, month, view.catalog.first_open_month(entry.position))
            return ClosedMonth(
                month=month,
                position=entry.position,
                head=self._store.view_on(view.connection, entry.position).head,
                dry_run=False,
                already_closed=True,
                first_month=first,
                closed_at=entry.timestamp,
                closed_by=entry.origin.actor,
                totals=month_totals(view, month),
                still_open=[],
            )

    def closing_record(self, month: str) -> bytes:
        """A closed month's record, as a PDF of one page: its totals, and the log's head."""
        from ledger.documents.closing_record import closing_record  # slow to import

        closed = self.closed_month(month)
        with self._store.view(closed.position) as view:
            issuer = view.catalog.issuer
        return closing_record(closed, issuer.name if issuer else None)


def _parsed(month: str) -> Month:
    try:
        return parse_month(month)
    except ValueError as error:
        raise LedgerError(message_of(error)) from None


def _month_that_is_over(text: str) -> Month:
    month = _parsed(text)
    if month >= month_of(today()):
        raise LedgerError(
            Message(
                "month_not_over",
                "{month} is not over. Close it after {day}.",
                month=month,
                day=last_day(month),
            )
        )
    return month


def _closing_of(catalog: Catalog, month: Month) -> Entry | None:
    return next((entry for entry, closed, _ in catalog.closings if month <= closed), None)


def _preview(view: View, month: Month) -> ClosedMonth:
    return ClosedMonth(
        month=month,
        position=view.position,
        head=view.head,
        dry_run=True,
        already_closed=False,
        first_month=first_month_closed(view, month, view.catalog.first_open_month()),
        closed_at=None,
        closed_by=None,
        totals=month_totals(view, month),
        still_open=still_open(view, month),
    )


def _check_unchanged(view: View, month: Month, previewed: ClosedMonth | None) -> None:
    if previewed and previewed.totals != month_totals(view, month):
        raise Changed(
            Message(
                "totals_changed",
                "The totals of {month} have changed since the preview, and it was not closed. "
                "Look at them again.",
                month=month,
            )
        )
