"""tariff list, show, check and publish"""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ledger.cli import options
from ledger.cli.commands.recording import show_imported
from ledger.cli.screen import complain, print_json, print_table, say

if TYPE_CHECKING:
    from domain.tariff.schema import Tariff

Files = Annotated[list[Path], typer.Argument(metavar="FILE...", readable=False)]


def register(app: typer.Typer) -> None:
    group = options.group("List, show, check and publish tariffs.")
    group.command("list")(list_tariffs)
    for command in (show, check, publish):
        group.command()(command)
    app.add_typer(group, name="tariff")


def _known(db: str | None) -> list[tuple["Tariff", str]]:
    from ledger.tariffs import known_tariffs

    if ledger := options.opened_if_there(db):
        with ledger:
            return known_tariffs(ledger.tariffs())
    return known_tariffs([])


def list_tariffs(as_json: options.AsJson = False, db: options.Db = None) -> None:
    """List the ledger's tariffs, the bundled ones, and the examples."""
    headers = ["id", "effective_from", "status", "general", "retailer", "name"]
    rows = [[t.id, t.effective_from, s, t.general, t.retailer, t.name] for t, s in _known(db)]
    if as_json:
        print_json([dict(zip(headers, row, strict=True)) for row in rows])
    else:
        print_table(headers, rows)


def show(
    tariff_id: Annotated[str, typer.Argument(metavar="ID")],
    toml: Annotated[
        bool, typer.Option("--toml", help="Print it as a tariff file, to edit.")
    ] = False,
    on: Annotated[
        date | None, options.date_option("The version in force that day. Default: the latest.")
    ] = None,
    as_json: options.AsJson = False,
    db: options.Db = None,
) -> None:
    """Show one version of a tariff."""
    from domain.errors import NotFound, choose_from
    from ledger.cli.tariff_view import show_tariff
    from ledger.tariffs import as_toml

    known = _known(db)
    versions = [pair for pair in known if pair[0].id == tariff_id]
    if not versions:
        remedy = choose_from(tariff_id, (each.id for each, _ in known))
        raise NotFound(f"There is no tariff {tariff_id}. {remedy}")
    in_force = [pair for pair in versions if on is None or pair[0].effective_from <= on]
    if not in_force:
        first = versions[0][0].effective_from
        raise NotFound(f"{tariff_id} takes effect only on {first}. Give that day or a later one.")
    tariff, status = in_force[-1]
    if as_json:
        print_json(tariff)
    elif toml:
        say(as_toml(tariff).rstrip())
    else:
        show_tariff(tariff, status)


def check(files: Files, encoding: options.Encoding = None) -> None:
    """Check tariff files, and name each key at fault."""
    from domain.errors import Refused
    from ledger.tariffs import read_tariff

    faulty = False
    for file in files:
        try:
            tariff = read_tariff(file, encoding)
            say(f"{file}: ok, {tariff.id} from {tariff.effective_from}")
        except Refused as refused:
            complain(str(refused))
            faulty = True
    raise typer.Exit(int(faulty))


def publish(
    files: Annotated[list[Path] | None, typer.Argument(metavar="FILE...", readable=False)] = None,
    examples: Annotated[
        bool, typer.Option("--examples", help="Publish the example general tariffs, to try things.")
    ] = False,
    correct: options.Correct = False,
    reason: options.Reason = None,
    encoding: options.Encoding = None,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Record tariff versions in the ledger. A bundled tariff's id may stand for its file."""
    from ledger.tariffs import EXAMPLES

    options.need_reason(correct, reason, "--correct")
    paths = [*(files or ()), *(sorted(EXAMPLES.glob("*.toml")) if examples else ())]
    if not paths:
        raise typer.BadParameter("Give a tariff file, or --examples.")
    with options.opened_to_record(db, actor, dry_run) as ledger:
        done = ledger.publish_tariffs(
            paths, correct=correct, reason=reason, encoding=encoding, dry_run=dry_run
        )
    if examples:
        complain("Warning: the examples are no retailer's real tariffs. Bill nobody with them.")
    show_imported(done, as_json, "tariff", db)
