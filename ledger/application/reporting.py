"""Reports: whole, a page at a time, or as a file."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from itertools import islice
from typing import Any, BinaryIO, NamedTuple, TypedDict, Unpack

from domain.dates import JAPAN, Month
from domain.errors import LedgerError, NotFound, choose_from
from domain.messages import Message, message_of, term
from ledger.application.base import OpenLedger, today
from ledger.files import parse_account, parse_month
from ledger.i18n.language import ENGLISH, JAPANESE
from ledger.output import FORMATS
from ledger.output.cursor import Cursor, read_cursor, write_cursor
from ledger.output.text import write_csv, write_json
from ledger.output.yayoi import write_yayoi
from ledger.store.store import Moment
from ledger.store.view import View
from projections.reports import Filters, Report, report_named
from projections.reports.definition import Key, Paused, Rows
from projections.reports.entries import journal_entries
from projections.reports.journal import JOURNAL

LARGEST_PAGE = 10_000
# The format that only the journal has.
YAYOI = "yayoi"
# How far a report is read for its totals, where it has no quicker way to them.
_ROWS_SUMMED, _ACCOUNTS_SUMMED = 2000, 300


class Selection(TypedDict, total=False):
    """The keywords that every reporting method takes. None is the same as leaving one out."""

    as_known_at: Moment | None
    month_from: str | None
    month_to: str | None
    tariff: str | None
    account: str | None
    on: date | None
    by: str | None
    entry: str | None
    date_from: date | None
    date_to: date | None
    amount_from: int | None
    amount_to: int | None


@dataclass(frozen=True, slots=True)
class Page:
    """Some rows of a report. All pages after one first page show the ledger at its `position`."""

    items: list[dict[str, Any]]
    next_cursor: str | None
    position: int


class _Found(NamedTuple):
    report: Report
    rows: Rows
    asked: Filters
    filters: Filters
    view: View

    def item(self, values: Sequence[Any]) -> dict[str, Any]:
        return {c.name: value for c, value in zip(self.report.columns, values, strict=True)}


class Reporting(OpenLedger):
    """Reading the reports."""

    def report(self, name: str, **selection: Unpack[Selection]) -> list[dict[str, Any]]:
        """All rows at once. Yen are ints, other numbers Decimals, and days dates."""
        with self._found(name, selection) as found:
            return [found.item(values) for _, values in found.rows]

    def report_page(
        self,
        name: str,
        *,
        cursor: str | None = None,
        limit: int = 100,
        scan_limit: int | None = None,
        **selection: Unpack[Selection],
    ) -> Page:
        """One page of rows. For the next, repeat the call with the page's `next_cursor`.

        With `scan_limit`, a report that searches accounts ends its page after about that many,
        even if the page is short or empty.
        """
        if not 1 <= limit <= LARGEST_PAGE:
            raise LedgerError(
                Message(
                    "bad_page_size",
                    "A page holds 1 to {most:,} rows. Give such a limit.",
                    most=LARGEST_PAGE,
                )
            )
        rows: list[tuple[Key, tuple[Any, ...]]] = []
        with self._found(name, selection, cursor, scan_limit) as found:
            try:
                rows.extend(islice(found.rows, limit + 1))
                key = rows[limit - 1][0] if len(rows) > limit else None
            except Paused as paused:
                key = paused.key
            position = found.view.position
        place = Cursor(position, found.filters.on, key) if key else None
        onward = write_cursor(place, found.report, found.asked) if place else None
        return Page([found.item(values) for _, values in rows[:limit]], onward, position)

    def report_totals(self, name: str, **selection: Unpack[Selection]) -> dict[str, Any]:
        """The totals of a report's summed columns, or of those that can be had quickly."""
        with self._found(name, selection, scan_limit=_ACCOUNTS_SUMMED) as found:
            report = found.report
            summed = [column.name for column in report.columns if column.summed]
            if report.totals and (quick := report.totals(found.view, found.filters)) is not None:
                return {each: quick[each] for each in summed if each in quick}
            try:
                some = islice(found.rows, _ROWS_SUMMED + 1 if summed else 0)
                rows = [found.item(values) for _, values in some]
            except Paused:
                return {}
        if len(rows) > _ROWS_SUMMED:
            return {}
        return {each: sum(row[each] or 0 for row in rows) for each in summed}

    def latest_month(self, name: str) -> Month | None:
        """The last month with rows, for a report that is read a month at a time. Otherwise None."""
        report = report_named(name)
        with self._store.view() as view:
            return report.latest(view) if report.latest else None

    def write_report(
        self,
        name: str,
        binary_file: BinaryIO,
        *,
        format: str,
        japanese: bool = False,
        byte_order_mark: bool = True,
        **selection: Unpack[Selection],
    ) -> None:
        """Writes a report as csv, json or xlsx, or the journal as yayoi (弥生会計's import layout).

        JSON is never in Japanese, and only CSV has the byte-order mark.
        """
        check_format(name, format)
        with self._found(name, selection) as found:
            report, rows = found.report, (values for _, values in found.rows)
            language = JAPANESE.with_names(self.names()) if japanese else ENGLISH
            if format == YAYOI:
                entries = journal_entries(found.view, found.filters)
                write_yayoi(binary_file, entries, found.view.catalog)
            elif format == "csv":
                write_csv(binary_file, report.columns, rows, language, byte_order_mark)
            elif format == "json":
                write_json(binary_file, report.columns, rows)
            else:
                from ledger.output.workbook import write_workbook  # slow to import

                write_workbook(binary_file, report, rows, language)

    @contextmanager
    def _found(
        self, name: str, given: Selection, cursor: str | None = None, scan_limit: int | None = None
    ) -> Iterator[_Found]:
        report, asked, moment = report_named(name), filters_of(given), given.get("as_known_at")
        report.check(asked)
        place = read_cursor(cursor, report, asked) if cursor else None
        with self._store.view(place.position if place else moment) as view:
            _check_names(view, asked)
            on = asked.on or (place.on if place else None)
            if on is None and "on" in report.filters:
                on = today() if moment is None else view.recorded_at.astimezone(JAPAN).date()
            by = asked.by or next(iter(report.by), None)
            filters = replace(asked, on=on, by=by, scan_limit=scan_limit)
            rows = report.rows(view, filters, place.key if place else None)
            yield _Found(report, rows, asked, filters, view)


