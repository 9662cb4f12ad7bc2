"""What is asked for, from whom, and when it counts as the retailer's own delay."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date
from random import Random

import pytest

from domain.dates import next_bank_day
from ledger import LedgerError, NotFound, Refused
from ledger.bank import requesting
from tests.support.debits import (
    FEB_26,
    FIRST,
    MAR_18,
    MAR_19,
    MAR_26,
    answered,
    mandate,
    pay,
    payer,
    payments,
)
from tests.support.households import FOREVER, household


def asked(bank, day=FEB_26, **options):
    bank.request(day, **options)
    return [(each.account, each.amount, each.documents) for each in bank.run.details]


def test_a_bill_is_never_in_two_open_requests(ledger, bank):
    payer(ledger, "1", [10, 20])
    household(ledger, "no-mandate", [10])
    assert asked(bank) == [("1", 2000, ("1-20240215",))]
    position = ledger.position()
    assert bank.request() is None
    assert (bank.run.already_open, ledger.position()) == ([FIRST], position)
    ledger.bill(FOREVER)
    assert asked(bank, MAR_26) == [("1", 3000, ("1-20240315",))]


def test_two_clerks_at_once_make_one_request(ledger, bank):
    payer(ledger, "1")
    paths = [bank.path() for _ in range(4)]
    with ThreadPoolExecutor(4) as pool:
        runs = list(pool.map(lambda path: ledger.request_debits(FEB_26, path), paths))
    assert sum(run.debits for run in runs) == sum(path.exists() for path in paths) == 1


def test_no_more_than_the_balance_is_asked_for(ledger, bank):
    payer(ledger, "1", [10, 20])
    pay(ledger, "1", 500)
    assert asked(bank) == [("1", 1500, ("1-20240215",))]
    pay(ledger, "1", 1500, "2024-02-22", "counter")
    ledger.bill(FOREVER)
    # 2,000 + 3,000 − 2,000 paid, less the 1,500 that the bank may still take.
    assert asked(bank, MAR_26) == [("1", 1500, ("1-20240315",))]


def test_every_bill_of_a_long_arrear_is_asked_for_but_none_read_after_the_day(ledger, bank):
    payer(ledger, "1", [10] * 6, billed_through=None)
    [(_, amount, documents)] = asked(bank, date(2024, 6, 26))
    assert (amount, len(documents)) == (5 * 2000, 5)


def test_a_dry_run_and_a_choice_of_accounts(ledger, bank):
    payer(ledger, "01")
    payer(ledger, "02")
    position = ledger.position()
    assert bank.request(dry_run=True) is None
    assert (bank.run.total, ledger.position()) == (4000, position)
    with pytest.raises(NotFound, match="leading zeros"):
        bank.request(accounts="2")
    assert asked(bank, accounts="02") == [("02", 2000, ("02-20240215",))]


def test_a_full_file_leaves_the_rest_for_the_next(ledger, bank, monkeypatch):
    monkeypatch.setattr(requesting, "MOST_DEBITS", 2)
    monkeypatch.setattr(requesting, "ACCOUNTS_A_BATCH", 1)
    for account in "123":
        payer(ledger, account)
    assert (len(bank.request().splitlines()), bank.run.full) == (2 + 3, True)
    assert ([each[0] for each in asked(bank)], bank.run.full) == (["3"], False)


@pytest.mark.parametrize(
    ("day", "open_on"),
    [("2024-02-23", "2024-02-26"), ("2024-02-24", "2024-02-26"), ("2024-12-31", "2025-01-06")],
)
def test_the_debit_date_is_a_bank_day(bank, day, open_on):
    with pytest.raises(LedgerError, match=f"Debit on {open_on}"):
        bank.request(date.fromisoformat(day))


def test_when_a_mandate_holds(ledger, bank):
    payer(ledger, "1", accepted_on="2024-02-26")
    payer(ledger, "2", accepted_on="2024-02-27")
    payer(ledger, "3", ended_on="2024-02-27")
    payer(ledger, "4", ended_on="2024-02-26")
    for account, day in (("5", "2024-02-27"), ("6", "2024-02-26"), ("7", "2024-02-20")):
        payer(ledger, account)
        ledger.record("successions", [{"account": account, "succeeded_on": day, "name": "見本"}])
    mandate(ledger, "7", accepted_on="2024-02-20")
    payer(ledger, "8")
    mandate(ledger, "8", accepted_on="2024-02-01", ended_on="2024-02-10")
    assert [each[0] for each in asked(bank)] == ["1", "3", "5", "7"]
    assert [each.account for each in bank.run.lapsed] == ["4", "6", "8"]


def test_two_accounts_with_one_customer_number_are_refused(ledger, bank):
    payer(ledger, "12")
    payer(ledger, "A", customer_number="012")
    with pytest.raises(Refused, match="Account A: Account 12 has the customer number"):
        bank.request()
    assert (ledger.debit_requests(), list(bank.folder.glob("bank-*"))) == ([], [])


def test_the_new_code_tells_a_first_debit_and_a_changed_bank_account(ledger, bank):
    def new_code(month):
        ledger.bill(day := next_bank_day(date(2024, month, 26)))
        request = bank.request(day)
        bank.send(answered(request))
        return request.splitlines()[1][90:91]

    payer(ledger, "1", [10] * 5)
    bank.request()
    ledger.withdraw_debit_request(FIRST, reason="never sent")
    assert [new_code(2), new_code(3)] == [b"1", b"0"]
    mandate(ledger, "1", correct=True, ended_on="2030-01-01")
    assert new_code(4) == b"0"
    mandate(ledger, "1", accepted_on="2024-05-01", account_number="7")
    assert [new_code(5), new_code(6)] == [b"2", b"0"]


def test_a_withdrawal_frees_the_bills_once_and_only_before_the_answer(ledger, bank):
    payer(ledger, "1")
    bank.request()
    ledger.withdraw_debit_request(FIRST, reason="wrong day", dry_run=True)
    assert ledger.debit_requests()[0].status == "open"
    for _ in range(2):
        assert ledger.withdraw_debit_request(FIRST, reason="wrong day").status == "withdrawn"
    assert [e.reason for e in ledger.history("1") if e.type == "DebitFailed"] == ["wrong day"]
    assert bank.collect().requests == ["debit-20240226-2"]
    with pytest.raises(LedgerError, match="has answered"):
        ledger.withdraw_debit_request("debit-20240226-2", reason="too late")


def late_charges(ledger):
    ledger.record("readings", [{"account": "1", "date": "2024-04-15", "reading": 1030}])
    return ledger.bill(FOREVER).late_charge_total


@pytest.mark.parametrize(("day", "method"), [(MAR_18, "debit"), (MAR_19, "debit_delayed")])
def test_a_first_attempt_after_the_due_date_bears_no_interest(ledger, bank, day, method):
    payer(ledger, "1")
    bank.collect(day)
    assert (payments(ledger, "1"), late_charges(ledger)) == ([(str(day), 2000, method)], 0)


# 2,000 yen hold 181 of tax; 1,819 × 8 days × 0.0274% = 3.98.
@pytest.mark.parametrize(
    ("first_attempt", "method", "interest"),
    [("1", "debit", 3), ("8", "debit_delayed", 0), ("withdrawn", "debit_delayed", 0)],
)
def test_a_second_attempt_is_late_by_whoever_failed_the_first(
    ledger, bank, first_attempt, method, interest
):
    payer(ledger, "1")
    request = bank.request()
    if first_attempt == "withdrawn":
        ledger.withdraw_debit_request(FIRST, reason="never sent")
    else:
        bank.send(answered(request, first_attempt))
    bank.collect(MAR_26)
    assert payments(ledger, "1") == [("2024-03-26", 2000, method)]
    assert late_charges(ledger) == interest


def test_a_mandate_given_after_the_due_date_excuses_nothing(ledger, bank):
    payer(ledger, "1", accepted_on="2024-03-19")
    bank.collect(MAR_26)
    assert late_charges(ledger) == 3  # as above


@pytest.mark.parametrize("seed", range(6))
def test_in_any_history_open_requests_share_no_bill_and_stay_within_the_balance(ledger, bank, seed):
    chance, waiting, paid = Random(seed), {}, 0
    payer(ledger, "1", [chance.randrange(40) for _ in range(11)])
    for month in range(2, 13):
        ledger.bill(day := next_bank_day(date(2024, month, 20)))
        if chance.random() < 0.3:
            pay(ledger, "1", cash := chance.randrange(1, 4000), day, f"cash-{month}")
            paid += cash
        if chance.random() < 0.8 and (file := bank.request(day)):
            waiting[bank.run.request] = (file, bank.run.details[0])
            documents = [name for _, debit in waiting.values() for name in debit.documents]
            assert len(documents) == len(set(documents))
            assert sum(d.amount for _, d in waiting.values()) <= ledger.statement("1").balance
        for request in [each for each in waiting if chance.random() < 0.5]:
            (file, debit), result = waiting.pop(request), chance.choice("001w")
            if result == "w":
                ledger.withdraw_debit_request(request, reason="never sent")
                continue
            paid += debit.amount * (result == "0")
            for _ in range(2):
                bank.send(answered(file, result))
    assert sum(amount for _, amount, _ in payments(ledger, "1")) == paid
    assert {r.request for r in ledger.debit_requests() if r.status == "open"} == set(waiting)
    assert ledger.verify().ok
