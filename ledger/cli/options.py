"""Options that many commands share, and opening the ledger that they name."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer
import typer.core

from ledger.cli.screen import without_passwords

if TYPE_CHECKING:
    from ledger.application import Ledger

T = TypeVar("T")
DEFAULT_DB = "ledger.db"


def parsed(parse: Callable[[str], T], text: str) -> T:
    try:
        return parse(text)
    except ValueError as error:
        raise typer.BadParameter(f"{without_passwords(text)[:40]!r}: {error}") from None


def _date(text: str) -> date:
    from ledger.files import parse_date

    return parsed(parse_date, text)


def month(text: str) -> str:
    from ledger.files import parse_month

    return parsed(parse_month, text)


def account_id(text: str) -> str:
    from ledger.files import parse_account

    return parsed(parse_account, text)


def date_option(help_text: str, *names: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(
        *names, parser=_date, metavar="DATE", help=help_text
    )
    return option


Db = Annotated[
    str | None,
    typer.Option(
        "--db",
        metavar="LEDGER",
        help=f"A SQLite file or a postgresql:// URL. Default: GASLEDGER_DB, or {DEFAULT_DB}.",
    ),
]
Actor = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="Who is recording. Default: GASLEDGER_ACTOR, or your login."),
]
Account = Annotated[str, typer.Argument(parser=account_id, metavar="ACCOUNT")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show the result, and record nothing.")]
Correct = Annotated[
    bool, typer.Option("--correct", help="Replace recorded values. Needs --reason.")
]
Reason = Annotated[str | None, typer.Option(metavar="TEXT", help="Why. It is kept in the log.")]
On = Annotated[date | None, date_option("The date of issue. Default: today.")]
Encoding = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="utf-8, shift_jis, euc-jp or utf-16, if in doubt."),
]
AsKnownAt = Annotated[
    str | None, typer.Option(metavar="WHEN", help="As it stood at a position or an ISO time.")
]
Workers = Annotated[
    int | None, typer.Option(min=1, max=256, metavar="N", help="Start N Dask workers here.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Use a running Dask scheduler's workers.")
]


def group(help_text: str, cls: type[typer.core.TyperGroup] | None = None) -> typer.Typer:
    return typer.Typer(
        cls=cls,
        help=help_text,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )


def _version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print("gasledger", version("gasledger"))
        raise typer.Exit


def before_the_command(
    db: Db = None,
    actor: Actor = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    for name, value in (("GASLEDGER_DB", db), ("GASLEDGER_ACTOR", actor)):
        if value:
            os.environ[name] = value


def location(db: str | None) -> str:
    return db or os.environ.get("GASLEDGER_DB") or DEFAULT_DB


def need_reason(needed: bool, reason: str | None, flag: str) -> None:
    if needed and not (reason or "").strip():
        raise typer.BadParameter(f"{flag} needs --reason TEXT.")


def opened(db: str | None, actor: str | None = None, *, create: bool = False) -> "Ledger":
    from ledger.application import Ledger

    return Ledger(location(db), create=create, actor=actor or os.environ.get("GASLEDGER_ACTOR"))


def opened_if_there(db: str | None) -> "Ledger | None":
    from domain.errors import NotFound

    try:
        return opened(db)
    except NotFound:
        return None


@contextmanager
def opened_to_record(db: str | None, actor: str | None, dry_run: bool) -> Iterator["Ledger"]:
    """Creates the ledger, unless this is a dry run: that tries an empty one and drops it."""
    found = opened_if_there(db) if dry_run else opened(db, actor, create=True)
    with (
        TemporaryDirectory() as folder,
        found or opened(str(Path(folder, DEFAULT_DB)), actor, create=True) as ledger,
    ):
        yield ledger
