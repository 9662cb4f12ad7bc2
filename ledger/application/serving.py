"""The folder in which the console keeps its jobs: their results, uploads and printed files."""

import os
import shutil
from hashlib import sha256
from pathlib import Path

from ledger.application.base import OpenLedger


def console_folder(ledger: OpenLedger) -> Path:
    """Beside a ledger's file. For PostgreSQL it is in the user's own folder for programs' state."""
    database = ledger._store.database
    if database.path:
        return database.path.with_name(f".{database.path.name}.console")
    state = os.environ.get("XDG_STATE_HOME") or os.environ.get("LOCALAPPDATA")
    home = Path(state or Path("~/.local/state").expanduser())
    return home / "gasledger" / sha256(database.name.encode()).hexdigest()[:16]


def clear_console_folder(ledger: OpenLedger) -> None:
    """Deletes what the console has kept, since any of it may hold a customer's details."""
    for job in console_folder(ledger).glob("*"):
        shutil.rmtree(job, ignore_errors=True)
