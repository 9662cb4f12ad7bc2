"""The commands import, retract and move-payment."""

import os
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from domain.errors import LedgerError
from domain.messages import Message, joined, phrase
from ledger.cli import options
from ledger.cli.language import spoken
from ledger.cli.options import argument, flag, option
from ledger.cli.parsing import Commands
from ledger.cli.screen import command, print_json, progress_bar, say, show, warn

if TYPE_CHECKING:
    from ledger.application.results import Imported

commands = Commands()
_TRIAL_BYTES = 1 << 18
_Layout = Annotated[
    str | None,
    option(
        "NAME_OR_FILE", phrase("Read by this saved layout, or by this file's, which is then saved.")
    ),
]
_Rejected = Annotated[
    Path | None,
    option(
        "FILE",
        phrase("Take the good rows, and write the bad ones to this new file."),
        readable=False,
    ),
]


@commands.add(
    "import",
    phrase("Record the rows of CSV or Excel files, all or none. The header tells the kind."),
)
def import_files(
    files: options.Files = None,
    template: Annotated[
        str | None,
        option("KIND", phrase("Write an empty file of this kind, to FILE or the screen.")),
    ] = None,
    japanese: Annotated[
        bool, flag("--japanese", phrase("Japanese headers in the template."))
    ] = False,
    subsidy: Annotated[
        bool, flag("--subsidy", phrase("Import the known months of the government subsidy."))
    ] = False,
    layout: _Layout = None,
    rejected: _Rejected = None,
    correct: options.Correct = False,
    reason: options.Reason = None,
    encoding: options.Encoding = None,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Imports files, creating the ledger if need be; or writes a template."""
    from ledger.application.inputs import SUBSIDY_FILE
    from ledger.cli.views.imports import show_imported, show_rejected

    if template is not None:
        _write_template(template, japanese, files or [])
        return
    options.need_reason(correct, reason, "--correct")
    paths = [*(files or ()), *([SUBSIDY_FILE] if subsidy else ())]
    if not paths:
        raise typer.BadParameter(
            Message("import_file_needed", "Give a file to import, or --template KIND.")
        )

    def run(dry_run: bool, target: Path | None) -> "Imported":
        with options.opened_to_record(db, actor, dry_run) as ledger, progress_bar() as progress:
            return ledger.import_files(
                paths,
                correct=correct,
                reason=reason,
                encoding=encoding,
                layout=layout,
                partial=rejected is not None,
                rejected=target,
                language=spoken(),
                dry_run=dry_run,
                progress=progress,
            )

    if not dry_run and _is_worth_a_trial(paths, options.location(db)):
        run(True, None)
    done = run(dry_run, rejected)
    warn(done.warnings)
    show(done, as_json, partial(show_imported, noun="new row", db=db))
    if done.rejected:
        show_rejected(done, db)
        raise typer.Exit(1)


def _is_worth_a_trial(paths: list[Path], location: str) -> bool:
    """Trying a small first import leaves no empty ledger behind if it is refused.

    A ledger that has been made is never removed, since another process may have it open.
    """
    if "://" in location or os.path.lexists(location):
        return False
    with suppress(OSError):
        return sum(path.stat().st_size for path in paths) <= _TRIAL_BYTES
    return True


def _write_template(kind: str, japanese: bool, files: list[Path]) -> None:
    from ledger.application.inputs import KINDS, template

    if kind not in KINDS or len(files) > 1:
        raise typer.BadParameter(
            Message(
                "template_usage",
                "--template takes at most one file, and one of: {kinds}.",
                kinds=joined(KINDS),
            )
        )
    # Excel reads UTF-8 only after a byte-order mark.
    text = ("\ufeff" if japanese else "") + template(kind, japanese)
    if not files:
        print(text, end="")
    elif files[0].exists():
        raise LedgerError(
            Message(
                "template_file_exists",
                "{file} exists. Name a new file for the template.",
                file=files[0],
            )
        )
    elif files[0].suffix.lower().startswith(".xls"):
        raise LedgerError(
            Message(
                "template_is_csv",
                "A template is CSV, which Excel opens. Give it a name ending in .csv.",
            )
        )
    else:
        files[0].write_text(text, encoding="utf-8")
        say(phrase("Wrote {file}.", file=files[0]))


@commands.add("retract", phrase("Withdraw the input at a position, with all its corrections."))
def retract(
    position: Annotated[int, argument("POSITION", phrase("From `history`."))],
    reason: options.NeededReason,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Runs `Ledger.retract`, and prints what was withdrawn."""
    from ledger.cli.views.events import event_name, event_summary

    options.need_reason(True, reason, "retract")
    with options.opened(db, actor) as ledger:
        withdrawn = ledger.retract(position, reason=reason, dry_run=dry_run)
    if as_json:
        print_json(withdrawn)
        return
    what, content = event_name(withdrawn), event_summary(withdrawn)
    if "account" in withdrawn.data:
        what = phrase("{event} of {account}", event=what, account=withdrawn.data["account"])
    if dry_run:
        say(phrase("Would retract {what}: {content}", what=what, content=content))
    else:
        say(phrase("Retracted {what}: {content}", what=what, content=content))
    say(
        phrase("To see what that changes: {command}", command=command("settle", "--dry-run", db=db))
    )


@commands.add("move-payment", phrase("Move a payment from the wrong account to the right one."))
def move_payment(
    position: Annotated[int, argument("POSITION", phrase("From `history`."))],
    account: options.Account,
    reason: options.NeededReason,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Runs `Ledger.move_payment`, and prints what was moved."""
    from ledger.cli.views.imports import show_moved

    options.need_reason(True, reason, "move-payment")
    with options.opened(db, actor) as ledger:
        done = ledger.move_payment(position, account, reason=reason, dry_run=dry_run)
    warn(done.warnings)
    show(done, as_json, partial(show_moved, db=db))
