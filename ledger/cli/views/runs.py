"""Billing and settlement runs."""

from collections import Counter

from domain.account.billing import Hold
from domain.messages import Message, joined, phrase, term
from ledger.application.results import BillingRun, SettlementRun
from ledger.cli.screen import command, complain, first_few, print_table, say
from ledger.cli.views.bills import show_lines
from ledger.output.counts import counted

NEEDS_SHOWN = 100


def show_billing(run: BillingRun, db: str | None) -> None:
    """What a billing run issued, held and doubted."""
    if run.implausible:
        say(
            phrase(
                "Implausible usage in {periods}:", periods=counted(len(run.implausible), "period")
            )
        )
        for doubt in first_few(run.implausible):
            say(joined([joined([doubt.account, doubt.period_end]), doubt.reason], ": "), 2)
    _show_held(run.held)
    figures = phrase(
        "{bills} to {accounts}: {total:,} yen, of which tax {tax:,}",
        bills=counted(run.bills, "bill"),
        accounts=counted(run.accounts, "account"),
        total=run.total,
        tax=run.tax,
    )
    say(_issued(figures, run.dry_run))
    if run.late_charges:
        say(
            phrase(
                "And {charges}: {total:,} yen.",
                charges=counted(run.late_charges, "late charge"),
                total=run.late_charge_total,
            )
        )
    if run.settlements:
        say(
            phrase(
                "And {settlements}, for the bills that new ones replace: {total:+,} yen.",
                settlements=counted(run.settlements, "settlement"),
                total=run.settlement_total,
            )
        )
    if run.overdue_on_arrival:
        say(
            phrase(
                "Overdue on arrival: {bills}. The tariff's least_days_after_issue gives such "
                "bills time.",
                bills=counted(run.overdue_on_arrival, "bill"),
            )
        )
    waiting = phrase(
        "Held: {held:,}. Awaiting settlement: {waiting:,}",
        held=len(run.held),
        waiting=run.awaiting_settlement,
    )
    if run.awaiting_settlement:
        say(joined([waiting, command("settle", "--dry-run", db=db)], ": "))
    else:
        say(phrase("{sentence}.", sentence=waiting))


def show_needs(held: list[Hold]) -> None:
    """On standard error, what would release the held accounts, the commonest need first."""
    needs = Counter(need for hold in held for need in hold.needs)
    for need, count in needs.most_common(NEEDS_SHOWN):
        complain(
            phrase(
                "To release {accounts}: {need}", accounts=counted(count, "held account"), need=need
            )
        )
    if len(needs) > NEEDS_SHOWN:
        complain(phrase("`report unbilled` lists the rest."))


def show_settling(run: SettlementRun, shown: int) -> None:
    """The lines of the first `shown` accounts of a settlement run, and then its totals."""
    for done in run.details[:shown]:
        outcome = phrase("no settlement")
        if done.settlement:
            outcome = phrase(
                "settlement {settlement}, {total:+,} yen, due {due_on}",
                settlement=done.settlement,
                total=done.total,
                due_on=done.due_on,
            )
        say(joined([phrase("Account {account}", account=done.account), outcome], ": "))
        if done.lines:
            show_lines(done.lines)
        for late in done.late_charges:
            say(
                phrase(
                    "Late charge on {bill}: {amount:+,} yen: {working}",
                    bill=late.bill,
                    amount=late.amount,
                    working=late.working,
                )
            )
        say()
    if run.accounts > shown:
        say(
            phrase(
                "… and {count:,} more. Name an account to see its periods.",
                count=run.accounts - shown,
            )
        )
        say()
    _show_held(run.held)
    if run.rerated:
        say(
            phrase(
                "Re-rated at the same total, for the reports alone: {periods}.",
                periods=counted(run.rerated, "period"),
            )
        )
    if run.accounts:
        _show_totals(run)
    else:
        say(
            phrase(
                "Replayed {accounts}: nothing to settle.", accounts=counted(run.replayed, "account")
            )
        )


def _show_totals(run: SettlementRun) -> None:
    bills = counted(run.bills, "bill")
    if run.bills:
        bills = phrase(
            "{bills} from {first} to {last}",
            bills=bills,
            first=run.first_period_start,
            last=run.last_period_end,
        )
    say(
        phrase(
            "Replayed {accounts}: differences in {differing:,}, on {bills}.",
            accounts=counted(run.replayed, "account"),
            differing=run.accounts,
            bills=bills,
        )
    )
    sides = {
        term("heading", "overcharged"): run.overcharges,
        term("heading", "undercharged"): run.undercharges,
    }
    print_table(
        [
            "",
            term("heading", "bills"),
            term("heading", "total"),
            term("heading", "smallest"),
            term("heading", "largest"),
        ],
        [
            [name, each.count, each.total, each.smallest, each.largest]
            for name, each in sides.items()
        ],
    )
    extras = {
        term("posting", "Uplift"): run.uplift,
        term("column", "Waived"): run.waived,
        term("column", "Late charges"): run.late_charge_total,
    }
    for name in filter(extras.get, extras):
        say(phrase("{name}: {amount:+,} yen.", name=name, amount=extras[name]))
    if run.time_barred:
        say(
            phrase(
                "Past the limitation period: {lines}, flagged and kept.",
                lines=counted(run.time_barred, "line"),
            )
        )
    figures = phrase(
        "{settlements}: {total:+,} yen",
        settlements=counted(run.settlements, "settlement"),
        total=run.total,
    )
    say(_issued(figures, run.dry_run))


def _issued(figures: Message, dry_run: bool) -> Message:
    if dry_run:
        return phrase("Would issue {figures}.", figures=figures)
    return phrase("Issued {figures}.", figures=figures)


def _show_held(held: list[Hold]) -> None:
    if held:
        say(phrase("Held:"))
    for hold in first_few(held):
        who, need = hold.account, hold.needs[0]
        if hold.period_end:
            who = phrase("{account}, from the period to {day}", account=who, day=hold.period_end)
        if len(hold.needs) > 1:
            need = phrase("{need} (and {count} more)", need=need, count=len(hold.needs) - 1)
        say(joined([who, need], ": "), 2)
