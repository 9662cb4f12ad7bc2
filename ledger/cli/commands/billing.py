"""bill and settle"""

from collections import Counter
from datetime import date
from typing import TYPE_CHECKING, Annotated

import typer

from ledger.cli import options
from ledger.cli.screen import (
    command,
    complain,
    counted,
    first_few,
    print_json,
    print_table,
    progress_bar,
    say,
)

if TYPE_CHECKING:
    from domain.account.billing import Hold
    from ledger.runs.billing import BillingRun
    from ledger.runs.settling import SettlementRun

ACCOUNTS_SHOWN = 10
Accounts = Annotated[
    list[str] | None,
    typer.Argument(parser=options.account_id, metavar="[ACCOUNT]...", help="Only these accounts."),
]


def register(app: typer.Typer) -> None:
    app.command()(bill)
    app.command()(settle)


def bill(
    through: Annotated[date, options.date_option("Bill the periods that end by this day.")],
    accounts: Accounts = None,
    on: options.On = None,
    hold_implausible: Annotated[
        bool,
        typer.Option("--hold-implausible", help="Hold usage that is unlike the account's own."),
    ] = False,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Issue a bill for every unbilled period, and the late charges now due."""
    with options.opened(db, actor) as ledger, progress_bar() as progress:
        run = ledger.bill(
            through,
            on=on,
            accounts=accounts or None,
            hold_implausible=hold_implausible,
            dry_run=dry_run,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    print_json(run) if as_json else _show_billing(run, db)
    _finish(run.held)


def _show_billing(run: "BillingRun", db: str | None) -> None:
    if run.implausible:
        say(f"Implausible usage in {counted(len(run.implausible), 'period')}:")
        for doubt in first_few(run.implausible):
            say(f"  {doubt.account}, {doubt.period_end}: {doubt.reason}")
    _show_held(run.held)
    say(
        f"{'Would issue' if run.dry_run else 'Issued'} {counted(run.bills, 'bill')} to "
        f"{counted(run.accounts, 'account')}: {run.total:,} yen, of which tax {run.tax:,}."
    )
    if run.late_charges:
        say(f"And {counted(run.late_charges, 'late charge')}: {run.late_charge_total:,} yen.")
    waiting = f": {command('settle', '--dry-run', db=db)}" if run.awaiting_settlement else "."
    say(f"Held: {len(run.held):,}. Awaiting settlement: {run.awaiting_settlement:,}{waiting}")


def _show_held(held: list["Hold"]) -> None:
    if held:
        say("Held:")
        for hold in first_few(held):
            since = f", from the period to {hold.period_end}" if hold.period_end else ""
            more = f" (and {len(hold.needs) - 1} more)" if len(hold.needs) > 1 else ""
            say(f"  {hold.account}{since}: {hold.needs[0]}{more}")


def _finish(held: list["Hold"]) -> None:
    needs = Counter(need for hold in held for need in hold.needs)
    for need, count in needs.most_common(100):
        complain(f"To release {counted(count, 'held account')}: {need}")
    if len(needs) > 100:
        complain("`report unbilled` lists the rest.")
    raise typer.Exit(int(bool(held)))


def settle(
    accounts: Accounts = None,
    all_accounts: Annotated[bool, typer.Option("--all", help="Replay every account.")] = False,
    on: options.On = None,
    waive: Annotated[
        bool,
        typer.Option("--waive-undercharges", help="Refund overcharges, and waive undercharges."),
    ] = False,
    reason: options.Reason = None,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Replay the accounts whose past has changed, and issue the differences."""
    options.need_reason(waive, reason, "--waive-undercharges")
    if accounts and all_accounts:
        raise typer.BadParameter("Give either accounts or --all.")
    with options.opened(db, actor) as ledger, progress_bar() as progress:
        run = ledger.settle(
            accounts or None,
            all_accounts=all_accounts,
            on=on,
            waive_undercharges=waive,
            reason=reason,
            dry_run=dry_run,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    print_json(run) if as_json else _show_settlement(run, len(accounts or ()) or ACCOUNTS_SHOWN)
    _finish(run.held)


def _show_settlement(run: "SettlementRun", shown: int) -> None:
    from ledger.cli.views import show_lines

    for done in run.details[:shown]:
        named = f"settlement {done.settlement}, {done.total:+,} yen, due {done.due_on}"
        say(f"Account {done.account}: {named if done.settlement else 'no settlement'}")
        if done.lines:
            show_lines(done.lines)
        for late in done.late_charges:
            say(f"Late charge on {late.bill}: {late.amount:+,} yen: {late.working}")
        say()
    if run.accounts > shown:
        say(f"… and {run.accounts - shown:,} more. Name an account to see its periods.\n")
    _show_held(run.held)
    replayed = f"Replayed {counted(run.replayed, 'account')}"
    if not run.accounts:
        say(f"{replayed}: nothing to settle.")
        return
    span = f" from {run.first_period_start} to {run.last_period_end}" if run.bills else ""
    say(f"{replayed}: differences in {run.accounts:,}, on {counted(run.bills, 'bill')}{span}.")
    print_table(
        ["", "bills", "total", "smallest", "largest"],
        [
            [name, each.count, each.total, each.smallest, each.largest]
            for name, each in (("overcharged", run.overcharges), ("undercharged", run.undercharges))
        ],
    )
    extras = {"Uplift": run.uplift, "Waived": run.waived, "Late charges": run.late_charge_total}
    for name in filter(extras.get, extras):
        say(f"{name}: {extras[name]:+,} yen.")
    if run.time_barred:
        say(f"Past the limitation period: {counted(run.time_barred, 'line')}, flagged and kept.")
    verb = "Would issue" if run.dry_run else "Issued"
    say(f"{verb} {counted(run.settlements, 'settlement')}: {run.total:+,} yen.")
