"""What all requests to one server share."""

import os
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self

from ledger.application import Ledger
from ledger.application.access import Right, access_store
from ledger.application.serving import console_folder
from ledger.web.api.retries import Retries
from ledger.web.jobs import Jobs
from ledger.web.log import log
from ledger.web.sessions import Sessions
from ledger.web.throttle import Throttle


class Site:
    """One served ledger, with its sessions and jobs. `folder` is where the jobs are kept."""

    def __init__(
        self,
        ledger: Ledger,
        *,
        hosts: Iterable[str] = (),
        upload_megabytes: int = 100,
        folder: Path | None = None,
    ) -> None:
        self.ledger, self.upload_megabytes = ledger, upload_megabytes
        self.hosts = {"localhost", "127.0.0.1", "::1", *(host.lower() for host in hosts)}
        self.sessions = Sessions(access_store(ledger))
        self.retries = Retries(access_store(ledger))
        self.throttle = Throttle()
        self.pages: dict[str, Right] = {}
        """The right that each page asks for, by its route."""
        self._closing = ExitStack()
        self.folder = self._private(folder or console_folder(ledger))
        self.jobs = Jobs(ledger, self.folder)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.close()

    def _private(self, folder: Path) -> Path:
        """The folder, if it is this user's alone. Otherwise one that goes when the server stops."""
        try:
            folder.mkdir(0o700, parents=True, exist_ok=True)
            found = folder.stat()
            if os.name == "nt" or (found.st_uid == os.getuid() and not found.st_mode & 0o077):
                return folder
        except OSError:
            pass
        log.warning("jobs will not outlast the server: %s is not this user's alone", folder)
        spare = TemporaryDirectory(prefix="gasledger-", ignore_cleanup_errors=True)
        return Path(self._closing.enter_context(spare))
