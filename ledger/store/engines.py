"""From a path or a URL to an engine."""

import logging
import os
import re
import sqlite3
import time
from collections.abc import Callable
from pathlib import Path, PurePath
from typing import Any
from urllib.parse import quote, unquote

from sqlalchemy import URL, Engine, create_engine, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError
from sqlalchemy.pool import NullPool, QueuePool
from sqlalchemy.sql.compiler import SQLCompiler

from domain.messages import Message
from ledger.store.faults import StorageError, driver_code
from ledger.store.sqlite_version import check_sqlite, warn_of_wal_reset_bug

LOCK_WAIT_SECONDS = 600
# This also matches a mistyped URL. Taken for a path, it would be shown with its password.
_CONNECTION = re.compile(r"(?i)://|^\s*postgres[\w+]*:|password\s*=|^[^\\:]{2,}:[^\\]*@")
_BAD_URL = Message(
    "database_url_invalid",
    "The ledger must be a file path or postgresql://USER:PASSWORD@HOST/DATABASE. Percent-encode "
    "any @, /, ? or & in the password.",
)
# One server in a URL: a name or an IPv6 address in brackets, and perhaps a port.
_SERVER = re.compile(r"(?:\[(?P<address>[^]]+)]|(?P<name>[^:\[\]]+))(?::(?P<port>[0-9]{1,5}))?")
# Windows names a local file with \\?\ or \\.\ too. Any other path that starts with \\ is remote.
_LOCAL_DEVICE = re.compile(r"(?i)\\\\[?.]\\(?!UNC\b)")
# A server that vanishes without a word is given up after about a minute.
_POSTGRES_DEFAULTS = {
    "connect_timeout": 10,
    "keepalives_idle": 30,
    "keepalives_interval": 10,
    "keepalives_count": 3,
    "fallback_application_name": "gasledger",
}

# With no handler, these print a traceback when Ctrl-C or a lost connection meets their clean-up.
for _library in ("sqlalchemy", "psycopg"):
    logging.getLogger(_library).addHandler(logging.NullHandler())


def is_url(location: str) -> bool:
    """Was this meant as the address of a database server, and not as a path?"""
    return bool(_CONNECTION.search(location))


def patiently(attempt: Callable[[], object]) -> None:
    """Repeats an attempt until SQLite's lock is free, for up to `LOCK_WAIT_SECONDS`.

    SQLite could do the waiting itself, but Ctrl-C cannot interrupt that.
    """
    deadline = time.monotonic() + LOCK_WAIT_SECONDS
    while True:
        try:
            attempt()
        except (DBAPIError, sqlite3.Error) as error:
            if driver_code(getattr(error, "orig", error)) != "SQLITE_BUSY":
                raise
            if time.monotonic() > deadline:
                raise
            time.sleep(0.01)
        else:
            return


def is_archived(path: Path) -> bool:
    """Is the file write-protected, and complete without a -wal file?

    SQLite makes files beside a ledger even to read it, unless it is told that nothing can change.
    """
    try:
        protected = not os.access(path, os.W_OK) and not path.stat().st_mode & 0o222
        return (protected or not os.access(path.parent, os.W_OK)) and not wal_of(path).exists()
    except OSError:
        return False


def wal_of(path: Path) -> Path:
    """The file beside a SQLite ledger that holds its latest commits."""
    return Path(f"{path}-wal")


def sqlite_uri(path: PurePath) -> str:
    """An absolute path as SQLite takes it. A path on a Windows network share is refused."""
    if _LOCAL_DEVICE.match(path.drive):
        return f"file:{quote(str(path), safe='')}"  # as_uri would make a host of the ? or the dot
    if path.drive.startswith("\\\\"):
        raise StorageError(
            Message(
                "ledger_on_network_share",
                "{path} is on a network share, where SQLite's locks do not hold. Copy the ledger "
                "to a local disk, or use PostgreSQL to share it.",
                path=str(path),
            )
        )
    return Path(path).as_uri()


