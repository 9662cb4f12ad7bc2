"""The home page's counts follow each account as it is read, billed, paid and closed."""

from datetime import date

import pytest

from ledger import Ledger
from tests.support.households import household, publish
from tests.support.ledgers import pay, position_of, read
from tests.support.postgres import location  # noqa: F401

FIGURES = "accounts expected read billed unbilled unsettled overdue overdue_balance balance"


def counts(ledger, on):
    found = ledger.overview(on=date.fromisoformat(on))
    return found.month, {name: n for name in FIGURES.split() if (n := getattr(found, name))}


def test_the_counts_through_two_months(location):  # noqa: F811
    with Ledger(location, create=True) as ledger:
        assert counts(ledger, "2024-01-31") == ("2024-01", {})
        publish(ledger)
        household(ledger, "001", [20])
        household(ledger, "002", [10])
        household(ledger, "003", [])
        read(ledger, "2024-02-15", 1005, "003", kind="closing")
        february = {"accounts": 3, "expected": 3, "read": 3}
        assert counts(ledger, "2024-02-20") == ("2024-02", february | {"unbilled": 3})

        # 1,000 yen each and 100 a m³: 3,000 + 2,000 + 1,500
        ledger.bill(date(2024, 2, 29), on=date(2024, 2, 20))
        february |= {"billed": 3}
        assert counts(ledger, "2024-02-20") == ("2024-02", february | {"balance": 6500})

        # 001 pays 500 too much, and so is not overdue.
        pay(ledger, "P1", "2024-03-01", 3500)
        owed = {"overdue": 2, "overdue_balance": 3500, "balance": 3000}
        assert counts(ledger, "2024-04-01") == ("2024-02", february | owed)

        read(ledger, "2024-03-15", 1030)
        march = {"accounts": 3, "expected": 2, "read": 1, "unbilled": 1}
        assert counts(ledger, "2024-04-01") == ("2024-03", march | owed)

        ledger.retract(position_of(ledger, date="2024-03-15"), reason="another meter")
        ledger.settle()
        row = {"account": "002", "date": "2024-02-15", "reading": 1011}
        ledger.record("readings", [row], correct=True, reason="misread")
        corrected = ("2024-02", february | owed | {"unsettled": 1})
        assert counts(ledger, "2024-04-01") == corrected
        assert ledger.verify().findings == []
        ledger.rebuild()
        assert counts(ledger, "2024-04-01") == corrected


@pytest.mark.parametrize("months", [2, 8])
def test_the_overdue_sum_leaves_out_what_is_not_yet_due(ledger, months):
    publish(ledger)
    household(ledger, "001", [10] * months)
    for month in range(2, 2 + months):
        ledger.bill(date(2024, month, 15), on=date(2024, month, 16))
    # Every bill is 2,000, and only the last is still within its 30 days.
    found = ledger.overview(on=date(2024, 1 + months, 28))
    assert (found.overdue_balance, found.balance) == (2000 * (months - 1), 2000 * months)
    assert ledger.verify().findings == []


def test_an_account_is_found_by_whatever_a_caller_knows(ledger):
    publish(ledger)
    for account in ("001", "002"):
        household(ledger, account, [], name="架空", address=f"見本町{account}-7")
    contact = {"kana": "カクウ タロウ", "phone": "03-0000-1234", "postcode": "100-0001"}
    contact |= {"mailing_address": "架空市転送先9", "addressee": "見本商店"}
    ledger.record("contacts", [{"account": "001", "since": "2024-01-15", **contact}])
    read(ledger, "2024-02-15", 1010, meter="M-77")
    for text in (
        "かくうたろう",
        "ｶｸｳ",
        "0300001234",
        "〒100-0001",
        "転送先",
        "見本商店",
        "町００１－７",
        "m77",
    ):
        assert [each.account for each in ledger.find_accounts(text)] == ["001"], text
