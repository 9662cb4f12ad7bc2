"""Reports: whole, a page at a time, or as a file."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from itertools import islice
from typing import Any, BinaryIO, NamedTuple, TypedDict, Unpack

from domain.dates import JAPAN
from domain.errors import LedgerError, NotFound, choose_from
from ledger.application.base import OpenLedger, today
from ledger.files import parse_account, parse_month
from ledger.i18n.language import ENGLISH, JAPANESE
from ledger.output import FORMATS
from ledger.output.cursor import Cursor, read_cursor, write_cursor
from ledger.output.text import write_csv, write_json
from ledger.store.store import Moment
from ledger.store.view import View
from projections.reports import Filters, Report, report_named
from projections.reports.definition import Key, Paused, Rows

LARGEST_PAGE = 10_000


class Selection(TypedDict, total=False):
    """The keywords that every reporting method takes. None is the same as leaving one out."""

    as_known_at: Moment | None
    month_from: str | None
    month_to: str | None
    tariff: str | None
    account: str | None
    on: date | None
    by: str | None


@dataclass(frozen=True, slots=True)
class Page:
    """Every page that follows from one first page shows the ledger at the same `position`."""

    items: list[dict[str, Any]]
    next_cursor: str | None
    position: int


class _Found(NamedTuple):
    report: Report
    rows: Rows
    asked: Filters
    position: int
    on: date | None

    def item(self, values: Sequence[Any]) -> dict[str, Any]:
        return {c.name: value for c, value in zip(self.report.columns, values, strict=True)}


class Reporting(OpenLedger):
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
        """For the next page, repeat the call with the page's `next_cursor`.

        With `scan_limit`, a report that searches accounts ends its page after about that many,
        even if the page is short or empty.
        """
        if not 1 <= limit <= LARGEST_PAGE:
            raise LedgerError(f"A page holds 1 to {LARGEST_PAGE:,} rows. Give such a limit.")
        rows: list[tuple[Key, tuple[Any, ...]]] = []
        with self._found(name, selection, cursor, scan_limit) as found:
            try:
                rows.extend(islice(found.rows, limit + 1))
                key = rows[limit - 1][0] if len(rows) > limit else None
            except Paused as paused:
                key = paused.key
        place = Cursor(found.position, found.on, key) if key else None
        onward = write_cursor(place, found.report, found.asked) if place else None
        return Page([found.item(values) for _, values in rows[:limit]], onward, found.position)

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
        """`format` is csv, json or xlsx. JSON is never in Japanese, and only CSV has the mark."""
        if format not in FORMATS:
            raise LedgerError(f"There is no format {format[:40]}. {choose_from(format, FORMATS)}")
        with self._found(name, selection) as found:
            report, rows = found.report, (values for _, values in found.rows)
            language = JAPANESE.with_names(self.names()) if japanese else ENGLISH
            if format == "csv":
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
        report, asked, moment = report_named(name), _filters(given), given.get("as_known_at")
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
            yield _Found(report, rows, asked, view.position, on)


def _filters(given: Selection) -> Filters:
    for name in given.keys() - Selection.__optional_keys__:
        raise TypeError(f"A report takes no keyword {name!r}.")
    on = given.get("on")
    if on is not None and (type(on) is not date or not 1900 <= on.year <= 2999):
        raise LedgerError("`on` takes a date, with no time, in the years 1900 to 2999.")
    return Filters(
        _parsed("month", parse_month, given.get("month_from")),
        _parsed("month", parse_month, given.get("month_to")),
        given.get("tariff"),
        _parsed("account", parse_account, given.get("account")),
        on,
        given.get("by"),
    )


def _parsed(name: str, parse: Callable[[str], str], text: str | None) -> str | None:
    if text is not None and not text.strip():
        raise LedgerError(f"The {name} is empty. Give one, or leave the filter out.")
    try:
        return None if text is None else parse(text)
    except ValueError as error:
        raise LedgerError(f"The {name} {str(text)[:40]!r}: {error}") from None


def _check_names(view: View, filters: Filters) -> None:
    """A misspelt name must not pass for an empty report."""
    if filters.account is not None:
        view.account(filters.account)
    if filters.tariff is not None:
        known = view.catalog.family(each.id for _, each in view.catalog.revisions)
        if filters.tariff not in known:
            name = filters.tariff[:80]
            raise NotFound(f"The ledger has no tariff {name}. {choose_from(name, known)}")
