"""Building the demo aside and then moving it in, so that the ledger is whole or absent."""

import os
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from domain.errors import LedgerError, NotFound
from domain.messages import Message, phrase, sentences
from ledger.application import Ledger
from ledger.demo.office import DemoLedger
from ledger.demo.plot import Story, play
from ledger.support.progress import Progress, bulk_work, silent

_REMEDY = phrase("Name a new file with --db, such as: --db demo2.db")


def build_demo(db: str | os.PathLike[str], today: date, progress: Progress = silent) -> Story:
    """Builds the demo in `db`, which must be a new file or a ledger without events."""
    location = os.fspath(db)
    is_new_file = "://" not in location and not os.path.lexists(location)
    _check_new_file(Path(location)) if is_new_file else _check_empty(location)
    with (
        bulk_work(),
        TemporaryDirectory(prefix="gasledger-demo-") as folder,
        DemoLedger(Path(folder, "draft.db"), create=True, actor="見本") as draft,
    ):
        story = play(draft, Path(folder), today, progress)
        if is_new_file:
            draft.backup(location)
        else:
            draft.export(log := Path(folder, "log.jsonl"), progress=progress)
            with Ledger(location, create=True) as ledger:
                ledger.restore(log, progress=progress)
    return story


def _check_new_file(path: Path) -> None:
    if not os.access(path.parent, os.W_OK) or not path.parent.is_dir():
        raise _refusal(
            Message(
                "demo_no_folder",
                "{path} cannot be created: its folder is missing or closed.",
                path=str(path),
            )
        )
    # SQLite would play an earlier ledger's journal into the new file.
    if os.path.lexists(f"{path}-wal"):
        raise _refusal(
            Message(
                "demo_old_wal",
                "{path}-wal belongs to an earlier ledger of that name.",
                path=str(path),
            )
        )


def _check_empty(location: str) -> None:
    is_file = "://" not in location
    try:
        if is_file and not Path(location).is_file():
            raise NotFound
        with Ledger(location) as ledger:
            if not ledger.position():
                return
    except LedgerError as error:
        if is_file:
            raise _refusal(
                Message("demo_file_exists", "{path} exists, and stays as it is.", path=location)
            ) from None
        if isinstance(error, NotFound):
            return
        raise
    name = location if is_file else phrase("That database")
    raise _refusal(
        Message(
            "demo_ledger_in_use",
            "{name} holds a ledger, and the demo never writes into one.",
            name=name,
        )
    )


def _refusal(cause: Message) -> LedgerError:
    return LedgerError(sentences(cause, _REMEDY))
