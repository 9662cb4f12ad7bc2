"""The command demo."""

from textwrap import fill
from typing import TYPE_CHECKING

from domain.messages import Message, Name, joined, phrase
from ledger.cli import options
from ledger.cli.language import spoken
from ledger.cli.parsing import Commands
from ledger.cli.screen import command, print_json, progress_bar, say

if TYPE_CHECKING:
    from ledger.demo.plot import Story

commands = Commands()
_WIDTH = 86


@commands.add(
    "demo", phrase("Build a sample ledger, and follow one lost discount to its settlement.")
)
def demo(as_json: options.AsJson = False, db: options.Db = None) -> None:
    """Builds the demo's ledger, tells its story, and suggests what to try next."""
    from ledger.application.base import today
    from ledger.demo.building import build_demo

    location = options.location(db)
    with progress_bar() as progress:
        story = build_demo(location, today(), progress)
    if as_json:
        print_json(story)
        return
    options.learn_names_of_tariffs()
    _introduce(story, phrase("the database") if "://" in location else location)
    _tell(story)
    _suggest(story, None if location == options.DEFAULT_DB and not db else location)


def _introduce(story: "Story", name: str) -> None:
    say(
        phrase(
            "Built {ledger}: {customers} customers on five tariffs, {bills:,} bills, {first} to "
            "{last}.",
            ledger=name,
            customers=story.customers,
            bills=story.bills,
            first=story.first_month,
            last=story.last_month,
        )
    )
    _paragraph(
        phrase(
            "Invented: the customers, the issuer, the bank, every import price, and 10% versions "
            "of the tariffs that fix tax at 8%. General tariffs are examples. The subsidies are "
            "real."
        ),
        0,
    )


def _tell(story: "Story") -> None:
    from ledger.cli.views.bills import show_lines

    bill, settlement, wrong = story.bill, story.settlement, story.past_difference
    say()
    _paragraph(
        phrase(
            "1. The takeover. {bills:,} past bills and {balance:,} yen of balances came from the "
            "old system. One bill differed from our price, and was put right: account {account} "
            "was charged {theirs:,} yen for {ours:,} ({cause}).",
            bills=story.past_bills,
            balance=story.taken_over,
            account=wrong.account,
            theirs=wrong.theirs,
            ours=wrong.ours,
            cause=wrong.kind_of_cause,
        )
    )
    say()
    _paragraph(
        phrase(
            "2. A bill. {name} (account {account}) has the {discount} discount on {tariff}, for a "
            "bath dryer and an efficient heater.",
            name=story.name,
            account=story.account,
            discount=Name("discount", bill.discount or "", bill.tariff),
            tariff=Name("tariff", bill.tariff),
        )
    )
    say(
        phrase(
            "{start} – {end}: {usage} m³, {total:,} yen, of which tax {tax:,}.",
            start=bill.period_start,
            end=bill.period_end,
            usage=bill.usage,
            total=bill.total,
            tax=bill.tax,
        ),
        3,
    )
    say()
    _paragraph(
        phrase(
            "3. Late news. The bath dryer was removed on {removed_on}. The customer says so eight "
            "months later, on {reported_on}, and the clerk imports that one fact.",
            removed_on=story.removed_on,
            reported_on=story.reported_on,
        )
    )
    say()
    say(phrase("4. The settlement. The ledger replays the account. The old bills stay as issued."))
    say()
    show_lines(settlement.lines)
    say(
        phrase(
            "Settlement {settlement}: {total:+,} yen, due {due_on}.",
            settlement=settlement.settlement,
            total=settlement.total,
            due_on=settlement.due_on,
        )
    )


def _paragraph(text: Message, hanging: int = 3) -> None:
    """Wraps English at its spaces. Japanese has none to break at, so the terminal wraps it."""
    say(
        text
        if spoken().japanese
        else fill(text, _WIDTH, subsequent_indent=" " * hanging, break_on_hyphens=False)
    )


def _suggest(story: "Story", db: str | None) -> None:
    say()
    say(phrase("Left for you:"))
    say(
        phrase("This month is partly read and not yet billed, and some customers are in arrears."),
        2,
    )
    say(
        phrase(
            "Accounts {accounts} await settlement.",
            accounts=joined(story.awaiting_settlement, " and "),
        ),
        2,
    )
    say(
        phrase(
            "Account {account} is held: it cancelled, and {tariff} is not published",
            account=story.held,
            tariff=Name("tariff", story.held_for),
        ),
        2,
    )
    say(
        phrase(
            "(`tariff show {tariff} --toml` prints an example for `tariff publish`).",
            tariff=story.held_for,
        ),
        2,
    )
    say()
    say(phrase("Next:"))
    for words in (
        ("explain", story.bill.bill),
        ("statement", story.account),
        ("settle", "--dry-run"),
        ("report", "balances"),
        ("invoice", story.settlement.settlement, "--output", "notice.pdf"),
        ("serve",),
    ):
        say(command(*words, db=db), 2)