def sqlite_engine(path: Path, read_only: bool) -> Engine:
    """An engine for a ledger file, by its absolute path. It never creates the file."""
    check_sqlite()
    if not read_only:
        warn_of_wal_reset_bug()
    uri = sqlite_uri(path)

    def connect() -> sqlite3.Connection:
        mode = "immutable=1" if is_archived(path) else "mode=ro" if read_only else "mode=rw"
        connection = sqlite3.connect(
            f"{uri}?{mode}", 1, isolation_level=None, check_same_thread=False, uri=True
        )
        settings = (
            "PRAGMA synchronous = FULL; PRAGMA cache_size = -65536;"
            "PRAGMA wal_autocheckpoint = 8000; PRAGMA journal_size_limit = 67108864;"
        )
        try:
            # Another process that closes or recovers the file locks out even readers.
            patiently(lambda: connection.executescript(settings))
        except BaseException:
            connection.close()
            raise
        return connection

    if is_archived(path):  # such a connection would never notice a later write, so none is kept
        return create_engine("sqlite://", creator=connect, poolclass=NullPool, hide_parameters=True)
    return create_engine(
        "sqlite://", creator=connect, poolclass=QueuePool, max_overflow=-1, hide_parameters=True
    )


def postgres_url(location: str) -> URL:
    """Reads a URL as libpq does, with one server or several.

    It refuses any form in which part of a password could pass for a host or a database.
    """
    parts = re.fullmatch(r"(?is)postgres(?:ql)?(?:\+\w+)?://([^/?]*)([^@]*)", location.strip())
    if not parts or parts[1].partition(":")[2].count("@") > 1:
        raise StorageError(_BAD_URL)
    user, at, servers = parts[1].rpartition("@")
    several = "," in servers
    try:
        url = make_url(f"postgresql+psycopg://{user}{at}{'' if several else servers}{parts[2]}")
    except (ArgumentError, ValueError):
        raise StorageError(_BAD_URL) from None
    if several:
        url = _with_servers(url, servers)
    if "=" in f"{url.username}{url.host}{url.database}":
        raise StorageError(_BAD_URL)
    return url


def _with_servers(url: URL, servers: str) -> URL:
    """SQLAlchemy takes several ports only as options. As in libpq, the URL's own options win."""
    hosts, ports = [], []
    for server in servers.split(","):
        if not (found := _SERVER.fullmatch(server)):
            raise StorageError(_BAD_URL)
        hosts.append(unquote(found["address"] or found["name"]))
        ports.append(found["port"] or "")
    options = {"host": ",".join(hosts), "port": ",".join(ports)} if any(ports) else {}
    return url.set(host=",".join(hosts), query={**options, **url.query})


def postgres_engine(url: URL) -> Engine:
    """An engine for a URL that `postgres_url` has read. It connects on first use."""
    options = {key: value for key, value in _POSTGRES_DEFAULTS.items() if key not in url.query}
    try:
        engine = create_engine(
            url,
            pool_pre_ping=True,
            max_overflow=-1,
            hide_parameters=True,
            # A plan prepared while a table was empty would go on scanning it as an import fills it.
            connect_args={"client_encoding": "utf8", "prepare_threshold": None, **options},
        )
    except ImportError:
        raise StorageError(
            Message(
                "postgres_not_installed",
                'PostgreSQL needs the extra "postgres". In the checkout: pip install ".[postgres]"',
            )
        ) from None
    except (ArgumentError, ValueError):
        raise StorageError(_BAD_URL) from None
    engine.dialect.statement_compiler = _postgres_compiler()
    return engine


def _postgres_compiler() -> type[SQLCompiler]:
    from sqlalchemy.dialects.postgresql.psycopg import PGCompiler_psycopg

    class Compiler(PGCompiler_psycopg):
        def render_bind_cast(self, type_: Any, dbapi_type: Any, sqltext: str) -> str:
            """Casts a value without its column's collation, which BETWEEN cannot take."""
            if getattr(dbapi_type, "collation", None):
                return f"{sqltext}::TEXT"
            return str(super().render_bind_cast(type_, dbapi_type, sqltext))  # type: ignore[no-untyped-call]

    return Compiler
