"""The command close."""

from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from domain.errors import LedgerError
from domain.messages import joined, phrase, term
from ledger.cli import options
from ledger.cli.options import argument, option
from ledger.cli.parsing import Commands
from ledger.cli.screen import command, complain, print_table, say, show, titled, warn

if TYPE_CHECKING:
    from ledger.application import Ledger
    from ledger.application.closing import ClosedMonth

commands = Commands()
IDS_SHOWN = 5


def _month(text: str) -> str:
    from ledger.application.inputs import parse_month

    return options.parsed(parse_month, text)


@commands.add("close", phrase("Close a month's books for good, and write its closing record."))
def close(
    month: Annotated[
        str,
        argument(
            "MONTH", phrase("A month that is over. Earlier ones close with it."), parser=_month
        ),
    ],
    output: Annotated[
        Path | None, option("FILE", phrase("The record's PDF. Default: closing-MONTH.pdf."))
    ] = None,
    reason: options.Reason = None,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Closes a month. For one that is closed already, it only writes the record again."""
    from ledger.support.safe_files import replacing

    # A file that was named is opened first, so that a wrong name closes nothing.
    with (
        options.opened(db, actor) as ledger,
        replacing(output) if output and not dry_run else nullcontext() as file,
    ):
        closed = ledger.close_month(month, dry_run=dry_run, reason=reason)
        if file:
            file.write(ledger.closing_record(month))
        elif not dry_run:
            output = _write_here(ledger, month, db)
    show(closed, as_json, partial(_show, db=db))
    if output and not dry_run:
        complain(phrase("Wrote {file}.", file=output))


def _write_here(ledger: "Ledger", month: str, db: str | None) -> Path | None:
    from ledger.support.safe_files import replacing

    path = Path(f"closing-{month}.pdf")
    try:
        with replacing(path) as file:
            file.write(ledger.closing_record(month))
    except LedgerError as error:
        again = command("close", month, "--output", "FILE.pdf", db=db)
        warn(
            [
                error.message,
                phrase("The month is closed. For its record, run: {command}", command=again),
            ]
        )
        return None
    return path


def _show(closed: "ClosedMonth", db: str | None) -> None:
    from ledger.application.report_list import report_named

    month, totals = closed.month, closed.totals
    if closed.already_closed:
        say(phrase("{month} is closed already. Nothing was recorded.", month=month))
    elif closed.dry_run:
        say(
            phrase("This would close the books through {month}. Nothing was recorded.", month=month)
        )
    else:
        say(phrase("Closed the books through {month}.", month=month))
    say()
    columns = [each for each in report_named("receivables").columns if each.type == "yen"]
    print_table(
        [titled(each.name, each.title) for each in columns],
        [[getattr(totals, each.name) for each in columns]],
    )
    say()
    if closed.still_open:
        _show_open(closed)
    elif not closed.already_closed:
        say(phrase("Nothing of these months is still open."))
    if closed.closed_at:
        say(phrase("Position {position}, head {head}", position=closed.position, head=closed.head))
    else:
        say(
            phrase(
                "A closing cannot be undone. To close, run: {command}",
                command=command("close", month, db=db),
            )
        )


def _show_open(closed: "ClosedMonth") -> None:
    say(
        phrase(
            "Still open. Whatever follows from these after the closing is booked in a later month:"
        )
    )
    print_table(
        [
            term("closing", "what"),
            term("closing", "count"),
            term("closing", "yen"),
            term("closing", "which"),
        ],
        [
            [
                x.title,
                x.count,
                x.amount,
                joined([*x.ids[:IDS_SHOWN], *["…"] * (x.count > IDS_SHOWN)]),
            ]
            for x in closed.still_open
        ],
    )
    say()
