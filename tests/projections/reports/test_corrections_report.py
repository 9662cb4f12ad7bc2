from datetime import date
from operator import itemgetter

import pytest

from ledger import LedgerError
from ledger.application.base import today
from tests.support import every_event
from tests.support.bookkeeping import record
from tests.support.eventful import CORRECT, INTEREST, bill, misread, money
from tests.support.households import FLAT, household, publish


def shown(ledger, columns, **filters):
    return list(map(itemgetter(*columns.split()), ledger.report("corrections", **filters)))


def test_each_change_has_its_values_its_author_and_its_yen(books):
    assert shown(books, "account action before after amount waived") == [
        ("002", "corrected", "reading 1030", "reading 1041", 0, 1100),
        ("002", "corrected", "reading 1041", "reading 1036", 0, -500),
        ("003", "late", None, "value no, learned_on 2024-05-01", 200 + 200 + 120, 0),
        ("004", "corrected", "reading 1020", "reading 1010", -1000, 0),
    ]
    day = date(2024, 3, 15)
    assert shown(books, "actor reason concerns days_after", account="004") == [
        ("test", "misread", day, (today() - day).days)
    ]


def test_it_is_searched_by_date_amount_and_account_together(books):
    assert shown(books, "account", amount_from=521) == ["004"]
    assert shown(books, "account", amount_from=1, amount_to=520) == ["003"]
    march = {"date_from": date(2024, 3, 1), "date_to": date(2024, 3, 31)}
    assert shown(books, "account", **march) == []
    assert shown(books, "account", **march, by="concerned") == ["003", "004"]
    assert shown(books, "account", **march, by="concerned", account="003", amount_to=519) == []
    for wrong in ({"amount_from": -1}, {"amount_from": 2, "amount_to": 1}, {"date_to": "soon"}):
        with pytest.raises(LedgerError):
            books.report("corrections", **wrong)


def test_two_corrections_of_one_settlement_get_their_own_periods(ledger):
    publish(ledger)
    household(ledger, "001", [10, 10, 10, 10])
    bill(ledger, 5)
    misread(ledger, "001", "2024-05-15", 1047)
    misread(ledger, "001", "2024-02-15", 1012)  # 2 m³ move from March to February
    ledger.settle()
    assert shown(ledger, "after amount") == [("reading 1047", 700), ("reading 1012", 0)]


def test_corrected_money_counts_with_the_late_charge_that_it_changes(ledger):
    publish(ledger, INTEREST)
    household(ledger, "001", [10, 10, 10])
    money(ledger, "payments", "001", "P1", "2024-03-28", 2000)
    bill(ledger, 4)
    money(ledger, "payments", "001", "P1", "2024-03-18", 2100, **CORRECT)
    ledger.settle(on=date(2024, 5, 1))
    money(ledger, "payments", "001", "P2", "2024-03-01", 5)
    ledger.retract(ledger.position(), reason="another's")
    # 100 more was paid, and the interest of 1,819 × 10 days × 0.001 goes.
    assert shown(ledger, "action before amount") == [
        ("corrected", "paid_on 2024-03-28, amount 2000", -100 - 18),
        ("withdrawn", "paid_on 2024-03-01, amount 5", 5),
    ]
    assert shown(ledger, "amount", amount_from=2100, amount_to=2100) == [-118]


def test_a_tariff_and_an_index_answer_for_all_the_accounts_that_they_reach(ledger):
    publish(ledger)
    for account in ("001", "002"):
        household(ledger, account, [10, 10])
    bill(ledger, 3)
    publish(ledger, FLAT.replace("unit = 100", "unit = 101"), **CORRECT)
    ledger.settle()
    ledger.record(
        "indices", [{"series": "subsidy", "from": "2024-03", "to": "2024-03", "value": 5}]
    )
    ledger.settle()
    assert shown(ledger, "account kind action before after amount") == [
        (
            None,
            "tariffs",
            "corrected",
            "table.1.bands.1.unit 100",
            "table.1.bands.1.unit 101",
            4 * 10,
        ),
        (None, "indices", "late", None, "value 5", 2 * -50),
    ]


def test_names_go_with_forget_and_bank_accounts_are_masked(ledger):
    publish(ledger)
    household(ledger, "001", [], name="架空 太朗")
    contract = {"account": "001", "accepted_on": "2024-01-15", "tariff": "flat"}
    ledger.record("contracts", [contract | {"name": "架空 太郎"}], **CORRECT)
    bank = {"bank_code": "9999", "branch_code": "001", "account_type": "ordinary", "holder": "ｶｸｳ"}
    mandate = {"account": "001", "accepted_on": "2024-01-15", **bank}
    for number in ("1234567", "1234576"):
        ledger.record("mandates", [mandate | {"account_number": number}], **CORRECT)
    assert shown(ledger, "before after") == [
        ("name 架空 太朗", "name 架空 太郎"),
        ("account_number ****567", "account_number ****576"),
    ]
    record(ledger, "readings", "001", date="2024-02-01", kind="closing", reading=1000)
    ledger.forget("001", reason="asked for")
    assert shown(ledger, "before") == ["personal details, since erased"] * 2


def test_money_for_a_closed_month_is_a_late_entry(closing_books):
    assert shown(closing_books[0], "action subject amount", account="005") == [
        ("late", "reference P6", 0)
    ]


def test_every_type_of_event_can_be_changed_and_listed(ledger, tmp_path):
    every_event.play(ledger, tmp_path)
    bank = {"bank_code": "9999", "branch_code": "002", "account_number": "1234567"}
    ledger.set_collector("0000000001", "ｶｸｳｶﾞｽ", **bank)
    for days in (5, 6):
        ledger.set_settings(remind_after_days=days)
    rows = shown(ledger, "kind before after")
    assert ("collector", "branch_code 001", "branch_code 002") in rows
    assert ("settings", "remind_after_days 5", "remind_after_days 6") in rows


def test_an_ordinary_late_charge_follows_from_no_correction(ledger):
    publish(ledger, INTEREST)
    household(ledger, "001", [10, 10, 10])
    bill(ledger, 2)
    misread(ledger, "001", "2024-04-15", 1031)
    record(
        ledger, "charges", "001", reference="C", charged_on="2024-04-01", item="手数料", amount=110
    )
    money(ledger, "payments", "001", "P1", "2024-03-28", 2000)
    bill(ledger, 4)
    assert [row["amount"] for row in ledger.report("late-charges")] == [18]
    assert shown(ledger, "kind amount") == [("readings", 0)]
