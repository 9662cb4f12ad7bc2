"""What an import recorded."""

from datetime import date
from typing import Literal

from domain.messages import Name, joined, phrase, plural
from ledger.application.results import Imported
from ledger.cli.screen import command, complain, first_few, say
from ledger.output.counts import counted


def show_imported(done: Imported, noun: Literal["new row", "new tariff"], db: str | None) -> None:
    """The numbers recorded and skipped, and how many accounts now await settlement."""
    what = counted(done.recorded, noun)
    if done.corrected:
        what = joined([what, counted(done.corrected, "correction")], " and ")
    if done.kinds and noun == "new row":
        kinds = joined(
            phrase("{kind} {count:,}", kind=Name("kind", kind), count=count)
            for kind, count in done.kinds.items()
        )
        what = phrase("{rows} ({kinds})", rows=what, kinds=kinds)
    published = joined(Name("tariff", each) for each in done.tariffs_published)
    if done.dry_run:
        parts = [phrase("Would record {what}", what=what)]
        publishing = phrase("Would publish {tariffs}.", tariffs=published)
    else:
        parts = [phrase("Recorded {what}", what=what)]
        publishing = phrase("Published {tariffs}.", tariffs=published)
    if done.skipped:
        parts.append(phrase("{count:,} already recorded", count=done.skipped))
    say(phrase("{sentence}.", sentence=joined(parts, "; ")))
    if done.layouts:
        say(phrase("Read by the layout {names}.", names=joined(done.layouts)))
    if published:
        say(publishing)
    _show_awaiting(done, db)


def show_moved(done: Imported, db: str | None) -> None:
    """The payment that was moved, and where to."""
    row = done.first_rows[0].values
    what = phrase(
        "the payment {reference} of {amount:,} yen on {day} to account {account}",
        reference=row["reference"],
        amount=int(row["amount"]),
        day=date.fromisoformat(row["paid_on"]),
        account=row["account"],
    )
    if done.dry_run:
        say(phrase("Would move {what}.", what=what))
    else:
        say(phrase("Moved {what}.", what=what))
    _show_awaiting(done, db)


def show_rejected(done: Imported, db: str | None) -> None:
    """On standard error: the lines that a partial import left out, and where they now are."""
    for problem in first_few(done.problems, complain):
        complain(problem.with_place)
    complain(
        plural(
            done.rejected,
            "{count:,} line was left out. Mend it in {files}, and then run: {command}",
            "{count:,} lines were left out. Mend them in {files}, and then run: {command}",
            files=joined(done.rejected_files),
            command=command("import", *done.rejected_files, db=db),
        )
    )


def _show_awaiting(done: Imported, db: str | None) -> None:
    if done.awaiting_settlement and not done.dry_run:
        say(
            plural(
                done.awaiting_settlement,
                "{count:,} account awaits settlement: {command}",
                "{count:,} accounts await settlement: {command}",
                command=command("settle", "--dry-run", db=db),
            )
        )
