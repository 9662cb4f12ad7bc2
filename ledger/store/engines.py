"""From a path or a URL to an engine."""

import logging
import os
import re
import sqlite3
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Engine, create_engine, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError
from sqlalchemy.pool import NullPool, QueuePool
from sqlalchemy.sql.compiler import SQLCompiler

from ledger.store.faults import StorageError, code_of

LOCK_WAIT_SECONDS = 600
# Also what was meant as a connection string: taken for a path, it would be shown in full.
_CONNECTION = re.compile(r"(?i)://|^\s*postgres[\w+]*:|password\s*=|^[^\\:]{2,}:[^\\]*@")
_BAD_URL = (
    "The ledger must be a file path or postgresql://USER:PASSWORD@HOST/DATABASE. "
    "Percent-encode any @, /, ? or & in the password."
)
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
    return bool(_CONNECTION.search(location))


def patiently(attempt: Callable[[], object]) -> None:
    """Waits for a SQLite lock in short turns, because Ctrl-C cannot interrupt its own waiting."""
    deadline = time.monotonic() + LOCK_WAIT_SECONDS
    while True:
        try:
            attempt()
        except (DBAPIError, sqlite3.Error) as error:
            if code_of(getattr(error, "orig", error)) != "SQLITE_BUSY":
                raise
            if time.monotonic() > deadline:
                raise
            time.sleep(0.01)
        else:
            return


def _frozen(path: Path) -> bool:
    """Reading a WAL file makes files beside it. An archive does not allow that, or need it."""
    try:
        protected = not os.access(path, os.W_OK) and not path.stat().st_mode & 0o222
        return (protected or not os.access(path.parent, os.W_OK)) and not wal_of(path).exists()
    except OSError:
        return False


def wal_of(path: Path) -> Path:
    return Path(f"{path}-wal")


def sqlite_engine(path: Path, read_only: bool) -> Engine:
    def connect() -> sqlite3.Connection:
        mode = "immutable=1" if _frozen(path) else "mode=ro" if read_only else "mode=rw"
        connection = sqlite3.connect(
            f"{path.as_uri()}?{mode}", 1, isolation_level=None, check_same_thread=False, uri=True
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

    if _frozen(path):  # such a connection would never notice a later write, so none is kept
        return create_engine("sqlite://", creator=connect, poolclass=NullPool, hide_parameters=True)
    return create_engine(
        "sqlite://", creator=connect, poolclass=QueuePool, max_overflow=-1, hide_parameters=True
    )


def postgres_url(location: str) -> URL:
    """Refuses any form in which part of a password could pass for a host or a database."""
    parts = re.fullmatch(r"(?is)(postgres(?:ql)?(?:\+\w+)?)(://[^/?]*)([^@]*)", location.strip())
    if not parts or parts[2][1:].partition(":")[2].count("@") > 1:
        raise StorageError(_BAD_URL)
    try:
        url = make_url(f"postgresql+psycopg{parts[2]}{parts[3]}")
    except (ArgumentError, ValueError):
        raise StorageError(_BAD_URL) from None
    if "=" in f"{url.username}{url.host}{url.database}":
        raise StorageError(_BAD_URL)
    return url


def postgres_engine(url: URL) -> Engine:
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
            'PostgreSQL needs the extra "postgres". In the checkout: pip install ".[postgres]"'
        ) from None
    except (ArgumentError, ValueError):
        raise StorageError(_BAD_URL) from None
    engine.dialect.statement_compiler = _postgres_compiler()
    return engine


def _postgres_compiler() -> type[SQLCompiler]:
    from sqlalchemy.dialects.postgresql.psycopg import PGCompiler_psycopg

    class Compiler(PGCompiler_psycopg):
        def render_bind_cast(self, type_: Any, dbapi_type: Any, sqltext: str) -> str:
            """SQLAlchemy repeats a column's collation on each value, which BETWEEN cannot take."""
            if getattr(dbapi_type, "collation", None):
                return f"{sqltext}::TEXT"
            return str(super().render_bind_cast(type_, dbapi_type, sqltext))  # type: ignore[no-untyped-call]

    return Compiler
