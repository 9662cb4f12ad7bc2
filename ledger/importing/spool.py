"""Sorts rows by account in bounded memory, so that files can come in any order and size."""

import heapq
import pickle
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import groupby
from tempfile import TemporaryFile
from typing import IO

from ledger.files import Row
from ledger.store.bulk import chunks

ROWS_IN_MEMORY, ROWS_A_CHUNK = 50_000, 200


def _account(row: Row) -> str:
    account: str = row.values["account"]
    return account


class Spool(ExitStack):
    """Rows in any order. Those beyond its memory wait in sorted temporary files."""

    def __init__(self) -> None:
        super().__init__()
        self.count = 0
        self._rows: list[Row] = []
        self._runs: list[IO[bytes]] = []

    def add(self, row: Row) -> None:
        """Takes a row that has an account."""
        self.count += 1
        self._rows.append(row)
        if len(self._rows) >= ROWS_IN_MEMORY:
            run = self.enter_context(TemporaryFile())  # noqa: SIM115
            for chunk in chunks(sorted(self._rows, key=_account), ROWS_A_CHUNK):
                pickle.dump(chunk, run, pickle.HIGHEST_PROTOCOL)
            self._runs.append(run)
            self._rows = []

    def by_account(self) -> Iterator[tuple[str, list[Row]]]:
        """Each account with its rows, in the order of the ids."""
        runs = [*map(_read, self._runs), sorted(self._rows, key=_account)]
        for account, rows in groupby(heapq.merge(*runs, key=_account), _account):
            yield account, list(rows)


def _read(run: IO[bytes]) -> Iterator[Row]:
    end = run.tell()
    run.seek(0)
    while run.tell() < end:
        yield from pickle.load(run)
