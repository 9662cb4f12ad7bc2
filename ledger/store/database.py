"""Opening a ledger, its two kinds of transaction, and storage errors in plain words."""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from sqlalchemy import URL, Connection, Engine, create_engine, inspect, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError
from sqlalchemy.pool import QueuePool

from domain.errors import LedgerError, NotFound
from ledger.store.migrations import REVISIONS, VERSION_TABLE, upgrade

LOCK_WAIT_SECONDS = 600
_CREATION_LOCK = 0x6761736C
_KEPT = "Nothing that was recorded is lost."
_SQLITE_ERRORS = {
    "SQLITE_FULL": f"has no room on its disk. Free some space and run this again. {_KEPT}",
    "SQLITE_IOERR": f"met a disk error: it may be full. Check it and run this again. {_KEPT}",
    "SQLITE_READONLY": "is read-only. Allow writing to the file and its folder, or use a copy.",
    "SQLITE_CANTOPEN": "cannot be opened. Check the path, and the rights to it and its folder.",
    "SQLITE_NOTADB": "is not a gasledger ledger. It was left untouched. Check --db.",
    "SQLITE_CORRUPT": "is damaged. Restore a backup.",
    "SQLITE_BUSY": "is locked by another program. Run this again when that has finished.",
}
_POSTGRES_ERRORS = {
    "53100": _SQLITE_ERRORS["SQLITE_FULL"],
    "55P03": _SQLITE_ERRORS["SQLITE_BUSY"],
    "25006": "is read-only. Connect to the primary server as a role that may write.",
    "42501": "denies this role the right to do that. Grant it, or use another role.",
}


class StorageError(LedgerError):
    """The database failed. The transaction under way was not recorded."""


class Database:
    def __init__(self, location: str | os.PathLike[str]) -> None:
        self.location = os.fspath(location)
        self.path: Path | None = None
        self._secrets: list[str] = []
        if "://" in self.location:
            url = _postgres_url(self.location)
            self._secrets = [str(s) for s in (url.password, url.query.get("password")) if s]
            shown = URL.create("postgresql", url.username, None, url.host, url.port, url.database)
            self.name = shown.render_as_string()
            self._engine = _postgres_engine(url)
        else:
            self.name, self.path = self.location, Path(self.location).absolute()
            self.location = str(self.path)
            self._engine = _sqlite_engine(self.path)

    @classmethod
    def open(cls, location: str | os.PathLike[str], *, create: bool = False) -> "Database":
        database = cls(location)
        try:
            database._prepare(create)
        except BaseException:
            database.close()
            raise
        return database

    def close(self) -> None:
        self._engine.dispose()

    def _prepare(self, create: bool) -> None:
        if self.path and create and not os.path.lexists(self.path):
            self._create_file(self.path)
        revision = None if self.path and not os.path.lexists(self.path) else self._revision()
        if revision is None and not create:
            raise NotFound(
                f"There is no ledger at {self.name}. Check --db, or start one with `import`, "
                "`tariff publish` or `demo`."
            )
        if revision is not None and revision not in REVISIONS:
            raise StorageError(
                f"{self.name} has format {revision}, from a newer release. "
                "It was left untouched. Upgrade gasledger."
            )
        if revision != REVISIONS[-1]:
            self._migrate()

    def _revision(self) -> str | None:
        with self.reading() as connection:
            tables = inspect(connection).get_table_names()
            if VERSION_TABLE in tables:
                return connection.exec_driver_sql(f"SELECT * FROM {VERSION_TABLE}").scalar()
        if tables and (self.path or "events" in tables):
            raise StorageError(f"{self.name} {_SQLITE_ERRORS['SQLITE_NOTADB']}")
        return None

    def _migrate(self) -> None:
        with self.connect() as connection:
            if self.path:
                connection.exec_driver_sql("PRAGMA journal_mode = WAL")
                _begin_immediate(connection)
            else:
                connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_CREATION_LOCK})")
            upgrade(connection)
            connection.commit()

    def _create_file(self, path: Path) -> None:
        """Built beside its place and then linked in, so that no kill leaves half a ledger."""
        draft = Database(path.with_name(f".{path.name}.{uuid4().hex[:8]}"))
        draft.name, built = self.name, Path(draft.location)
        try:
            built.touch()
            draft._migrate()
            draft.close()
            try:
                path.hardlink_to(built)
            except OSError:
                if not path.exists():  # a file system without links
                    built.rename(path)
        except OSError as error:
            raise StorageError(
                f"{self.name} cannot be created: {error.strerror}. Check its folder."
            ) from None
        finally:
            draft.close()
            with suppress(OSError):
                built.unlink()

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        """On SQLite no transaction begins by itself."""
        try:
            with self._engine.connect() as connection:
                yield connection
        except DBAPIError as error:
            raise StorageError(self._explain(error.orig)) from None
        except sqlite3.Error as error:
            raise StorageError(self._explain(error)) from None

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One consistent state, whatever is written meanwhile."""
        with self.connect() as connection:
            connection.exec_driver_sql(
                "BEGIN"
                if self.path
                else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY"
            )
            yield connection

    @contextmanager
    def writing(self, *, keep: bool = True) -> Iterator[Connection]:
        """The one write lock, taken before anything is read. All is recorded, or nothing."""
        with self.connect() as connection:
            if self.path:
                _begin_immediate(connection)
            else:
                connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
                connection.exec_driver_sql(f"SET LOCAL lock_timeout = '{LOCK_WAIT_SECONDS}s'")
                connection.exec_driver_sql("LOCK TABLE events IN EXCLUSIVE MODE")
            yield connection
            if keep:
                connection.commit()

    def scrub(self, *tables: str) -> None:
        """Deleted rows linger in free space until the storage is rewritten."""
        with self.connect() as connection:
            if not self.path:
                connection.execution_options(isolation_level="AUTOCOMMIT")
                connection.exec_driver_sql(f"VACUUM FULL {', '.join(tables)}")
                return
            connection.exec_driver_sql("VACUUM")
            if connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").scalar():
                raise StorageError(
                    f"The rows are deleted, but a reader keeps old pages of {self.name} alive. "
                    "Run this again when it has finished."
                )

    def _explain(self, error: BaseException | None) -> str:
        said = " ".join(str(error).split())
        for secret in self._secrets:
            said = said.replace(secret, "***")
        code = "_".join(getattr(error, "sqlite_errorname", "").split("_")[:2])
        state = getattr(error, "sqlstate", None)
        if known := _SQLITE_ERRORS.get(code) or _POSTGRES_ERRORS.get(state or ""):
            return f"{self.name} {known}"
        if not self.path and (state is None or state[:2] in ("08", "57")):
            return (
                f"The connection to {self.name} failed: {said}. "
                f"Check the server and the URL, and run this again. {_KEPT}"
            )
        return f"{self.name} reports: {said}. Run `verify`. {_KEPT}"


def _begin_immediate(connection: Connection) -> None:
    """Waits in short turns, because Ctrl-C cannot interrupt SQLite's own waiting."""
    deadline = time.monotonic() + LOCK_WAIT_SECONDS
    while True:
        try:
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        except DBAPIError as error:
            busy = getattr(error.orig, "sqlite_errorname", "").startswith("SQLITE_BUSY")
            if not busy or time.monotonic() > deadline:
                raise
        else:
            return


