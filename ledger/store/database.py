"""Opening a ledger, and its two kinds of transaction."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from decimal import localcontext
from pathlib import Path
from shutil import rmtree
from tempfile import mkdtemp
from uuid import uuid4
from weakref import finalize

from sqlalchemy import URL, Connection, inspect
from sqlalchemy.exc import DBAPIError

from domain.amounts import EXACT
from domain.errors import NotFound
from domain.messages import Message, as_written
from ledger.store import engines
from ledger.store.faults import StorageError, damaged, explained, no_ledger
from ledger.store.migrations import REVISIONS, VERSION_TABLE
from ledger.support.safe_files import sync_folder

__all__ = ["Database", "StorageError"]

_CREATION_LOCK = 0x6761736C
_SMALLEST_SQLITE_FILE = 512
# Our queries find rows by key. Without fresh statistics, as in a first import, the planner
# would scan whole tables for each batch, or spend longer compiling a query than running it.
_PLANNING = "SET LOCAL jit = off; SET LOCAL random_page_cost = 1.1"


class Database:
    """A ledger's SQLite file or PostgreSQL database. `name` holds no password."""

    def __init__(self, location: str | os.PathLike[str], *, read_only: bool = False) -> None:
        self.location = os.fspath(location)
        self.path: Path | None = None
        if engines.is_url(self.location):
            url = engines.postgres_url(self.location)
            shown = URL.create("postgresql", url.username, None, url.host, url.port, url.database)
            self.name = shown.render_as_string()
            self._engine = engines.postgres_engine(url)
        else:
            self.name, self.path = self.location, Path(os.path.realpath(self.location))
            self.location = str(self.path)
            self._engine = engines.sqlite_engine(self.path, read_only)

    @classmethod
    def open(
        cls, location: str | os.PathLike[str], *, create: bool = False, read_only: bool = False
    ) -> "Database":
        """Opens a ledger, creates it if asked to, and upgrades one of an older format."""
        database = cls(location, read_only=read_only)
        try:
            database._prepare(create, read_only)
        except BaseException:
            database.close()
            raise
        return database

    def close(self) -> None:
        """Drops the idle connections. A later transaction opens a new one."""
        self._engine.dispose()

    def _prepare(self, create: bool, read_only: bool) -> None:
        if self.path and create and not os.path.lexists(self.path):
            self._create_file(self.path)
        revision = None if self.path and not self._holds_data(self.path) else self._revision()
        if revision is None and not create:
            raise NotFound(
                Message(
                    "no_ledger",
                    "There is no ledger at {name}. Check --db, or start one with `import`, "
                    "`tariff publish` or `demo`.",
                    name=self.name,
                )
            )
        if revision is not None and revision not in REVISIONS:
            raise StorageError(
                Message(
                    "format_too_new",
                    "{name} has format {format}, from a newer release. It was left untouched. "
                    "Upgrade gasledger.",
                    name=self.name,
                    format=revision,
                )
            )
        if revision == REVISIONS[-1]:
            return
        if self.path and revision and (read_only or engines.is_archived(self.path)):
            self._read_a_copy()
        elif read_only:
            raise StorageError(
                Message(
                    "format_older",
                    "{name} has the older format {format}. Open it once as its owner, to upgrade "
                    "it.",
                    name=self.name,
                    format=revision,
                )
            )
        else:
            self._migrate()

    def _read_a_copy(self) -> None:
        """An older file that may not be changed is read through a copy, which is upgraded."""
        folder = Path(mkdtemp(prefix="gasledger-"))
        finalize(self, rmtree, folder, ignore_errors=True)
        copy = Database(folder / "ledger.db")
        with self.connect() as connection:
            connection.exec_driver_sql("VACUUM INTO ?", (copy.location,))
        copy.name = self.name
        copy._migrate()
        copy.close()
        self.close()
        self.location = copy.location
        self._engine = engines.sqlite_engine(Path(copy.location), read_only=True)

    def _holds_data(self, path: Path) -> bool:
        """Judged by the size: to open and close the file would drop this process's locks on it."""
        try:
            size, is_file = path.stat().st_size, path.is_file()
        except (FileNotFoundError, NotADirectoryError):
            return False
        except OSError as error:
            raise StorageError(
                Message(
                    "ledger_not_opened",
                    "{name} cannot be opened: {cause}. Check the path.",
                    name=self.name,
                    cause=as_written(error.strerror or ""),
                )
            ) from None
        if not is_file:
            raise StorageError(
                Message(
                    "ledger_is_no_file",
                    "{name} is a folder or a device. Give --db the ledger's file.",
                    name=self.name,
                )
            )
        if 0 < size < _SMALLEST_SQLITE_FILE:  # SQLite would write over a file of one byte
            raise no_ledger(self.name)
        return size > 0

    def _revision(self) -> str | None:
        with self.reading() as connection:
            return self._revision_in(connection)

    def _revision_in(self, connection: Connection) -> str | None:
        tables = inspect(connection).get_table_names()
        if VERSION_TABLE in tables:
            found = connection.exec_driver_sql(f"SELECT * FROM {VERSION_TABLE}").scalar()
            if found is None:
                raise damaged(self.name)
            return str(found)
        if tables and (self.path or "events" in tables):
            raise no_ledger(self.name)
        return None

    def _migrate(self) -> None:
        with self.connect() as connection:
            run = connection.exec_driver_sql
            if self.path:
                engines.patiently(lambda: run("PRAGMA journal_mode = WAL"))
                engines.patiently(lambda: run("BEGIN IMMEDIATE"))
            else:
                run(f"SET TRANSACTION ISOLATION LEVEL READ COMMITTED; {_PLANNING}")
                run(f"SELECT pg_advisory_xact_lock({_CREATION_LOCK})")
                if (encoding := run("SHOW server_encoding").scalar()) not in ("UTF8", "SQL_ASCII"):
                    raise StorageError(
                        Message(
                            "database_encoding",
                            "{name} is encoded in {encoding}, which cannot hold every name. "
                            "Create a database with `createdb --encoding UTF8 --template "
                            "template0`.",
                            name=self.name,
                            encoding=encoding,
                        )
                    )
            # Another process may have done it while this one waited for the lock.
            if self._revision_in(connection) != REVISIONS[-1]:
                from ledger.store.upgrading import bring_up_to_date

                bring_up_to_date(connection)
            connection.commit()

    def _create_file(self, path: Path) -> None:
        """Built beside its place and then linked in, so that no kill leaves half a ledger."""
        draft = Database(path.with_name(f".{uuid4().hex[:12]}.part"))
        draft.name, built, wal = self.name, Path(draft.location), engines.wal_of(path)
        try:
            # SQLite would play it into the new file.
            with suppress(FileNotFoundError):
                if wal.stat().st_size and not path.exists():
                    raise StorageError(
                        Message(
                            "wal_left_behind",
                            "{wal} holds the last writes of a ledger that was moved or deleted. "
                            "Move it beside that ledger, or delete it too.",
                            wal=str(wal),
                        )
                    )
            built.touch()
            draft._migrate()
            with draft.connect() as connection:  # closing would do it too, but hide a full disk
                connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")
            draft.close()
            try:
                path.hardlink_to(built)
            except OSError:
                if not path.exists():  # a file system without links
                    built.rename(path)
            sync_folder(path.parent)
        except OSError as error:
            raise StorageError(
                Message(
                    "ledger_not_created",
                    "{name} cannot be created: {cause}. Check its folder.",
                    name=self.name,
                    cause=as_written(error.strerror or ""),
                )
            ) from None
        finally:
            draft.close()
            for ending in ("", "-wal", "-shm"):
                with suppress(OSError):
                    Path(f"{built}{ending}").unlink()

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        """A connection whose errors are explained. On SQLite no transaction begins by itself."""
        try:
            with self._engine.connect() as connection, localcontext(EXACT):
                yield connection
        except DBAPIError as error:
            raise explained(self.name, error.orig) from None
        except self._engine.dialect.loaded_dbapi.Error as error:
            raise explained(self.name, error) from None

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One consistent state, whatever is written meanwhile."""
        with self.connect() as connection:
            connection.exec_driver_sql(
                "BEGIN"
                if self.path
                else f"SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY; {_PLANNING}"
            )
            yield connection

    @contextmanager
    def writing(self, *, keep: bool = True) -> Iterator[Connection]:
        """The one write lock, taken before anything is read. All is recorded, or nothing."""
        with self.connect() as connection:
            if self.path:
                engines.patiently(lambda: connection.exec_driver_sql("BEGIN IMMEDIATE"))
            else:
                connection.exec_driver_sql(
                    f"SET TRANSACTION ISOLATION LEVEL READ COMMITTED; {_PLANNING};"
                    f"SET LOCAL lock_timeout = '{engines.LOCK_WAIT_SECONDS}s';"
                    # Every writer takes it, and no reader. On `events` it would stop autovacuum.
                    "LOCK TABLE head IN EXCLUSIVE MODE"
                )
            yield connection
            if keep:
                connection.commit()
