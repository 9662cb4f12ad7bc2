"""The commands compare and reconcile."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Annotated, Any

import typer

from domain.dates import first_day, last_day
from domain.messages import Message, phrase
from ledger.cli import options
from ledger.cli.options import argument, flag, option
from ledger.cli.parsing import Commands
from ledger.cli.screen import complain, print_json, progress_bar, say, show, warn

commands = Commands()


def _bound(name: str, help_text: Message, day_of_month: Callable[[str], date]) -> Any:
    """An option that takes a day, or a month that stands for its first or last day."""

    def parse(text: str) -> date:
        from ledger.application.inputs import parse_date, parse_month

        with suppress(ValueError):
            return parse_date(text)
        with suppress(ValueError):
            return day_of_month(parse_month(text))
        return options.parsed(parse_date, text)

    return option("WHEN", help_text, name, parser=parse)


First = Annotated[
    date | None, _bound("--from", phrase("Periods that end from this month or day."), first_day)
]
Last = Annotated[
    date | None, _bound("--to", phrase("Periods that end by this month or day."), last_day)
]
Tariffs = Annotated[list[str], argument("TARIFF", phrase("Draft TOML files, or tariffs' ids."))]
OnlyAccounts = Annotated[
    list[str] | None,
    option(
        "ACCOUNT",
        phrase("Only this account, with its cheapest plan. Repeatable."),
        "--account",
        parser=options.account_id,
    ),
]
Replaces = Annotated[
    list[str] | None,
    option("ID", phrase("The tariff whose holders move to a new one. Repeatable.")),
]
Throughout = Annotated[
    bool, flag("--throughout", phrase("Apply drafts to every period, whatever their date."))
]


@commands.add("compare", phrase("Re-rate history under draft tariffs. Nothing is recorded."))
def compare(
    tariffs: Tariffs,
    accounts: OnlyAccounts = None,
    replaces: Replaces = None,
    first: First = None,
    last: Last = None,
    throughout: Throughout = False,
    encoding: options.Encoding = None,
    as_json: options.AsJson = False,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    db: options.Db = None,
) -> None:
    """Prints `Ledger.compare`. The exit status is 1 if no period could be compared."""
    from ledger.cli.views.comparison import show_case, show_choice

    options.learn_names_of_tariffs(tariffs, encoding)
    with options.opened(db) as ledger, progress_bar() as progress:
        result = ledger.compare(
            tariffs,
            accounts=accounts,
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
            show_case(case)
        for choice in result.choices:
            show_choice(choice)
        say(phrase("Nothing was recorded."))
    if not any(case.periods for case in result.cases):
        complain(
            Message(
                "nothing_compared",
                "No period could be compared. Check the tariffs' ids, --from and --to.",
            )
        )
        raise typer.Exit(1)


@commands.add(
    "reconcile", phrase("Check another system's bills against ours. Nothing is recorded.")
)
def reconcile(
    file: Annotated[Path, argument("FILE", phrase("CSV or Excel: account,period_end,total."))],
    encoding: options.Encoding = None,
    as_json: options.AsJson = False,
    db: options.Db = None,
) -> None:
    """Prints `Ledger.reconcile`. The exit status is 1 if a bill differs."""
    from ledger.cli.views.reconciliation import show_reconciliation

    with options.opened(db) as ledger, progress_bar() as progress:
        result = ledger.reconcile(file, encoding=encoding, progress=progress)
    warn(result.warnings)
    show(result, as_json, show_reconciliation)
    raise typer.Exit(int(bool(result.differences)))