def _sqlite_engine(path: Path) -> Engine:
    def connect() -> sqlite3.Connection:
        # Reading a WAL file needs a file beside it, which an archive's folder may not allow.
        frozen = not any(os.access(each, os.W_OK) for each in (path, path.parent))
        mode = "immutable=1" if frozen and not Path(f"{path}-wal").exists() else "mode=rw"
        connection = sqlite3.connect(
            f"{path.as_uri()}?{mode}", 2, isolation_level=None, check_same_thread=False, uri=True
        )
        connection.executescript(
            "PRAGMA synchronous = FULL; PRAGMA cache_size = -65536;"
            "PRAGMA wal_autocheckpoint = 8000;"
        )
        return connection

    return create_engine(
        "sqlite://", creator=connect, poolclass=QueuePool, max_overflow=-1, hide_parameters=True
    )


def _postgres_url(location: str) -> URL:
    try:
        url = make_url(location)
    except (ArgumentError, ValueError):
        url = None
    # An unescaped @ in a password would pass its tail off as the host.
    if (
        not url
        or url.get_backend_name() not in ("postgresql", "postgres")
        or "@" in (url.host or "")
    ):
        raise StorageError(
            "The ledger must be a file path or postgresql://USER:PASSWORD@HOST/DATABASE. "
            "Percent-encode any @, : or / in the password."
        )
    return url.set(drivername="postgresql+psycopg")


def _postgres_engine(url: URL) -> Engine:
    options = {} if "connect_timeout" in url.query else {"connect_timeout": 10}
    try:
        return create_engine(
            url,
            pool_pre_ping=True,
            max_overflow=40,
            hide_parameters=True,
            connect_args={"client_encoding": "utf8", **options},
        )
    except ImportError:
        raise StorageError(
            'PostgreSQL needs the extra "postgres". In the checkout: pip install ".[postgres]"'
        ) from None
