"""A real PostgreSQL server, with a fresh database for each test.

Import the fixtures into a conftest.py or a test module. `location` runs a test twice, on a SQLite
file and on PostgreSQL. Imported `as db`, it puts the `ledger` and `gasledger` fixtures on both.
"""

import atexit
from contextlib import contextmanager
from functools import cache
from uuid import uuid4

import pytest

from scripts.postgres_server import HOW_TO_INSTALL, Server, find_programs
from tests.support.programs import give_up

# An office's server does not sort by code point, as SQLite and Python do.
JAPANESE = "LOCALE_PROVIDER icu ICU_LOCALE 'ja-JP' TEMPLATE template0"


def start_server():
    """It is deleted when this process ends."""
    programs = find_programs()
    if not programs:
        give_up(f"No PostgreSQL server was found, so this was NOT tested on it. {HOW_TO_INSTALL}")
    started = Server(programs)
    atexit.register(started.close)
    return started


@cache
def server():
    started = start_server()
    administer(started.url(), "ALTER SYSTEM SET fsync = off", "SELECT pg_reload_conf()")
    return started


def administer(url, *statements):
    """Runs each statement by itself, and returns the rows of the last."""
    import psycopg

    with psycopg.connect(url, autocommit=True) as connection:
        for statement in statements:
            cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else []


def signed_in(url, credentials):
    """The same database, as `USER` or `USER:PASSWORD`."""
    return f"postgresql://{credentials}@{url.split('@', 1)[1]}"


@contextmanager
def fresh_database(options=JAPANESE):
    name = f"test_{uuid4().hex[:12]}"
    administer(server().url(), f"CREATE DATABASE {name} {options}")
    try:
        yield server().url(name)
    finally:
        administer(server().url(), f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def postgres_url():
    with fresh_database() as url:
        yield url


@pytest.fixture(params=["sqlite", "postgresql"])
def location(request, tmp_path):
    if request.param == "sqlite":
        yield tmp_path / "ledger.db"
    else:
        with fresh_database() as url:
            yield url
