"""The command in a real process, with a mishap at a chosen moment.

A moment is counted in SQL statements and commits, so a test meets the same ones on any machine.
The processes fork from one that has loaded the libraries, and start in a few milliseconds.
"""

import gc
import multiprocessing
import os
import signal
import sys
from itertools import count
from pathlib import Path
from pkgutil import iter_modules
from tempfile import TemporaryDirectory
from typing import NamedTuple

from sqlalchemy import Engine, Pool, event

from ledger.cli import commands, main
from tests.support.town import small_batches

CONTEXT = multiprocessing.get_context("forkserver")
LIBRARIES = "alembic.command holidays.countries psycopg sqlalchemy.dialects.postgresql"
CONTEXT.set_forkserver_preload(
    [
        *LIBRARIES.split(),
        "ledger.application",
        *(each.name for each in iter_modules(commands.__path__, "ledger.cli.commands.")),
        __name__,
    ]
)


class Ended(NamedTuple):
    status: int
    out: str
    err: str
    moments: list[str]


def kill():
    os.kill(os.getpid(), signal.SIGKILL)


def ctrl_c():
    signal.raise_signal(signal.SIGINT)


def ctrl_c_as_the_connection_is_returned():
    event.listen(Pool, "reset", lambda *_: ctrl_c(), once=True)


def _child(folder, words, at, mishap):
    for number in (1, 2):
        os.dup2(os.open(folder / str(number), os.O_WRONLY), number)
    moments, seen = os.open(folder / "moments", os.O_WRONLY), count(1)

    def moment(statement):
        os.write(moments, f"{' '.join(statement.split())[:40]}\n".encode())
        if next(seen) == at:
            mishap()

    event.listen(Engine, "before_cursor_execute", lambda _, __, text, *___: moment(text))
    event.listen(Engine, "commit", lambda _: moment("COMMIT"))
    small_batches()
    gc.freeze()  # or ending would walk, and so copy, all that was loaded
    sys.argv = ["gasledger", *words]
    # A shell's background job would inherit Ctrl-C as ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    if at == 0:
        mishap()
    main()


class Started:
    def __init__(self, db, *words, at=None, mishap=kill):
        self._scratch = TemporaryDirectory()
        self._files = [Path(self._scratch.name, name) for name in ("1", "2", "moments")]
        for file in self._files:
            file.touch()
        given = (Path(self._scratch.name), [*map(str, words), "--db", str(db)], at, mishap)
        self.process = CONTEXT.Process(target=_child, args=given, daemon=True)
        self.process.start()

    def send(self, number):
        os.kill(self.process.pid, number)

    def wait(self):
        self.process.join(120)
        assert self.process.exitcode is not None, "It hangs."
        with self._scratch:
            out, err, moments = (file.read_text(encoding="utf-8") for file in self._files)
        assert "Traceback" not in err, err
        return Ended(self.process.exitcode, out, err, moments.splitlines())


def run(db, *words, **options):
    return Started(db, *words, **options).wait()


def together(*commands):
    """Each command is a ledger and its words. They pass their first moment at the same time."""
    gate = CONTEXT.Barrier(len(commands))
    started = [Started(*words, at=1, mishap=gate.wait) for words in commands]
    return [each.wait() for each in started]
