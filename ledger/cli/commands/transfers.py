"""The commands under `transfers`."""

from datetime import date
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from domain.messages import message_of, phrase
from ledger.cli import options
from ledger.cli.options import argument, flag, option
from ledger.cli.parsing import Commands
from ledger.cli.screen import progress_bar, show, warn

if TYPE_CHECKING:
    from ledger.application.transfers import TransferChange

commands = Commands(
    "transfers", phrase("Read the bank's statements, and match transfers to accounts.")
)

TransferId = Annotated[str, argument("TRANSFER", phrase("Its id, from `transfers list`."))]


@commands.add(
    "import", phrase("Record a Zengin 01 or 03 file, or a statement as CSV or a workbook.")
)
def import_statement(
    file: options.File,
    layout: Annotated[
        str | None,
        option("NAME_OR_FILE", phrase("The layout of a statement with headers of its own.")),
    ] = None,
    encoding: options.Encoding = None,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Runs `Ledger.import_transfers`."""
    from ledger.cli.views.transfers import show_transfer_import

    with options.opened(db, actor) as ledger, progress_bar() as progress:
        done = ledger.import_transfers(
            file, layout=layout, encoding=encoding, dry_run=dry_run, progress=progress
        )
    show(done, as_json, partial(show_transfer_import, db=db))
    warn(done.warnings)


@commands.add("list", phrase("List the unmatched money, and whose it may be."))
def list_transfers(
    everything: Annotated[bool, flag("--all", phrase("Every transfer, latest first."))] = False,
    first: Annotated[
        date | None, options.date_option(phrase("Received on or after this day."), "--from")
    ] = None,
    last: Annotated[
        date | None, options.date_option(phrase("Received on or before this day."), "--to")
    ] = None,
    limit: Annotated[int | None, option("N", phrase("At most N."), min=1, max=10_000_000)] = None,
    as_json: options.AsJson = False,
    db: options.Db = None,
) -> None:
    """Prints `Ledger.transfers`."""
    from ledger.cli.views.transfers import show_transfers

    with options.opened(db) as ledger:
        found = ledger.transfers(everything=everything, first=first, last=last, limit=limit)
    show(found, as_json, partial(show_transfers, everything=everything))


@commands.add(
    "assign", phrase("Make unmatched money an account's payment, from the day that it arrived.")
)
def assign(
    transfer: TransferId,
    accounts: Annotated[
        list[str],
        argument(
            "ACCOUNT[=YEN]", phrase("Whose it is. An account without an amount takes the rest.")
        ),
    ],
    pays: Annotated[
        str | None,
        option("DOCUMENT", phrase("The document that it pays first."), parser=options.account_id),
    ] = None,
    remember: Annotated[
        bool, flag("--remember", phrase("Match this payer's name to the account from now on."))
    ] = False,
    move: Annotated[
        bool, flag("--move", phrase("Take it from the accounts that have it. Needs --reason."))
    ] = False,
    reason: options.Reason = None,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Runs `Ledger.assign_transfer`."""
    options.need_reason(move, reason, "--move")
    shares = _shares(accounts)
    with options.opened(db, actor) as ledger:
        done = ledger.assign_transfer(
            transfer,
            shares,
            pays=pays,
            remember=remember,
            move=move,
            reason=reason,
            dry_run=dry_run,
        )
    _tell(done, as_json)


def _shares(words: list[str]) -> dict[str, int | None]:
    from ledger.application.transfers import parse_shares

    try:
        return parse_shares(word.partition("=")[::2] for word in words)
    except ValueError as error:
        raise typer.BadParameter(message_of(error)) from None


@commands.add(
    "unassign", phrase("Undo an assignment or a setting aside, so that the money waits again.")
)
def unassign(
    transfer: TransferId,
    reason: options.NeededReason,
    account: Annotated[
        str | None, option("ID", phrase("Only this account's part."), parser=options.account_id)
    ] = None,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Runs `Ledger.unassign_transfer`."""
    with options.opened(db, actor) as ledger:
        done = ledger.unassign_transfer(transfer, reason=reason, account=account, dry_run=dry_run)
    _tell(done, as_json)


@commands.add("set-aside", phrase("Record that unmatched money pays for no gas."))
def set_aside(
    transfer: TransferId,
    reason: options.NeededReason,
    void: Annotated[
        bool,
        flag("--void", phrase("It is no new money: it went back, or is in the books already.")),
    ] = False,
    on: Annotated[
        date | None, options.date_option(phrase("From when. Default: the day that it arrived."))
    ] = None,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Runs `Ledger.set_transfer_aside`."""
    with options.opened(db, actor) as ledger:
        done = ledger.set_transfer_aside(transfer, reason=reason, void=void, on=on, dry_run=dry_run)
    _tell(done, as_json)


@commands.add("forget", phrase("Erase a transfer's payer for good. The amount and the day stay."))
def forget(
    transfer: TransferId,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Runs `Ledger.forget_transfer`."""
    with options.opened(db, actor) as ledger:
        done = ledger.forget_transfer(transfer, dry_run=dry_run)
    _tell(done, as_json)


def _tell(done: "TransferChange", as_json: bool) -> None:
    from ledger.cli.views.transfers import show_transfer_change

    show(done, as_json, show_transfer_change)
    warn(done.warnings)
