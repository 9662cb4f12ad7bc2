"""invoice and issuer"""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from domain.errors import NotFound
from ledger.cli import options
from ledger.cli.screen import complain, counted, first_few, print_json, progress_bar, say

if TYPE_CHECKING:
    from domain.events.inputs import IssuerRecorded


def register(app: typer.Typer) -> None:
    app.command()(invoice)
    issuer = options.group("Record or show who issues the invoices.")
    issuer.command("set")(set_issuer)
    issuer.command("show")(show_issuer)
    app.add_typer(issuer, name="issuer")


def invoice(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE.pdf", help="The PDF.")],
    documents: Annotated[
        list[str] | None,
        typer.Argument(metavar="[BILL]...", help="Ids of bills, settlements or late charges."),
    ] = None,
    month: Annotated[
        str | None,
        typer.Option(parser=options.month, metavar="YYYY-MM", help="This reading month's bills."),
    ] = None,
    issued_on: Annotated[date | None, options.date_option("All that was issued that day.")] = None,
    part: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="One part of a run too big for a file.")
    ] = None,
    as_json: options.AsJson = False,
    db: options.Db = None,
) -> None:
    """Write customers' documents in Japanese, as one PDF."""
    if bool(documents) == bool(month or issued_on):
        raise typer.BadParameter("Give either ids, or --month or --issued-on.")
    with options.opened(db) as ledger, progress_bar() as progress:
        printed = ledger.write_invoices(
            output, documents, month=month, issued_on=issued_on, part=part, progress=progress
        )
    for warning in first_few(printed.warnings, complain):
        complain(f"Warning: {warning}")
    if as_json:
        print_json(printed)
    elif output.is_file():  # down a pipe, this line would end up inside the PDF
        pages = counted(printed.pages, "page")
        say(f"Wrote {counted(printed.documents, 'document')} on {pages} to {output}.")


def set_issuer(
    name: Annotated[str, typer.Argument(metavar="NAME")],
    registration_number: Annotated[
        str, typer.Argument(metavar="REGISTRATION_NUMBER", help="登録番号: T and 13 digits.")
    ],
    address: Annotated[str | None, typer.Option(metavar="TEXT", help="For the letterhead.")] = None,
    phone: Annotated[str | None, typer.Option(metavar="TEXT", help="For enquiries.")] = None,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Record the issuer, in place of any earlier record."""
    with options.opened(db, actor) as ledger:
        issuer = ledger.set_issuer(name, registration_number, address=address, phone=phone)
    _show(issuer, as_json)


def show_issuer(as_json: options.AsJson = False, db: options.Db = None) -> None:
    """Show the issuer that documents bear."""
    with options.opened(db) as ledger:
        issuer = ledger.issuer()
    if issuer is None:
        raise NotFound("No issuer is recorded. Use `issuer set NAME REGISTRATION_NUMBER`.")
    _show(issuer, as_json)


def _show(issuer: "IssuerRecorded", as_json: bool) -> None:
    if as_json:
        print_json(issuer)
        return
    for name, value in issuer.model_dump(exclude_none=True).items():
        say(f"{name.replace('_', ' ').capitalize() + ':':21}{value}")
