from datetime import date
from decimal import Decimal

import pytest

from domain.messages import Message, Name
from ledger import LedgerError, NotFound
from ledger.output.cursor import Cursor, write_cursor
from projections.reports import REPORTS, Filters
from tests.support.eventful import INTEREST
from tests.support.households import FOREVER, household, publish, readings

TYPES = {"date": [date], "yen": [int], "count": [int], "decimal": [Decimal], "yes_no": [bool]}
TEXT = [str, Message, Name]


def paged(ledger, name, limit, cursor=None, **filters):
    rows = []
    while True:
        page = ledger.report_page(name, cursor=cursor, limit=limit, **filters)
        rows, cursor = rows + page.items, page.next_cursor
        if cursor is None:
            return rows
        assert len(page.items) == limit


@pytest.mark.parametrize("name", REPORTS)
def test_pages_add_up_to_the_report_and_values_have_their_columns_type(played, name):
    books, past = played
    for position in (min(past), max(past)):
        rows = books.report(name, as_known_at=position)
        assert paged(books, name, 1 + len(rows) // 9, as_known_at=position) == rows
        for row in rows:
            for column in REPORTS[name].columns:
                assert type(row[column.name]) in (*TYPES.get(column.type, TEXT), type(None))


def test_reports_longer_than_one_piece(ledger):
    publish(ledger, INTEREST)
    numbers = [f"{number:03}" for number in range(140)]
    contract = {"accepted_on": "2024-01-15", "tariff": "flat"}
    payment = {"reference": "P", "paid_on": "2024-03-28", "amount": 2000}
    ledger.record("contracts", [{"account": each, **contract} for each in numbers])
    ledger.record("readings", [row for each in numbers for row in readings(each, [10] * 3)])
    ledger.record("payments", [{"account": each, **payment} for each in numbers])
    ledger.bill(FOREVER)
    for name, times in {"bills": 3, "balances": 1, "late-charges": 1, "aging": 1}.items():
        rows = ledger.report(name)
        assert [row["account"] for row in rows] == numbers * times
        assert paged(ledger, name, 130) == rows


def test_later_pages_keep_to_the_position_of_the_first(ledger):
    publish(ledger)
    for account in ("001", "003"):
        household(ledger, account, [10])
    first = ledger.report_page("balances", limit=1)
    household(ledger, "002", [10])
    ledger.bill(FOREVER)
    rest = ledger.report_page("balances", cursor=first.next_cursor)
    assert [(row["account"], row["balance"]) for row in rest.items] == [("003", 0)]
    assert (rest.position, rest.next_cursor) == (first.position, None)


def test_a_cursor_fits_only_its_own_query(books):
    good = books.report_page("bills", limit=1).next_cursor
    odd_keys = [("2024-02",), ("2024-02", 1, 2), ("2024-02", "\0", ""), ("\ud800", "", "")]
    odd = [write_cursor(Cursor(1, None, key), REPORTS["bills"], Filters()) for key in odd_keys]
    for cursor in ["x", "!!!", "あ", "W10", "e30", "MQ", good[:-3], "W1tb" * 9999, *odd]:
        with pytest.raises(LedgerError, match="first page"):
            books.report_page("bills", cursor=cursor)
    for name, filters in (("bills", {"tariff": "flat"}), ("balances", {})):
        with pytest.raises(LedgerError, match="first page"):
            books.report_page(name, cursor=good, **filters)


@pytest.mark.parametrize(
    ("name", "filters", "error", "words"),
    [
        ("bils", {}, NotFound, "Did you mean bills"),
        ("bills", {"account": "1"}, NotFound, "There is an account 001"),
        ("bills", {"account": " "}, LedgerError, "empty"),
        ("bills", {"tariff": "flta"}, NotFound, "Did you mean flat"),
        ("bills", {"month_from": "2024-13"}, LedgerError, "2024-13"),
        ("bills", {"month_from": "2024-03", "month_to": "2024-02"}, LedgerError, "backwards"),
        ("bills", {"limit": 0}, LedgerError, "1 to 10,000"),
        ("bills", {"acount": "001"}, TypeError, "acount"),
        ("balances", {"month_to": "2024-02"}, LedgerError, "no filter `month`"),
        ("revenue", {"by": "band"}, LedgerError, "issue or use"),
        ("unbilled", {"on": date.min}, LedgerError, "1900"),
    ],
)
def test_a_wrong_request_is_refused(books, name, filters, error, words):
    with pytest.raises(error, match=words):
        books.report_page(name, **filters)
