"""Reaching a database: SQLite's version, Windows paths, and URLs with several servers."""

import logging
import socket
import sqlite3
import traceback
from contextlib import closing
from pathlib import PureWindowsPath
from urllib.parse import quote, unquote

import pytest

from ledger import Ledger, LedgerError
from ledger.i18n import JAPANESE
from ledger.store import engines, sqlite_version
from ledger.store.database import Database
from ledger.store.faults import explained
from tests.support.postgres import server


@pytest.mark.parametrize(("version", "limit"), [((3, 29, 0), 250_000), ((3, 31, 1), 999)])
def test_a_sqlite_that_is_too_old_is_refused_before_a_file_is_made(
    version, limit, tmp_path, monkeypatch
):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", version)
    monkeypatch.setattr(sqlite_version, "_parameter_limit", lambda: limit)
    with pytest.raises(LedgerError, match=r"needs SQLite 3\.32 or later") as caught:
        Ledger(tmp_path / "ledger.db", create=True)
    assert caught.value.code == "sqlite_too_old"
    assert not list(tmp_path.iterdir())


def test_an_older_sqlite_that_was_built_with_a_higher_limit_is_taken(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 31, 1))
    with Ledger(tmp_path / "ledger.db", create=True) as ledger:
        assert ledger.position() == 0


@pytest.mark.parametrize(
    ("version", "warnings"),
    [
        *((each, 1) for each in [(3, 40, 1), (3, 44, 5), (3, 45, 9), (3, 50, 6), (3, 51, 2)]),
        *((each, 0) for each in [(3, 44, 6), (3, 50, 7), (3, 51, 3), (3, 53, 0)]),
    ],
)
def test_the_wal_reset_bug_is_logged_once(version, warnings, tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", version)
    sqlite_version.warn_of_wal_reset_bug.cache_clear()
    with caplog.at_level(logging.WARNING, "gasledger"):
        for _ in range(2):
            Ledger(tmp_path / "ledger.db", create=True).close()
    assert caplog.text.count("fixed in 3.51.3") == warnings


@pytest.mark.parametrize(
    "path", [r"\\office\share\ledger.db", "//office/share/ledger.db", r"\\?\UNC\office\share\a.db"]
)
def test_a_windows_share_is_refused_with_its_cause(path):
    with pytest.raises(LedgerError, match=r"network share.*Copy the ledger to a local disk"):
        engines.sqlite_uri(PureWindowsPath(path))


def test_a_long_windows_path_reaches_sqlite_whole_and_without_a_host():
    path = r"\\?\C:\請求 #1\ledger.db"
    uri = engines.sqlite_uri(PureWindowsPath(path))
    assert unquote(uri) == f"file:{path}" and not set(uri) & set("/?#")


@pytest.fixture
def closed_port():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        yield unused.getsockname()[1]


@pytest.mark.parametrize(
    ("servers", "host", "port"),
    [
        ("a:5432,b:5433", "a,b", "5432,5433"),
        ("a,b:5433", "a,b", ",5433"),
        ("a,b", "a,b", None),
        ("[::1]:5433,%2Fvar%2Frun", "::1,/var/run", "5433,"),
    ],
)
def test_each_server_keeps_its_own_port(servers, host, port):
    url = engines.postgres_url(f"postgresql://clerk:a,b@{servers}/gas?sslmode=require")
    _, given = engines.postgres_engine(url).dialect.create_connect_args(url)
    assert (given["host"], given.get("port")) == (host, port)
    assert (given["password"], given["dbname"], given["sslmode"]) == ("a,b", "gas", "require")


def test_the_second_server_is_used_when_the_first_is_down(postgres_url, closed_port):
    servers = f"127.0.0.1:{closed_port},{quote(str(server().home), safe='')}:5432"
    database = engines.postgres_url(postgres_url).database
    url = f"postgresql://postgres@{servers}/{database}?target_session_attrs=read-write"
    with Ledger(url, create=True) as ledger:
        ledger.set_issuer("見本ガス（架空）", "T9000000000000")
    with Ledger(postgres_url) as ledger:
        assert ledger.position() == 1


@pytest.mark.parametrize(
    "form",
    [
        "postgresql://clerk:opensesame@HOST,HOST/gas",
        "postgresql://clerk:open,sesame@HOST,HOST/gas",
        "postgresql://clerk:open@sesame,HOST@HOST/gas",
        "postgresql://clerk:op@en,HOST/sesame@HOST/gas",
        "postgresql://clerk:open,sesame/gas",
        "postgresql://clerk:,sesame/gas",
        "postgresql://HOST,HOST/gas?password=opensesame",
        "postgresql://HOST,password=opensesame/gas",
        "postgresql://clerk:opensesame@HOST,/gas",
    ],
)
def test_no_password_is_shown_with_several_servers(form, closed_port):
    with pytest.raises(LedgerError, match=r"URL|postgresql://USER") as caught:
        Ledger(form.replace("HOST", f"127.0.0.1:{closed_port}"))
    shown = "".join(traceback.format_exception(caught.value)) + JAPANESE(caught.value.message)
    assert "sesame" not in shown


def test_too_many_parameters_are_no_failed_connection(postgres_url):
    marks = ", ".join(["%s"] * 70_000)
    with (
        closing(Database(postgres_url)) as database,
        pytest.raises(LedgerError, match="so many values at once") as caught,
        database.reading() as connection,
    ):
        connection.exec_driver_sql(f"SELECT 1 IN ({marks})", (1,) * 70_000)
    assert caught.value.code == "storage_too_many_values"


def test_too_many_parameters_on_sqlite_are_no_damage():
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.setlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER, 1)
        with pytest.raises(sqlite3.Error) as caught:
            connection.execute("SELECT ?, ?", (1, 2))
    assert explained("ledger.db", caught.value).code == "storage_too_many_values"
