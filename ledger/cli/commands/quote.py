"""quote"""

from contextlib import nullcontext
from typing import Annotated

import typer

from ledger.cli import options
from ledger.cli.screen import complain, print_json, say


def register(app: typer.Typer) -> None:
    app.command()(quote)


def _pairs(given: list[str] | None, flag: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in given or ():
        name, equals, value = text.replace("＝", "=").partition("=")
        if not (name and equals and value) or found.setdefault(name, value) != value:
            raise typer.BadParameter(f"{text!r}: give {flag} NAME=VALUE, once for each name.")
    return found


def _volume(text: str) -> str:
    from ledger.files import parse_decimal

    return f"{options.parsed(parse_decimal, text):f}"


def quote(
    tariff: Annotated[str, typer.Argument(help="A tariff's id, or a TOML file.")],
    month: Annotated[
        str, typer.Option(parser=options.month, metavar="YYYY-MM", help="The reading month.")
    ],
    usage: Annotated[str, typer.Option(parser=_volume, metavar="M3", help="Cubic metres.")],
    tariff_class: Annotated[
        str | None, typer.Option("--class", metavar="C", help="The contract's class.")
    ] = None,
    discount: Annotated[str | None, typer.Option(metavar="D", help="A discount's id.")] = None,
    fact: Annotated[
        list[str] | None, typer.Option(metavar="NAME=VALUE", help="Such as aircon_kw=56+71.")
    ] = None,
    index: Annotated[
        list[str] | None,
        typer.Option(
            metavar="SERIES=VALUE", help="The value for that month, in place of the ledger's."
        ),
    ] = None,
    days: Annotated[
        int | None, typer.Option(min=1, max=3660, metavar="N", help="Prorate for N days.")
    ] = None,
    as_json: options.AsJson = False,
    db: options.Db = None,
) -> None:
    """Price one period, step by step."""
    from domain.errors import Held, LedgerError
    from ledger import application
    from ledger.cli.views import show_steps

    facts, indices = _pairs(fact, "--fact"), _pairs(index, "--index")
    with options.opened_if_there(db) or nullcontext() as ledger:
        try:
            found = (ledger or application).quote(
                tariff,
                month=month,
                usage=usage,
                tariff_class=tariff_class,
                discount=discount,
                facts=facts,
                indices=indices,
                days=days,
            )
        except Held as held:
            hint = "A quote also takes --index SERIES=VALUE and --fact NAME=VALUE."
            lacking = "" if ledger else "There is no ledger to look in. "
            raise LedgerError("\n".join([*held.needs, lacking + hint])) from None
    for warning in found.warnings:
        complain(f"Warning: {warning}")
    if as_json:
        print_json(found)
        return
    show_steps(found.steps)
    say(f"\n{found.tariff}, {found.month}: {found.total:,} yen, of which tax {found.tax:,}")
