"""Options that many commands share, and opening the ledger that they name."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import date
from enum import StrEnum
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from domain.errors import LedgerError, NotFound
from domain.messages import Message, joined, message_of, phrase
from ledger.cli.language import learn_names, spoken
from ledger.cli.screen import without_passwords
from ledger.i18n.names import names_in

if TYPE_CHECKING:
    from ledger.application import Ledger

T = TypeVar("T")
DEFAULT_DB = "ledger.db"


def parsed(parse: Callable[[str], T], text: str) -> T:
    """Parses a value from the command line. What the parser refuses is wrong usage."""
    try:
        return parse(text)
    except ValueError as error:
        quoted = repr(without_passwords(text)[:40])
        raise typer.BadParameter(joined([quoted, message_of(error)], ": ")) from None


def _date(text: str) -> date:
    from ledger.application.inputs import parse_date

    return parsed(parse_date, text)


def _month(text: str) -> str:
    from ledger.application.inputs import parse_month

    return parsed(parse_month, text)


def _moment(text: str) -> str:
    from ledger.application.inputs import iso_moment

    return iso_moment(text)


def account_id(text: str) -> str:
    """Parses an account's id."""
    from ledger.application.inputs import parse_account

    return parsed(parse_account, text)


def option(metavar: str, help_text: Message, *names: str, **settings: Any) -> Any:
    """An option that takes a value. A `metavar` such as a|b lists its choices."""
    return typer.Option(*names, metavar=metavar, help=help_text, **settings)


def flag(name: str, help_text: Message) -> Any:
    """An option that takes no value."""
    return typer.Option(name, help=help_text)


def argument(metavar: str, help_text: Message | None = None, **settings: Any) -> Any:
    """A positional argument. A file that cannot be read is left for the ledger to explain."""
    return typer.Argument(metavar=metavar, help=help_text, readable=False, **settings)


def date_option(help_text: Message, *names: str) -> Any:
    """An option that takes a date in any usual spelling."""
    return option("DATE", help_text, *names, parser=_date)


def month_option(help_text: Message, *names: str) -> Any:
    """An option that takes a month in any usual spelling."""
    return option("YYYY-MM", help_text, *names, parser=_month)


class LanguageCode(StrEnum):
    """The values of `--language`."""

    ja = "ja"
    en = "en"


Db = Annotated[
    str | None,
    option(
        "LEDGER",
        phrase("A SQLite file or a postgresql:// URL. Default: GASLEDGER_DB, or ledger.db."),
        "--db",
    ),
]
Actor = Annotated[
    str | None, option("NAME", phrase("Who is recording. Default: GASLEDGER_ACTOR, or your login."))
]
Account = Annotated[str, argument("ACCOUNT", phrase("An account's id."), parser=account_id)]
Accounts = Annotated[
    list[str] | None, argument("ACCOUNT", phrase("Only these accounts."), parser=account_id)
]
File = Annotated[Path, argument("FILE")]
Files = Annotated[list[Path] | None, argument("FILE")]
AsJson = Annotated[bool, flag("--json", phrase("Print one JSON document."))]
DryRun = Annotated[bool, flag("--dry-run", phrase("Show the result, and record nothing."))]
Correct = Annotated[bool, flag("--correct", phrase("Replace recorded values. Needs --reason."))]
_REASON = option("TEXT", phrase("Why. It is kept in the log."))
Reason = Annotated[str | None, _REASON]
NeededReason = Annotated[str, _REASON]
On = Annotated[date | None, date_option(phrase("The date of issue. Default: today."))]
Encoding = Annotated[
    str | None, option("NAME", phrase("utf-8, shift_jis, euc-jp or utf-16, if in doubt."))
]
AsKnownAt = Annotated[
    str | None,
    option("WHEN", phrase("As it stood at a position, a day or a time."), parser=_moment),
]
Workers = Annotated[int | None, option("N", phrase("Start N Dask workers here."), min=1, max=256)]
Scheduler = Annotated[
    str | None, option("ADDRESS", phrase("Use a running Dask scheduler's workers."))
]


def _version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print("gasledger", version("gasledger"))
        raise typer.Exit


def before_the_command(
    db: Db = None,
    actor: Actor = None,
    language: Annotated[
        LanguageCode | None,
        option(
            "ja|en",
            phrase("Japanese or English. Default: GASLEDGER_LANGUAGE, or your locale."),
            expose_value=False,
        ),
    ] = None,
    log: Annotated[
        bool,
        typer.Option(
            "--log", help=phrase("Log what is done to standard error."), expose_value=False
        ),
    ] = False,
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_version, is_eager=True, help=phrase("Show the version.")
        ),
    ] = False,
) -> None:
    """Takes the options that stand before the command's name."""
    for name, value in (("GASLEDGER_DB", db), ("GASLEDGER_ACTOR", actor)):
        if value:
            os.environ[name] = value


def location(db: str | None) -> str:
    """Where the ledger is: by `--db`, by GASLEDGER_DB, or in the default file."""
    return db or os.environ.get("GASLEDGER_DB") or DEFAULT_DB


def need_reason(needed: bool, reason: str | None, needed_by: str) -> None:
    """Refuses a missing `--reason` as wrong usage, before the ledger is opened."""
    if needed and not (reason or "").strip():
        raise typer.BadParameter(
            Message("reason_option_needed", "{name} needs --reason TEXT.", name=needed_by)
        )


def either(one: str, other: str) -> typer.BadParameter:
    """The error for two options that exclude each other, or of which one is needed."""
    return typer.BadParameter(
        Message("give_either", "Give either {one} or {other}.", one=one, other=other)
    )


def opened(db: str | None, actor: str | None = None, *, create: bool = False) -> "Ledger":
    """Opens the ledger, and learns its names if they will be shown."""
    from ledger.application import Ledger

    ledger = Ledger(location(db), create=create, actor=actor or os.environ.get("GASLEDGER_ACTOR"))
    learn_names_of(ledger)
    return ledger


def learn_names_of(ledger: "Ledger") -> None:
    """Lets Japanese show the names of this ledger's tariffs, discounts and facts."""
    if spoken().japanese:
        with suppress(LedgerError):  # a damaged ledger must still open, to be verified
            learn_names(ledger.names())


def learn_names_of_tariffs(files: Iterable[str | Path] = (), encoding: str | None = None) -> None:
    """The same for the shipped tariffs and any among these files. Call it before `opened`."""
    from ledger.application.tariff_list import listed_tariffs, read_tariff

    if spoken().japanese:
        learn_names(names_in(each.tariff for each in listed_tariffs(None)))
        # A pipe can be read only once, and the command itself tells what is wrong with a file.
        for file in filter(os.path.isfile, files):
            with suppress(LedgerError):
                learn_names(names_in([read_tariff(file, encoding)]))


def opened_if_there(db: str | None) -> "Ledger | None":
    """The ledger, for a command that also works without one."""
    try:
        return opened(db)
    except NotFound:
        return None


@contextmanager
def opened_to_record(db: str | None, actor: str | None, dry_run: bool) -> Iterator["Ledger"]:
    """Opens or creates the ledger. Where there is none, a dry run gets an empty one to drop."""
    found = opened_if_there(db) if dry_run else opened(db, actor, create=True)
    with (
        TemporaryDirectory() as folder,
        found or opened(str(Path(folder, DEFAULT_DB)), actor, create=True) as ledger,
    ):
        yield ledger
