"""statement, explain and history"""

from typing import Annotated

import typer

from ledger.cli import options
from ledger.cli.screen import print_json


def register(app: typer.Typer) -> None:
    for command in (statement, explain, history):
        app.command()(command)


def statement(
    account: options.Account,
    as_known_at: options.AsKnownAt = None,
    as_json: options.AsJson = False,
    db: options.Db = None,
) -> None:
    """Show an account's contracts, bills, payments and balance."""
    from ledger.cli.views import show_statement

    with options.opened(db) as ledger:
        found = ledger.statement(account, as_known_at=as_known_at)
    (print_json if as_json else show_statement)(found)


def explain(
    bill: Annotated[str, typer.Argument(help="A bill's or a settlement's id.")],
    as_known_at: options.AsKnownAt = None,
    as_json: options.AsJson = False,
    db: options.Db = None,
) -> None:
    """Work a bill out step by step, as issued and as it stands now."""
    from ledger.cli.views import show_explanation

    with options.opened(db) as ledger:
        found = ledger.explain(bill, as_known_at=as_known_at)
    (print_json if as_json else show_explanation)(found)


def history(
    account: Annotated[
        str | None, typer.Argument(parser=options.account_id, metavar="ACCOUNT")
    ] = None,
    catalog: Annotated[
        bool, typer.Option("--catalog", help="The tariffs, indices and issuer instead.")
    ] = False,
    as_known_at: options.AsKnownAt = None,
    as_json: options.AsJson = False,
    db: options.Db = None,
) -> None:
    """List an account's events: who recorded what, when and why."""
    from ledger.cli.views import show_events

    if (account is None) != catalog:
        raise typer.BadParameter("Give either an account or --catalog.")
    with options.opened(db) as ledger:
        found = ledger.history(account, as_known_at=as_known_at)
    (print_json if as_json else show_events)(found)
