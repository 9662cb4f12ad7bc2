"""report"""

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
from ledger.cli import options
from ledger.cli.screen import complain, print_json, print_table, say
from ledger.i18n.language import ENGLISH, JAPANESE
from ledger.output import format_of

if TYPE_CHECKING:
    from ledger.application.reporting import Page, Selection
    from projections.reports import Report

TABLE_ROWS = 100


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"
    xlsx = "xlsx"


def _month(name: str, help_text: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(
        name, parser=options.month, metavar="YYYY-MM", help=help_text
    )
    return option


Name = Annotated[str | None, typer.Argument(metavar="NAME", help="Leave it out for a list.")]
Chosen = Annotated[
    Format | None, typer.Option("--format", help="Default: the suffix of --output, or table.")
]
Output = Annotated[Path | None, typer.Option(metavar="FILE", help="Write to this file.")]
OneAccount = Annotated[
    str | None, typer.Option(parser=options.account_id, metavar="ID", help="Only this account.")
]
By = Annotated[
    str | None,
    typer.Option(metavar="issue|use", help="Put settlements in their month of issue, or of use."),
]


def register(app: typer.Typer) -> None:
    app.command()(report)


def report(
    name: Name = None,
    chosen: Chosen = None,
    as_json: options.AsJson = False,
    output: Output = None,
    as_known_at: options.AsKnownAt = None,
    month: Annotated[str | None, _month("--month", "Only this month.")] = None,
    first: Annotated[str | None, _month("--from", "From this month on.")] = None,
    last: Annotated[str | None, _month("--to", "Up to and including this month.")] = None,
    tariff: Annotated[str | None, typer.Option(metavar="ID", help="Only this tariff.")] = None,
    account: OneAccount = None,
    on: Annotated[date | None, options.date_option("The day to judge by. Default: today.")] = None,
    by: By = None,
    japanese: Annotated[bool, typer.Option("--japanese", help="Japanese headers.")] = False,
    db: options.Db = None,
) -> None:
    """Show a report, or save it as CSV, JSON or an Excel workbook."""
    form = _format(chosen, as_json, output)
    if month and (first or last):
        raise typer.BadParameter("Give either --month, or --from and --to.")
    selection: Selection = {
        "as_known_at": as_known_at,
        "month_from": month or first,
        "month_to": month or last,
        "tariff": tariff,
        "account": account,
        "on": on,
        "by": by,
    }
    if name is None:
        if output or form not in ("table", "json") or any(selection.values()):
            raise typer.BadParameter("Name a report. `report` alone lists them.")
        _list_reports(form == "json", japanese)
        return
    found = _checked(name, selection)
    with options.opened(db) as ledger, _destination(output) as file:
        if form == "table":
            page = ledger.report_page(name, limit=TABLE_ROWS, **selection)
            _write_table(found, page, japanese, file if output else None)
        else:
            marked = japanese or output is not None
            ledger.write_report(
                name, file, format=form, japanese=japanese, byte_order_mark=marked, **selection
            )
    if output:
        complain(f"Wrote {output}.")


def _format(chosen: Format | None, as_json: bool, output: Path | None) -> str:
    if as_json and chosen not in (None, Format.json):
        raise typer.BadParameter(f"Give either --json or --format {chosen}.")
    form = "json" if as_json else chosen.value if chosen else None
    if form is None and output:
        form = format_of(output)
        if form is None:
            raise typer.BadParameter("End --output in .csv, .json or .xlsx, or give --format.")
    if form == "xlsx" and output is None and sys.stdout.isatty():
        raise typer.BadParameter("A workbook needs --output FILE.xlsx.")
    return form or "table"


def _checked(name: str, given: "Selection") -> "Report":
    from projections.reports import Filters, report_named

    months = given["month_from"], given["month_to"]
    try:
        found = report_named(name)
        found.check(Filters(*months, given["tariff"], given["account"], given["on"], given["by"]))
    except LedgerError as error:
        raise typer.BadParameter(str(error)) from None
    return found


@contextmanager
def _destination(output: Path | None) -> Iterator[BinaryIO]:
    from ledger.support.safe_files import replacing

    if output is None:
        yield sys.stdout.buffer
    else:
        with replacing(output) as file:
            yield file


def _list_reports(as_json: bool, japanese: bool) -> None:
    from projections.reports import REPORTS

    if as_json:
        told = ("name", "title", "description", "filters")
        print_json(
            [
                {key: getattr(each, key) for key in told} | {"japanese_title": JAPANESE(each.title)}
                for each in REPORTS.values()
            ]
        )
    else:
        rows = [
            (r.name, JAPANESE(r.title) if japanese else r.description) for r in REPORTS.values()
        ]
        print_table(("report", "shows"), rows)


def _write_table(found: "Report", page: "Page", japanese: bool, file: BinaryIO | None) -> None:
    from ledger.output.table import table_of

    whole = page.next_cursor is None
    with redirect_stdout(io.StringIO() if file else sys.stdout) as text:
        table = table_of(
            found.columns, page.items, JAPANESE if japanese else ENGLISH, with_total=whole
        )
        print_table(table.headers, table.rows)
        for note in table.footnotes:
            say(note)
        if not page.items:
            say("No rows.")
        if not whole:
            say(f"… and more after these {TABLE_ROWS}. Filter, or use --format csv, json or xlsx.")
    if file and isinstance(text, io.StringIO):
        file.write(text.getvalue().encode())
