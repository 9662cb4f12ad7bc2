"""The commands invoice, issuer set and issuer show."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from domain.errors import NotFound
from domain.messages import Message, phrase
from ledger.cli import options
from ledger.cli.language import spoken
from ledger.cli.options import argument, option
from ledger.cli.parsing import Commands
from ledger.cli.screen import print_json, progress_bar, say, show, titled, warn
from ledger.output.counts import counted

if TYPE_CHECKING:
    from domain.events.catalog import IssuerRecorded

commands = Commands()
issuer_commands = Commands("issuer", phrase("Record or show who issues the invoices."))


@commands.add("invoice", phrase("Write customers' documents in Japanese, as one PDF."))
def invoice(
    output: Annotated[Path, option("FILE.pdf", phrase("The PDF."), "--output", "-o")],
    documents: Annotated[
        list[str] | None, argument("BILL", phrase("Ids of bills, settlements or late charges."))
    ] = None,
    month: Annotated[
        str | None, options.month_option(phrase("This reading month's bills."))
    ] = None,
    issued_on: Annotated[
        date | None, options.date_option(phrase("All that was issued that day."))
    ] = None,
    part: Annotated[
        int | None, option("N", phrase("One part of a run too big for a file."), min=1)
    ] = None,
    as_json: options.AsJson = False,
    db: options.Db = None,
) -> None:
    """Runs `Ledger.write_invoices`."""
    if bool(documents) == bool(month or issued_on):
        raise typer.BadParameter(
            Message("ids_or_run", "Give either ids, or --month or --issued-on.")
        )
    with options.opened(db) as ledger, progress_bar() as progress:
        printed = ledger.write_invoices(
            output, documents, month=month, issued_on=issued_on, part=part, progress=progress
        )
    warn(printed.warnings)
    if as_json:
        print_json(printed)
    elif output.is_file():  # down a pipe, this line would end up inside the PDF
        say(
            phrase(
                "Wrote {documents} on {pages} to {file}.",
                documents=counted(printed.documents, "document"),
                pages=counted(printed.pages, "page"),
                file=output,
            )
        )


@issuer_commands.add("set", phrase("Record the issuer, in place of any earlier record."))
def set_issuer(
    name: Annotated[str, argument("NAME", phrase("The company's name."))],
    registration_number: Annotated[
        str, argument("REGISTRATION_NUMBER", phrase("登録番号: T and 13 digits."))
    ],
    address: Annotated[str | None, option("TEXT", phrase("For the letterhead."))] = None,
    phone: Annotated[str | None, option("TEXT", phrase("For enquiries."))] = None,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Runs `Ledger.set_issuer`, and prints the record."""
    with options.opened(db, actor) as ledger:
        issuer = ledger.set_issuer(name, registration_number, address=address, phone=phone)
    show(issuer, as_json, _show_issuer)


@issuer_commands.add("show", phrase("Show the issuer that documents bear."))
def show_issuer(as_json: options.AsJson = False, db: options.Db = None) -> None:
    """Prints `Ledger.issuer`. It is an error if none is recorded."""
    with options.opened(db) as ledger:
        issuer = ledger.issuer()
    if issuer is None:
        raise NotFound(
            Message(
                "no_issuer_to_show",
                "No issuer is recorded. Use `issuer set NAME REGISTRATION_NUMBER`.",
            )
        )
    show(issuer, as_json, _show_issuer)


def _show_issuer(issuer: "IssuerRecorded") -> None:
    from rich.cells import set_cell_size

    from ledger.output.titles import column_title

    for name, value in issuer.model_dump(exclude_none=True).items():
        title = titled(name.replace("_", " ").capitalize(), column_title(name, issuer.KIND))
        say(set_cell_size(f"{spoken()(title)}:", 21) + str(value))
