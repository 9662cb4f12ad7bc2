"""The commands statement, explain and history."""

from typing import Annotated

from domain.messages import phrase
from ledger.cli import options
from ledger.cli.options import argument, flag
from ledger.cli.parsing import Commands
from ledger.cli.screen import show

commands = Commands()


@commands.add("statement", phrase("Show an account's contracts, bills, payments and balance."))
def statement(
    account_id: options.Account,
    as_known_at: options.AsKnownAt = None,
    as_json: options.AsJson = False,
    db: options.Db = None,
) -> None:
    """Prints `Ledger.statement`."""
    from ledger.cli.views.statement import show_statement

    with options.opened(db) as ledger:
        found = ledger.statement(account_id, as_known_at=as_known_at)
    show(found, as_json, show_statement)


@commands.add("explain", phrase("Work a bill out step by step, as issued and as it stands now."))
def explain(
    document: Annotated[str, argument("BILL", phrase("A bill's or a settlement's id."))],
    as_known_at: options.AsKnownAt = None,
    as_json: options.AsJson = False,
    db: options.Db = None,
) -> None:
    """Prints `Ledger.explain`."""
    from ledger.cli.views.bills import show_explanation

    with options.opened(db) as ledger:
        found = ledger.explain(document, as_known_at=as_known_at)
    show(found, as_json, show_explanation)


@commands.add("history", phrase("List an account's events: who recorded what, when and why."))
def history(
    account_id: Annotated[
        str | None, argument("ACCOUNT", phrase("An account's id."), parser=options.account_id)
    ] = None,
    catalog: Annotated[
        bool, flag("--catalog", phrase("The tariffs, indices and issuer instead."))
    ] = False,
    as_known_at: options.AsKnownAt = None,
    as_json: options.AsJson = False,
    db: options.Db = None,
) -> None:
    """Prints `Ledger.history`, of one account or of the catalog."""
    from ledger.cli.views.events import show_events

    if (account_id is None) != catalog:
        raise options.either(phrase("an account"), "--catalog")
    with options.opened(db) as ledger:
        found = ledger.history(account_id, as_known_at=as_known_at)
    show(found, as_json, show_events)
