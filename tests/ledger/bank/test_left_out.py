"""Nothing is collected that the ledger knows to be wrong, or from someone who does not owe it."""

from datetime import date

import pytest

from domain.errors import Changed
from ledger import LedgerError
from tests.support.debits import FEB_26, MAR_26, mandate, pay, payer
from tests.support.households import FOREVER, household
from tests.support.ledgers import position_of, read


def left_out(bank, day=FEB_26):
    bank.request(day, dry_run=True)
    return [(each.account, each.amount, each.reason.code) for each in bank.run.left_out]


def test_a_bill_that_a_pending_settlement_lowers_waits_for_it(ledger, bank):
    payer(ledger, "1", [900])
    payer(ledger, "2", [10])
    read(ledger, "2024-02-15", 1090, "1")
    read(ledger, "2024-02-15", 1020, "2")
    assert left_out(bank) == [("1", 91_000, "debit_awaits_settlement")]
    assert ("81,000 yen" in bank.run.left_out[0].reason, bank.run.total) == (True, 2000)
    ledger.settle(on=date(2024, 2, 20))
    assert (left_out(bank), bank.run.total) == ([], 10_000 + 3000)


def test_a_late_charge_that_will_be_taken_back_is_not_debited(ledger, bank):
    payer(ledger, "1", [10, 10, 10])
    pay(ledger, "1", 2000, "2024-03-26")
    assert ledger.bill(FOREVER, on=date(2024, 4, 15)).late_charge_total == 3
    row = {"account": "1", "reference": "cash", "paid_on": "2024-02-26", "amount": 2000}
    ledger.record("payments", [row], correct=True, reason="keyed a month late")
    assert left_out(bank, date(2024, 4, 26)) == [("1", 4003, "debit_awaits_settlement")]


def test_an_account_whose_settlement_is_held_is_left_out(ledger, bank):
    household(ledger, "1", [])
    mandate(ledger, "1")
    ledger.record(
        "readings", [{"account": "1", "date": "2024-02-15", "reading": 1010, "digits": 4}]
    )
    ledger.bill(FOREVER)
    read(ledger, "2024-02-15", 998, "1", digits=4)
    assert ledger.settle(on=date(2024, 2, 20)).held
    assert left_out(bank) == [("1", 2000, "debit_settlement_held")]


def test_a_bill_whose_reading_was_withdrawn_is_left_out(ledger, bank):
    payer(ledger, "1")
    ledger.retract(position_of(ledger, "1", date="2024-02-15"), reason="another house")
    assert (left_out(bank), bank.run.total) == ([("1", 2000, "debit_awaits_settlement")], 0)


def test_neither_holder_pays_for_the_other(ledger, bank):
    household(ledger, "1", [10, 20], name="見本 太郎")
    mandate(ledger, "1")
    row = {"account": "1", "accepted_on": "2024-02-15", "tariff": "flat", "name": "別人 花子"}
    ledger.record("contracts", [row])
    ledger.bill(FOREVER)
    assert left_out(bank, MAR_26) == [("1", 5000, "mandate_of_former_holder")]
    assert (bank.run.lapsed, bank.run.total) == (bank.run.left_out, 0)
    mandate(ledger, "1", accepted_on="2024-02-15", account_number="7")
    assert left_out(bank, MAR_26) == [("1", 2000, "debt_of_former_holder")]
    assert [each.documents for each in bank.run.details] == [("1-20240315",)]


def test_a_debit_pays_the_documents_of_its_request(ledger, bank):
    payer(ledger, "1", [10, 20])
    bank.request()
    ledger.bill(FOREVER)
    bank.collect(MAR_26)
    assert [(x.document, x.open) for x in ledger.statement("1").open_items] == [
        ("1-20240215", 2000)
    ]


def test_a_debit_date_is_at_most_a_year_ahead(bank):
    with pytest.raises(LedgerError, match="more than a year"):
        bank.request(date(2092, 2, 26))


def test_a_request_is_made_only_as_it_was_previewed(ledger, bank):
    payer(ledger, "1")
    bank.request(dry_run=True)
    pay(ledger, "1", 500)
    with pytest.raises(Changed):
        bank.request(previewed_at=bank.run.position)
    bank.request(dry_run=True)
    assert bank.request(previewed_at=bank.run.position)
