from contextlib import nullcontext
from datetime import date

import pytest

from ledger import Ledger
from projections.reports import REPORTS
from tests.support import bookkeeping
from tests.support.bookkeeping import books_through
from tests.support.eventful import play
from tests.support.postgres import fresh_database


@pytest.fixture(scope="session", params=["sqlite", "postgresql"])
def played(request, tmp_path_factory):
    """The eventful history, and every report as it read after each of its steps."""

    def read_all(ledger):
        day = {"on": date(2024, 7, 20)}
        return {
            name: ledger.report(name, **(day if "on" in report.filters else {}))
            for name, report in REPORTS.items()
        }

    def playing(location):
        with Ledger(location, create=True, actor="test") as ledger:
            yield ledger, {ledger.position(): read_all(ledger) for _ in play(ledger)}

    if request.param == "sqlite":
        yield from playing(tmp_path_factory.mktemp("reports") / "ledger.db")
    else:
        with fresh_database() as url:
            yield from playing(url)


@pytest.fixture
def books(played):
    return played[0]


@pytest.fixture(scope="session")
def open_books(tmp_path_factory):
    """The bookkeeping history, with no month closed."""
    folder = tmp_path_factory.mktemp("open")
    with Ledger(folder / "ledger.db", create=True, actor="test") as ledger:
        bookkeeping.play(ledger, folder, close=lambda _: None)
        yield ledger


@pytest.fixture(scope="session", params=["sqlite", "postgresql"])
def closing_books(request, tmp_path_factory):
    """The same with its months closed, and the reports as they read at each closing."""
    folder, seen = tmp_path_factory.mktemp("closing"), {}
    place = nullcontext(folder / "ledger.db") if request.param == "sqlite" else fresh_database()
    with place as location, Ledger(location, create=True, actor="test") as ledger:

        def close(month):
            ledger.close_month(month)
            seen[month] = books_through(ledger, month)

        bookkeeping.play(ledger, folder, close)
        yield ledger, seen
