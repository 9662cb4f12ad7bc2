"""The command report."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, BinaryIO

import typer

from domain.errors import LedgerError
from domain.messages import Message, joined, phrase, term
from ledger.cli import options
from ledger.cli.language import speak, spoken
from ledger.cli.options import argument, flag, option
from ledger.cli.parsing import Commands
from ledger.cli.screen import complain, print_json, print_table, say
from ledger.i18n.language import JAPANESE
from ledger.output import format_of

if TYPE_CHECKING:
    from ledger.application.report_list import Report
    from ledger.application.reporting import Page, Selection

commands = Commands()
TABLE_ROWS = 100


class Format(StrEnum):
    """The values of `--format`."""

    table = "table"
    csv = "csv"
    json = "json"
    xlsx = "xlsx"
    yayoi = "yayoi"


ReportName = Annotated[str | None, argument("NAME", phrase("Leave it out for a list."))]
Chosen = Annotated[
    Format | None,
    option("|".join(Format), phrase("Default: the suffix of --output, or table."), "--format"),
]
Output = Annotated[Path | None, option("FILE", phrase("Write to this file."))]
Month = Annotated[str | None, options.month_option(phrase("Only this month."))]
First = Annotated[str | None, options.month_option(phrase("From this month on."), "--from")]
Last = Annotated[
    str | None, options.month_option(phrase("Up to and including this month."), "--to")
]
OneTariff = Annotated[str | None, option("ID", phrase("Only this tariff."))]
OneAccount = Annotated[
    str | None, option("ID", phrase("Only this account."), "--account", parser=options.account_id)
]
On = Annotated[date | None, options.date_option(phrase("The day to judge by. Default: today."))]
By = Annotated[
    str | None, option("BASIS", phrase("What the report goes by, such as issue or use."))
]
OneEntry = Annotated[
    str | None, option("ID", phrase("The journal's entry or line whose postings to list."))
]
FirstDay = Annotated[date | None, options.date_option(phrase("Corrections from this day on."))]
LastDay = Annotated[date | None, options.date_option(phrase("Corrections up to this day."))]
Least = Annotated[
    int | None, option("YEN", phrase("Corrections of at least this amount, up or down."), min=0)
]
Most = Annotated[int | None, option("YEN", phrase("Corrections of at most this amount."), min=0)]
Japanese = Annotated[bool, flag("--japanese", phrase("Japanese headers."))]


@commands.add("report", phrase("Show a report, or save it as CSV, JSON or an Excel workbook."))
def report(
    name: ReportName = None,
    chosen: Chosen = None,
    as_json: options.AsJson = False,
    output: Output = None,
    as_known_at: options.AsKnownAt = None,
    month: Month = None,
    first: First = None,
    last: Last = None,
    tariff: OneTariff = None,
    account_id: OneAccount = None,
    on: On = None,
    by: By = None,
    entry: OneEntry = None,
    date_from: FirstDay = None,
    date_to: LastDay = None,
    amount_from: Least = None,
    amount_to: Most = None,
    japanese: Japanese = False,
    db: options.Db = None,
) -> None:
    """Prints or writes a report. A table follows the run's language, and a file `--japanese`."""
    form = _format(chosen, as_json, output)
    if month and (first or last):
        raise typer.BadParameter(
            Message("month_or_span", "Give either --month, or --from and --to.")
        )
    if japanese and form == "table":
        speak(JAPANESE)
    selection: Selection = {
        "as_known_at": as_known_at,
        "month_from": month or first,
        "month_to": month or last,
        "tariff": tariff,
        "account": account_id,
        "on": on,
        "by": by,
        "entry": entry,
        "date_from": date_from,
        "date_to": date_to,
        "amount_from": amount_from,
        "amount_to": amount_to,
    }
    if name is None:
        if output or form not in ("table", "json") or any(selection.values()):
            raise typer.BadParameter(
                Message("report_name_needed", "Name a report. `report` alone lists them.")
            )
        _list_reports(form == "json")
        return
    found = _checked(name, form, selection)
    with options.opened(db) as ledger, _destination(output) as file:
        if form == "table":
            page = ledger.report_page(name, limit=TABLE_ROWS, **selection)
            _write_table(found, page, file if output else None)
        else:
            marked = japanese or output is not None
            ledger.write_report(
                name, file, format=form, japanese=japanese, byte_order_mark=marked, **selection
            )
    if output:
        complain(phrase("Wrote {file}.", file=output))


def _format(chosen: Format | None, as_json: bool, output: Path | None) -> str:
    if as_json and chosen not in (None, Format.json):
        raise options.either("--json", f"--format {chosen}")
    form = "json" if as_json else chosen.value if chosen else None
    if form is None and output:
        form = format_of(output)
        if form is None:
            raise typer.BadParameter(
                Message(
                    "output_suffix_unknown",
                    "End --output in .csv, .json or .xlsx, or give --format.",
                )
            )
    if form == "yayoi" and output is None and sys.stdout.isatty():
        raise typer.BadParameter(
            Message(
                "yayoi_needs_file",
                "The layout of 弥生会計 is in Shift_JIS, and needs --output FILE.csv.",
            )
        )
    if form == "xlsx" and output is None and sys.stdout.isatty():
        raise typer.BadParameter(
            Message("workbook_needs_file", "A workbook needs --output FILE.xlsx.")
        )
    return form or "table"


def _checked(name: str, form: str, given: "Selection") -> "Report":
    """The report of this name. An unknown name, filter or format is wrong usage."""
    from ledger.application.report_list import check_format, filters_of, report_named

    try:
        found = report_named(name)
        found.check(filters_of(given))
        if form != "table":
            check_format(name, form)
    except LedgerError as error:
        raise typer.BadParameter(error.message) from None
    return found


@contextmanager
def _destination(output: Path | None) -> Iterator[BinaryIO]:
    from ledger.support.safe_files import replacing

    if output is None:
        yield sys.stdout.buffer
    else:
        with replacing(output) as file:
            yield file


def _list_reports(as_json: bool) -> None:
    from ledger.application.report_list import REPORTS

    if as_json:
        told = ("name", "title", "description", "filters")
        print_json(
            [
                {key: getattr(each, key) for key in told} | {"japanese_title": JAPANESE(each.title)}
                for each in REPORTS.values()
            ]
        )
        return
    # In English the name says as much as the title.
    print_table(
        [term("heading", "report"), term("heading", "shows")],
        [
            [
                each.name,
                joined([each.title, each.description], ": ")
                if spoken().japanese
                else each.description,
            ]
            for each in REPORTS.values()
        ],
    )


def _write_table(found: "Report", page: "Page", file: BinaryIO | None) -> None:
    from ledger.output.table import table_of

    whole = page.next_cursor is None
    with redirect_stdout(io.StringIO() if file else sys.stdout) as text:
        table = table_of(found.columns, page.items, spoken(), with_total=whole)
        print_table(table.headers, table.rows)
        for note in table.footnotes:
            say(note)
        if not page.items:
            say(phrase("No rows."))
        if not whole:
            say(
                phrase(
                    "… and more after these {count}. Filter, or use --format csv, json or xlsx.",
                    count=TABLE_ROWS,
                )
            )
    if file and isinstance(text, io.StringIO):
        file.write(text.getvalue().encode())