def check_format(name: str, form: str) -> None:
    """Refuses a format that there is not, or that this report does not come in."""
    if form == YAYOI and name != JOURNAL.name:
        raise LedgerError(
            Message("yayoi_is_for_journal", "Only the journal comes in the layout of 弥生会計.")
        )
    if form not in (*FORMATS, YAYOI):
        raise LedgerError(
            Message(
                "no_such_format",
                "There is no format {name}. {remedy}",
                name=form[:40],
                remedy=choose_from(form[:40], FORMATS),
            )
        )


def filters_of(given: Selection) -> Filters:
    """The filters of a selection, each checked by itself."""
    for name in given.keys() - Selection.__optional_keys__:
        raise TypeError(f"A report takes no keyword {name!r}.")
    month, account = term("filter", "month"), term("filter", "account")
    return Filters(
        month_from=_parsed(month, parse_month, given.get("month_from")),
        month_to=_parsed(month, parse_month, given.get("month_to")),
        tariff=given.get("tariff"),
        account=_parsed(account, parse_account, given.get("account")),
        on=_day("on", given.get("on")),
        by=given.get("by"),
        entry=given.get("entry"),
        date_from=_day("date_from", given.get("date_from")),
        date_to=_day("date_to", given.get("date_to")),
        amount_from=_size("amount_from", given.get("amount_from")),
        amount_to=_size("amount_to", given.get("amount_to")),
    )


def _day(name: str, day: date | None) -> date | None:
    if day is not None and (type(day) is not date or not 1900 <= day.year <= 2999):
        raise LedgerError(
            Message(
                "bad_report_day",
                "`{name}` takes a date, with no time, in the years 1900 to 2999.",
                name=name,
            )
        )
    return day


def _size(name: str, yen: int | None) -> int | None:
    if yen is not None and (type(yen) is not int or yen < 0):
        raise LedgerError(
            Message(
                "bad_report_amount",
                "`{name}` takes whole yen with no sign. It finds rises and falls alike.",
                name=name,
            )
        )
    return yen


def _parsed(name: Message, parse: Callable[[str], str], text: str | None) -> str | None:
    if text is not None and not text.strip():
        raise LedgerError(
            Message(
                "empty_filter", "The {name} is empty. Give one, or leave the filter out.", name=name
            )
        )
    try:
        return None if text is None else parse(text)
    except ValueError as error:
        raise LedgerError(
            Message(
                "bad_filter",
                "The {name} {text}: {why}",
                name=name,
                text=repr(str(text)[:40]),
                why=message_of(error),
            )
        ) from None


def _check_names(view: View, filters: Filters) -> None:
    """Refuses an unknown account or tariff, which would otherwise pass for an empty report."""
    if filters.account is not None:
        view.account(filters.account)
    if filters.tariff is not None:
        known = view.catalog.family(each.id for _, each in view.catalog.revisions)
        if filters.tariff not in known:
            name = filters.tariff[:80]
            raise NotFound(
                Message(
                    "no_tariff_in_ledger",
                    "The ledger has no tariff {name}. {remedy}",
                    name=name,
                    remedy=choose_from(name, known, "tariff"),
                )
            )
