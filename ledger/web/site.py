"""What all requests to one server share."""

from collections.abc import Iterable
from tempfile import TemporaryDirectory
from typing import Self

from ledger.application import Ledger
from ledger.application.access import access_store
from ledger.web.api.retries import Retries
from ledger.web.jobs import Jobs
from ledger.web.sessions import Sessions


class Site:
    def __init__(
        self, ledger: Ledger, *, hosts: Iterable[str] = (), upload_megabytes: int = 100
    ) -> None:
        self.ledger, self.upload_megabytes = ledger, upload_megabytes
        self.hosts = {"localhost", "127.0.0.1", "::1", *(host.lower() for host in hosts)}
        self.sessions = Sessions(access_store(ledger))
        self.retries = Retries(access_store(ledger))
        self.jobs = Jobs()
        self.uploads = TemporaryDirectory(prefix="gasledger-", ignore_cleanup_errors=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.uploads.cleanup()
