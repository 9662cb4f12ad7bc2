"""demo"""

from typing import TYPE_CHECKING

import typer

from ledger.cli import options
from ledger.cli.screen import command, print_json, progress_bar, say

if TYPE_CHECKING:
    from ledger.demo.plot import Story


def register(app: typer.Typer) -> None:
    app.command()(demo)


def demo(as_json: options.AsJson = False, db: options.Db = None) -> None:
    """Build a sample ledger, and follow one lost discount to its settlement."""
    from ledger.application.base import today
    from ledger.demo.building import build_demo

    with progress_bar() as progress:
        story = build_demo(options.location(db), today(), progress)
    if as_json:
        print_json(story)
        return
    location = options.location(db)
    _introduce(story, "the database" if "://" in location else location)
    _tell(story)
    _suggest(story, None if location == options.DEFAULT_DB and not db else location)


def _introduce(story: "Story", name: str) -> None:
    say(
        f"Built {name}: {story.customers} customers on five tariffs, {story.bills:,} bills, "
        f"{story.first_month} to {story.last_month}."
    )
    say("Invented: the customers, the issuer, the bank, every import price, and 10% versions")
    say("of the tariffs that fix tax at 8%. General tariffs are examples. The subsidies are real.")


def _tell(story: "Story") -> None:
    from ledger.cli.views import show_lines

    bill, settlement = story.bill, story.settlement
    say(f"\n1. A bill. {story.name} (account {story.account}) has the {bill.discount} discount on")
    say(f"   {bill.tariff}, for a bath dryer and an efficient heater.")
    say(
        f"   {bill.period_start} – {bill.period_end}: {bill.usage} m³, {bill.total:,} yen, "
        f"of which tax {bill.tax:,}."
    )
    say(f"\n2. Late news. The bath dryer was removed on {story.removed_on}. The customer says so")
    say(f"   eight months later, on {story.reported_on}, and the clerk imports that one fact.")
    say("\n3. The settlement. The ledger replays the account. The old bills stay as issued.\n")
    show_lines(settlement.lines)
    say(f"Settlement {settlement.settlement}: {settlement.total:+,} yen, due {settlement.due_on}.")


def _suggest(story: "Story", db: str | None) -> None:
    say("\nLeft for you:")
    say("  This month is partly read and not yet billed, and some customers are in arrears.")
    say(f"  Accounts {' and '.join(story.awaiting_settlement)} await settlement.")
    say(f"  Account {story.held} is held: it cancelled, and {story.held_for} is not published")
    say(f"  (`tariff show {story.held_for} --toml` prints an example for `tariff publish`).")
    say("\nNext:")
    for words in (
        ("explain", story.bill.bill),
        ("statement", story.account),
        ("settle", "--dry-run"),
        ("report", "balances"),
        ("invoice", story.settlement.settlement, "--output", "notice.pdf"),
        ("serve",),
    ):
        say(f"  {command(*words, db=db)}")
