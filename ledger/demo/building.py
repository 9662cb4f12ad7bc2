"""Building the demo aside and then moving it in, so that the ledger is whole or absent."""

import os
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from domain.errors import LedgerError, NotFound
from ledger.application import Ledger
from ledger.demo.office import DemoLedger
from ledger.demo.plot import Story, play
from ledger.support.progress import Progress, bulk_work, silent

_REMEDY = "Name a new file with --db, such as: --db demo2.db"


def build_demo(db: str | os.PathLike[str], today: date, progress: Progress = silent) -> Story:
    """`db` must be a new file, or a ledger without events."""
    location = os.fspath(db)
    is_new_file = "://" not in location and not os.path.lexists(location)
    _check_new_file(Path(location)) if is_new_file else _check_empty(location)
    with (
        bulk_work(),
        TemporaryDirectory(prefix="gasledger-demo-") as folder,
        DemoLedger(Path(folder, "draft.db"), create=True, actor="demo") as draft,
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
        raise LedgerError(f"{path} cannot be created: its folder is missing or closed. {_REMEDY}")
    # SQLite would play an earlier ledger's journal into the new file.
    if os.path.lexists(f"{path}-wal"):
        raise LedgerError(f"{path}-wal belongs to an earlier ledger of that name. {_REMEDY}")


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
            raise LedgerError(f"{location} exists, and stays as it is. {_REMEDY}") from None
        if isinstance(error, NotFound):
            return
        raise
    name = location if is_file else "That database"
    raise LedgerError(f"{name} holds a ledger, and the demo never writes into one. {_REMEDY}")
