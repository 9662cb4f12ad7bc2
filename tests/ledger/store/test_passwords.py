"""No password appears in a message, whatever form the URL takes."""

import socket
import traceback

import pytest

from ledger import Ledger, LedgerError
from tests.support import town
from tests.support.mishaps import run
from tests.support.postgres import administer, server, signed_in

FORMS = [
    "postgresql://clerk:opensesame@HOST/gas",
    "postgres://clerk:opensesame@HOST/gas",
    "POSTGRESQL+psycopg2://clerk:opensesame@HOST/gas",
    " postgresql://clerk:open%40sesame@HOST/gas",
    "postgresql://clerk@office:opensesame@HOST/gas",
    "postgresql://clerk:open@sesame@HOST/gas",
    "postgresql://clerk:op@en/sesame@HOST/gas",
    "postgresql://clerk:op@en?sesame@HOST/gas",
    "postgresql://clerk:open#:sesame@HOST/gas",
    "postgresql://clerk:opensesame/gas",
    "postgresql://clerk:opensesame@HOST:port/gas",
    "postgresql://HOST/gas?user=clerk&password=opensesame",
    "postgresql://HOST/gas?password=open@sesame",
    "postgresql://HOST/gas?password=open&sesame=1",
    "postgresql://HOST/gas?password=open&password=sesame",
    "postgresql://HOST/gas?sslpassword=opensesame",
    "postgresql://HOST/gas?password=opensesame&port=x",
    "postgresql://HOST/gas?password=opensesame&connect_timeout=x",
    "postgresql://HOST/gas;password=opensesame",
    "postgresql:/clerk:opensesame@HOST/gas",
    "postgresql//clerk:opensesame@HOST/gas",
    "clerk:opensesame@HOST/gas",
    "jdbc:postgresql://HOST/gas?password=opensesame",
    "mysql://clerk:opensesame@HOST/gas",
    "host=HOST dbname=gas password=opensesame",
]


@pytest.fixture
def closed_port():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{unused.getsockname()[1]}"


@pytest.mark.parametrize("form", FORMS)
def test_a_url_that_leads_nowhere(form, closed_port, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(LedgerError, match=r"URL|postgresql://USER") as caught:
        Ledger(form.replace("HOST", closed_port), create=True)
    assert "sesame" not in "".join(traceback.format_exception(caught.value))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("words", [["verify"], ["export"], ["statement"], []])
def test_a_url_in_the_wrong_place(words, closed_port, tmp_path):
    with Ledger(tmp_path / "ledger.db", create=True):
        url = f"postgresql://clerk:opensesame@{closed_port}/gas"
        ended = run(tmp_path / "ledger.db", *words, url)
    assert ended.status
    assert "clerk:***@" in ended.err
    assert "sesame" not in ended.out + ended.err


def test_a_right_and_a_wrong_password(postgres_url):
    name = town.sql(postgres_url, "SELECT current_database()")[0][0]
    rules = server().data / "pg_hba.conf"
    rules.write_text(f"local all {name} scram-sha-256\n{rules.read_text()}")
    administer(
        postgres_url,
        f"CREATE ROLE {name} LOGIN PASSWORD 'open@/sesame'",
        f"ALTER DATABASE {name} OWNER TO {name}",
        "SELECT pg_reload_conf(), pg_sleep(0.2)",
    )
    url = signed_in(postgres_url, f"{name}:open%40%2Fsesame")
    with Ledger(url, create=True) as ledger:
        town.populate(ledger)
        ledger.bill(town.THROUGH)
        town.correct_index(ledger)
    right, wrong = run(url, *town.BILL), run(url.replace("open", "shut"), "verify")
    assert (right.status, "settle --dry-run" in right.out) == (0, True)
    assert (wrong.status, "password authentication failed" in wrong.err) == (1, True)
    assert "sesame" not in right.out + right.err + wrong.out + wrong.err
