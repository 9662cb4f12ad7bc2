"""What an import recorded."""

from typing import Literal

from domain.messages import Name, joined, phrase, plural
from ledger.application.results import Imported
from ledger.cli.screen import command, say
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
    if published:
        say(publishing)
    if done.awaiting_settlement and not done.dry_run:
        say(
            plural(
                done.awaiting_settlement,
                "{count:,} account awaits settlement: {command}",
                "{count:,} accounts await settlement: {command}",
                command=command("settle", "--dry-run", db=db),
            )
        )
