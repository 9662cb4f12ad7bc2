"""The commands tariff list, show, check and publish."""

from contextlib import nullcontext
from datetime import date
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from domain.errors import LedgerError, NotFound
from domain.messages import Message, Name, joined, phrase, sentences, term
from ledger.cli import options
from ledger.cli.language import learn_names
from ledger.cli.options import argument, flag, option
from ledger.cli.parsing import Commands
from ledger.cli.screen import command, complain, print_json, print_table, say, show, titled, warn
from ledger.i18n.names import names_in

if TYPE_CHECKING:
    from ledger.application.tariff_list import ListedTariff

commands = Commands("tariff", phrase("List, show, check and publish tariffs."))


def _listed(db: str | None) -> list["ListedTariff"]:
    from ledger.application.tariff_list import listed_tariffs

    with options.opened_if_there(db) or nullcontext() as ledger:
        found = listed_tariffs(ledger)
    learn_names(names_in(each.tariff for each in found))
    return found


@commands.add("list", phrase("List the ledger's tariffs, the bundled ones, and the examples."))
def list_tariffs(as_json: options.AsJson = False, db: options.Db = None) -> None:
    """Prints every version of every tariff. It works without a ledger."""
    from ledger.output.titles import TARIFF_STATUSES

    # In English the headings are also the keys of the JSON.
    headings = [
        term("heading", "id"),
        term("heading", "effective_from"),
        term("heading", "status"),
        term("heading", "general"),
        term("heading", "retailer"),
        term("heading", "name"),
    ]
    rows = [
        [
            tariff.id,
            tariff.effective_from,
            titled(status, TARIFF_STATUSES[status]),
            tariff.general and Name("tariff", tariff.general),
            tariff.retailer,
            tariff.name,
        ]
        for tariff, status in _listed(db)
    ]
    if as_json:
        print_json([dict(zip(headings, row, strict=True)) for row in rows])
    else:
        print_table(headings, rows)
        complain(
            phrase(
                "To start from an example: {command}",
                command=command("tariff", "show", "example-lp-gas", "--output", "mine.toml"),
            )
        )


@commands.add("show", phrase("Show one version of a tariff."))
def show_version(
    tariff_id: Annotated[str, argument("ID", phrase("A tariff's id, from `tariff list`."))],
    toml: Annotated[bool, flag("--toml", phrase("Print it as a tariff file, to edit."))] = False,
    output: Annotated[
        Path | None,
        option("FILE", phrase("Write that tariff file here, in UTF-8."), readable=False),
    ] = None,
    on: Annotated[
        date | None,
        options.date_option(phrase("The version in force that day. Default: the latest.")),
    ] = None,
    as_json: options.AsJson = False,
    db: options.Db = None,
) -> None:
    """Prints a tariff as tables, JSON or TOML, or writes the TOML to a new file."""
    from ledger.application.tariff_list import as_toml, versions_of
    from ledger.cli.views.tariff import show_tariff

    if output and as_json:
        raise options.either("--json", "--output")
    versions = versions_of(_listed(db), tariff_id)
    in_force = [each for each in versions if on is None or each.tariff.effective_from <= on]
    if not in_force:
        raise NotFound(
            Message(
                "tariff_shown_too_early",
                "{tariff} takes effect only on {day}. Give that day or a later one.",
                tariff=Name("tariff", tariff_id),
                day=versions[0].tariff.effective_from,
            )
        )
    tariff, status = in_force[-1]
    if as_json:
        print_json(tariff)
    elif output:
        _write_new(output, as_toml(tariff))
    elif toml:
        say(as_toml(tariff).rstrip())
    else:
        show_tariff(tariff, status)


def _write_new(path: Path, text: str) -> None:
    """A file that is there may hold a revision in the making, so it is never replaced."""
    from ledger.support.safe_files import replacing

    if path.is_file():
        raise LedgerError(
            Message(
                "tariff_file_exists", "{file} exists. Name a new file for the tariff.", file=path
            )
        )
    with replacing(path) as file:
        file.write(text.encode())
    complain(phrase("Wrote {file}.", file=path))


@commands.add("check", phrase("Check tariff files, and name each key at fault."))
def check(
    files: Annotated[list[Path], argument("FILE")],
    encoding: options.Encoding = None,
    as_json: options.AsJson = False,
    db: options.Db = None,
) -> None:
    """Checks every file, even after a faulty one. The exit status is 1 if any is faulty."""
    from ledger.application.tariff_list import check_tariffs, listed_tariffs

    try:
        listed = _listed(db)
    except LedgerError as error:  # the files can be checked without it
        warn([sentences(phrase("Not compared with the ledger's versions."), error.message)])
        listed = listed_tariffs(None)
    found = check_tariffs(files, listed, encoding)
    if as_json:
        print_json(found)
    for each in () if as_json else found:
        for problem in each.problems:
            complain(problem.with_place)
        warn(each.warnings)
        if each.tariff:
            say(
                phrase(
                    "{file}: ok, {tariff} from {day}",
                    file=each.file,
                    tariff=joined([each.name]).as_issued(each.tariff),
                    day=each.effective_from,
                )
            )
    raise typer.Exit(int(any(each.problems for each in found)))


@commands.add(
    "publish",
    phrase("Record tariff versions in the ledger. A bundled tariff's id may stand for its file."),
)
def publish(
    files: options.Files = None,
    examples: Annotated[
        bool, flag("--examples", phrase("Publish the example general tariffs, to try things."))
    ] = False,
    correct: options.Correct = False,
    reason: options.Reason = None,
    encoding: options.Encoding = None,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Runs `Ledger.publish_tariffs`, creating the ledger if need be."""
    from ledger.application.tariff_list import EXAMPLES
    from ledger.cli.views.imports import show_imported

    options.need_reason(correct, reason, "--correct")
    paths = [*(files or ()), *(sorted(EXAMPLES.glob("*.toml")) if examples else ())]
    if not paths:
        raise typer.BadParameter(
            Message("tariff_file_needed", "Give a tariff file, or --examples.")
        )
    options.learn_names_of_tariffs(paths, encoding)
    with options.opened_to_record(db, actor, dry_run) as ledger:
        done = ledger.publish_tariffs(
            paths, correct=correct, reason=reason, encoding=encoding, dry_run=dry_run
        )
    if examples:
        warn(
            [
                Message(
                    "examples_published",
                    "the examples are no retailer's real tariffs. Bill nobody with them.",
                )
            ]
        )
    warn(done.warnings)
    show(done, as_json, partial(show_imported, noun="new tariff", db=db))
