"""import and retract"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ledger.cli import options
from ledger.cli.screen import command, complain, counted, first_few, print_json, progress_bar, say

if TYPE_CHECKING:
    from ledger.importing.intake import Imported

SUBSIDY_FILE = Path(__file__).parents[2] / "data" / "subsidy.csv"


def register(app: typer.Typer) -> None:
    app.command("import")(import_files)
    app.command()(retract)


def import_files(
    files: Annotated[list[Path] | None, typer.Argument(metavar="FILE...", readable=False)] = None,
    template: Annotated[
        str | None,
        typer.Option(
            metavar="KIND", help="Write an empty file of this kind, to FILE or the screen."
        ),
    ] = None,
    japanese: Annotated[
        bool, typer.Option("--japanese", help="Japanese headers in the template.")
    ] = False,
    subsidy: Annotated[
        bool, typer.Option("--subsidy", help="Import the known months of the government subsidy.")
    ] = False,
    correct: options.Correct = False,
    reason: options.Reason = None,
    encoding: options.Encoding = None,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Record the rows of CSV or Excel files, all or none. The header tells the kind."""
    if template is not None:
        _write_template(template, japanese, files or [])
        return
    options.need_reason(correct, reason, "--correct")
    paths = [*(files or ()), *([SUBSIDY_FILE] if subsidy else ())]
    if not paths:
        raise typer.BadParameter("Give a file to import, or --template KIND.")
    with options.opened_to_record(db, actor, dry_run) as ledger, progress_bar() as progress:
        done = ledger.import_files(
            paths,
            correct=correct,
            reason=reason,
            encoding=encoding,
            dry_run=dry_run,
            progress=progress,
        )
    show_imported(done, as_json, "row", db)


def _write_template(kind: str, japanese: bool, files: list[Path]) -> None:
    from domain.errors import LedgerError
    from ledger.files import KINDS, template

    if kind not in KINDS or len(files) > 1:
        raise typer.BadParameter(
            f"--template takes at most one file, and one of: {', '.join(KINDS)}."
        )
    # Excel reads UTF-8 only after a byte-order mark.
    text = ("\ufeff" if japanese else "") + template(kind, japanese)
    if not files:
        print(text, end="")
    elif files[0].exists():
        raise LedgerError(f"{files[0]} exists. Name a new file for the template.")
    elif files[0].suffix.lower().startswith(".xls"):
        raise LedgerError("A template is CSV, which Excel opens. Give it a name ending in .csv.")
    else:
        files[0].write_text(text, encoding="utf-8")
        say(f"Wrote {files[0]}.")


def show_imported(done: "Imported", as_json: bool, noun: str, db: str | None) -> None:
    for warning in first_few(done.warnings, complain):
        complain(f"Warning: {warning}")
    if as_json:
        print_json(done)
        return
    kinds = ", ".join(f"{kind} {count:,}" for kind, count in done.kinds.items())
    recorded, published = (
        ("Would record", "Would publish") if done.dry_run else ("Recorded", "Published")
    )
    parts = [f"{recorded} {counted(done.recorded, f'new {noun}')}"]
    parts += [f" and {counted(done.corrected, 'correction')}"] if done.corrected else []
    parts += [f" ({kinds})"] if kinds and noun == "row" else []
    parts += [f"; {done.skipped:,} already recorded"] if done.skipped else []
    say("".join(parts) + ".")
    if done.tariffs_published:
        say(f"{published} {', '.join(done.tariffs_published)}.")
    if not done.dry_run:
        show_awaiting(done.awaiting_settlement, db)


def show_awaiting(number: int, db: str | None) -> None:
    if number:
        preview = command("settle", "--dry-run", db=db)
        verb = "awaits" if number == 1 else "await"
        say(f"{counted(number, 'account')} {verb} settlement: {preview}")


def retract(
    position: Annotated[int, typer.Argument(help="From `history`.")],
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why. It is kept in the log.")],
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Withdraw the input at a position, with all its corrections."""
    from projections.views.timeline import summary_of

    options.need_reason(True, reason, "retract")
    with options.opened(db, actor) as ledger:
        withdrawn = ledger.retract(position, reason=reason, dry_run=dry_run)
    if as_json:
        print_json(withdrawn)
        return
    whose = f" of {withdrawn.data['account']}" if "account" in withdrawn.data else ""
    say(
        f"{'Would retract' if dry_run else 'Retracted'} {withdrawn.type}{whose}: "
        f"{summary_of(withdrawn)}"
    )
    say(f"To see what that changes: {command('settle', '--dry-run', db=db)}")
