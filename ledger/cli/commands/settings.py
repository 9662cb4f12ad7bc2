"""The commands issuer and settings."""

from typing import TYPE_CHECKING, Annotated

import typer

from domain.errors import NotFound
from domain.messages import Message, phrase, term
from ledger.cli import options
from ledger.cli.language import spoken
from ledger.cli.options import argument, option
from ledger.cli.parsing import Commands
from ledger.cli.screen import print_table, say, show, titled

if TYPE_CHECKING:
    from domain.events.catalog import IssuerRecorded, OfficeSettingsRecorded

commands = Commands()
issuer_commands = Commands("issuer", phrase("Record or show who issues the invoices."))


@commands.add(
    "settings", phrase("Show or change the settings for bills, reminders and the journal.")
)
def settings(
    transfer_to: Annotated[
        str | None, option("TEXT", phrase("Your bank account, as bills print it."))
    ] = None,
    debit_day: Annotated[
        str | None, option("N", phrase("The day of the month on which you debit."))
    ] = None,
    note: Annotated[str | None, option("TEXT", phrase("Your own note on every bill."))] = None,
    next_reading: Annotated[
        bool | None,
        typer.Option(
            "--next-reading/--no-next-reading",
            help=phrase("Whether bills give the next reading day."),
        ),
    ] = None,
    address_left: Annotated[
        str | None, option("MM", phrase("The address, from the left edge."))
    ] = None,
    address_top: Annotated[
        str | None, option("MM", phrase("The address, from the top edge."))
    ] = None,
    remind_after_days: Annotated[
        str | None, option("N", phrase("Remind so many days after the due date."))
    ] = None,
    stop_after_days: Annotated[
        str | None, option("N", phrase("Stop supply so many days after the reading: 50 or more."))
    ] = None,
    first_notice_days: Annotated[
        str | None, option("N", phrase("The first notice, in days before the stop."))
    ] = None,
    second_notice_days: Annotated[
        str | None, option("N", phrase("The last notice, in days before the stop."))
    ] = None,
    title: Annotated[
        list[str] | None,
        option("KEY=TEXT", phrase("The title of a ledger account, such as cash=普通預金.")),
    ] = None,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Runs `Ledger.set_settings`, and prints them all. An empty value restores a default."""
    given = {
        "transfer_to": transfer_to,
        "debit_day": debit_day,
        "note": note,
        "show_next_reading": next_reading,
        "address_left": address_left,
        "address_top": address_top,
        "remind_after_days": remind_after_days,
        "stop_after_days": stop_after_days,
        "first_notice_days": first_notice_days,
        "second_notice_days": second_notice_days,
        "titles": dict(options.parsed(_title, each) for each in title) if title else None,
    }
    changes = {name: value for name, value in given.items() if value is not None}
    with options.opened(db, actor) as ledger:
        found = ledger.set_settings(dry_run=dry_run or not changes, **changes)
    show(found, as_json, _show_settings)
    _say_if_dry(dry_run and not as_json)


def _title(text: str) -> tuple[str, str]:
    key, equals, title = text.replace("＝", "=", 1).partition("=")
    if not equals:
        raise ValueError(Message("title_needs_key", "Write it as KEY=TEXT, such as cash=普通預金."))
    return key.strip(), title


def _show_settings(found: "OfficeSettingsRecorded") -> None:
    from domain.events.ledger_accounts import USUAL_TITLES
    from ledger.application.settings import SETTING_NAMES
    from ledger.i18n import JAPANESE

    rows = []
    for name, value in found:
        if name != "titles":
            shown = str(value).replace("\n", " / ") if type(value) in (int, str) else value
            rows.append((SETTING_NAMES[name], shown))
    print_table([term("settings", "Setting"), term("settings", "Value")], rows)
    say()
    print_table(
        [term("settings", "Ledger account"), term("settings", "Title")],
        [(key, found.titles.get(key) or JAPANESE(usual)) for key, usual in USUAL_TITLES.items()],
    )


def _say_if_dry(dry: bool) -> None:
    if dry:
        say(phrase("This is a dry run, so the change is not recorded."))


@issuer_commands.add("set", phrase("Record the issuer, in place of any earlier record."))
def set_issuer(
    name: Annotated[str, argument("NAME", phrase("The company's name."))],
    registration_number: Annotated[
        str, argument("REGISTRATION_NUMBER", phrase("登録番号: T and 13 digits."))
    ],
    address: Annotated[str | None, option("TEXT", phrase("For the letterhead."))] = None,
    phone: Annotated[str | None, option("TEXT", phrase("For enquiries."))] = None,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Runs `Ledger.set_issuer`, and prints the record."""
    with options.opened(db, actor) as ledger:
        issuer = ledger.set_issuer(
            name, registration_number, address=address, phone=phone, dry_run=dry_run
        )
    show(issuer, as_json, _show_issuer)
    _say_if_dry(dry_run and not as_json)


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
