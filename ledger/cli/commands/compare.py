"""compare and reconcile"""

from collections import Counter
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ledger.cli import options
from ledger.cli.screen import (
    complain,
    counted,
    first_few,
    print_json,
    print_table,
    progress_bar,
    say,
)

if TYPE_CHECKING:
    from ledger.runs.comparing import Case
    from ledger.runs.reconciling import Reconciliation
    from projections.comparison.plans import Choice, Plan

LARGEST_SHOWN, DIFFERENCES_SHOWN = 5, 50


def register(app: typer.Typer) -> None:
    app.command()(compare)
    app.command()(reconcile)


def _day(text: str, last: bool) -> date:
    from domain.dates import first_day, last_day
    from ledger.files import parse_date, parse_month

    try:
        return parse_date(text)
    except ValueError:
        try:
            return (last_day if last else first_day)(parse_month(text))
        except ValueError:
            return options.parsed(parse_date, text)


def _bound(name: str, help_text: str, last: bool) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(
        name, parser=lambda text: _day(text, last), metavar="WHEN", help=help_text
    )
    return option


def compare(
    tariffs: Annotated[
        list[str], typer.Argument(metavar="TARIFF...", help="Draft TOML files, or tariffs' ids.")
    ],
    account: Annotated[
        list[str] | None,
        typer.Option(
            "--account",
            parser=options.account_id,
            metavar="ACCOUNT",
            help="Only this account, with its cheapest plan. Repeatable.",
        ),
    ] = None,
    replaces: Annotated[
        list[str] | None,
        typer.Option(metavar="ID", help="The tariff whose holders move to a new one. Repeatable."),
    ] = None,
    first: Annotated[
        date | None, _bound("--from", "Periods that end from this month or day.", last=False)
    ] = None,
    last: Annotated[
        date | None, _bound("--to", "Periods that end by this month or day.", last=True)
    ] = None,
    throughout: Annotated[
        bool,
        typer.Option("--throughout", help="Apply drafts to every period, whatever their date."),
    ] = False,
    encoding: options.Encoding = None,
    as_json: options.AsJson = False,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    db: options.Db = None,
) -> None:
    """Re-rate history under draft tariffs. Nothing is recorded."""
    with options.opened(db) as ledger, progress_bar() as progress:
        result = ledger.compare(
            tariffs,
            accounts=account,
            replaces=replaces,
            first=first,
            last=last,
            throughout=throughout,
            encoding=encoding,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    if as_json:
        print_json(result)
    else:
        for case in result.cases:
            _show_case(case)
        for choice in result.choices:
            _show_choice(choice)
        say("Nothing was recorded.")
    if not any(case.periods for case in result.cases):
        complain("No period could be compared. Check the tariffs' ids, --from and --to.")
        raise typer.Exit(1)


def _show_case(case: "Case") -> None:
    for reading in case.readings:
        say(reading.description)
    if case.periods:
        say(
            f"Compared {counted(case.periods, 'period')} of {counted(case.accounts, 'account')}, "
            f"ending from {case.first_period_end} to {case.last_period_end}."
        )
        share = f", {case.change / case.before:+.2%}" if case.before else ""
        say(
            f"Revenue: {case.before:,} → {case.after:,} yen: {case.change:+,}{share} "
            f"({case.change_without_tax:+,} without tax)."
        )
        _show_accounts(case)
    if case.unpriced_periods:
        say(f"Left out, with no price: {counted(case.unpriced_periods, 'period')}.")
    for lack in first_few(case.unpriced):
        side = "In the ledger itself" if lack.in_ledger else "Under this tariff"
        example = f"such as {lack.account}, {lack.period_end}"
        say(f"  {side}, {counted(lack.periods, 'period')} ({example}): {lack.need}")
    say()


def _show_accounts(case: "Case") -> None:
    sides = {"Paying less": case.gainers, "Paying more": case.losers}
    for name, changes in sides.items():
        amount = f", {sum(each.change for each in changes):+,} yen" if changes else ""
        say(f"{name}: {counted(len(changes), 'account')}{amount}.")
    say(f"Unchanged: {counted(case.accounts - len(case.gainers) - len(case.losers), 'account')}.")
    if case.by_period:
        names = "account period_end usage tariff discount before after change"
        rows: list[object] = [*case.by_period]
    else:
        names = "account periods before after change"
        rows = [*case.gainers[:LARGEST_SHOWN], *case.losers[:LARGEST_SHOWN]]
    if rows:
        say()
        print_table(names.split(), [[getattr(row, n) for n in names.split()] for row in rows])
    if not case.by_period and len(rows) < len(case.gainers) + len(case.losers):
        say("These are the largest changes. --json lists them all.")


def _named(plan: "Plan") -> str:
    kind = f" class {plan.tariff_class}" if plan.tariff_class else ""
    return plan.tariff + kind + (f" with {plan.discount}" if plan.discount else "")


def _remark(plan: "Plan") -> str:
    if plan.rules_out:
        return f"not eligible: {'; '.join(plan.rules_out)}"
    if plan.needs:
        return f"no price: {plan.needs[0]}"
    facts = dict.fromkeys(condition.split()[0] for condition in plan.unverified)
    return f"unverified: {', '.join(facts)}" if facts else "eligible"


def _show_choice(choice: "Choice") -> None:
    periods = counted(choice.periods, "period")
    say(
        f"Account {choice.account} pays {choice.present:,} yen over {periods}. On its latest facts:"
    )
    print_table(
        ["plan", "total", "change", "conditions"],
        [[_named(plan), plan.total, plan.change, _remark(plan)] for plan in choice.plans],
    )
    best, doubtful = choice.cheapest, choice.cheaper_if_verified
    if best:
        say(f"Cheapest with every condition verified: {_named(best)}, {best.change:+,} yen.")
    else:
        say("No plan has every condition verified.")
    if doubtful:
        say(
            f"Cheapest of all: {_named(doubtful)}, {doubtful.change:+,} yen, if these are verified:"
        )
        for condition in doubtful.unverified:
            say(f"  {condition}")
    say()


def reconcile(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="CSV or Excel: account,period_end,total.")
    ],
    encoding: options.Encoding = None,
    as_json: options.AsJson = False,
    db: options.Db = None,
) -> None:
    """Check another system's bills against ours. Nothing is recorded."""
    with options.opened(db) as ledger, progress_bar() as progress:
        result = ledger.reconcile(file, encoding=encoding, progress=progress)
    for warning in first_few(result.warnings, complain):
        complain(f"Warning: {warning}")
    print_json(result) if as_json else _show_reconciliation(result)
    raise typer.Exit(int(bool(result.differences)))


def _show_reconciliation(result: "Reconciliation") -> None:
    found = result.differences
    unexplained = {"amount": "unexplained", "missing": "not in their file", "extra": "not in ours"}
    causes = [each.likely_cause or unexplained[each.kind] for each in found]
    if found:
        print_table(
            ["account", "period_end", "theirs", "ours", "likely cause"],
            [
                [d.account, d.period_end, d.theirs, d.ours, "; or ".join([cause, *d.other_causes])]
                for d, cause in zip(found[:DIFFERENCES_SHOWN], causes, strict=False)
            ],
        )
        if len(found) > DIFFERENCES_SHOWN:
            say(f"… and {len(found) - DIFFERENCES_SHOWN:,} more. --json lists them all.")
        say()
    kinds = Counter(each.kind for each in found)
    say(
        f"Their {counted(result.bills, 'bill')}, ending from {result.first_period_end} to "
        f"{result.last_period_end}: {result.agreed:,} the same, {kinds['amount']:,} different, "
        f"{kinds['extra']:,} extra. Missing from their file: {kinds['missing']:,}."
    )
    for cause, count in Counter(each.partition(":")[0] for each in causes).most_common():
        say(f"  {count:,} {cause}")
