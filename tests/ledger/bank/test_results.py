from datetime import date
from random import Random

import pytest

from ledger import Ledger, LedgerError, Refused
from tests.support.debits import FEB_26, FIRST, MAR_26, Bank, answered, pay, payer, payments, set_up
from tests.support.households import FOREVER
from tests.support.ledgers import sql
from tests.support.postgres import location  # noqa: F401


def three_payers(ledger):
    for account, usage in (("1", 10), ("2", 20), ("3", 30)):
        payer(ledger, account, [usage])


def balances(ledger):
    return [ledger.statement(account).balance for account in "123"]


@pytest.fixture
def result(ledger, bank):
    """Bills of 2,000, 3,000 and 4,000 yen, of which the second fails."""
    three_payers(ledger)
    return answered(bank.request(), "0", "1", "0")


def test_a_result_pays_once_and_frees_what_failed(location, tmp_path):  # noqa: F811
    with Ledger(location, create=True) as ledger:
        set_up(ledger)
        three_payers(ledger)
        bank = Bank(ledger, tmp_path)
        result = answered(bank.request(), "0", "1", "0")
        assert bank.send(result, dry_run=True).paid_total == 6000
        assert balances(ledger) == [2000, 3000, 4000]

        done = bank.send(result)
        assert (done.paid, [(f.account, f.result) for f in done.failed]) == (2, [("2", "1")])
        assert payments(ledger, "3") == [("2024-02-26", 4000, "debit")]
        assert (ledger.history("3")[-1].file, ledger.history("3")[-1].line) == ("bank-3.txt", 4)
        bank.request(MAR_26)
        position = ledger.position()
        assert (bank.send(result).skipped, ledger.position()) == (3, position)
        assert balances(ledger) == [0, 3000, 0]
        listed = [(r.status, r.total, r.paid, r.paid_total) for r in ledger.debit_requests()]
        assert listed == [("open", 3000, 0, 0), ("answered", 9000, 2, 6000)]
        assert type(listed[1][3]) is int
        ledger.rebuild()
        assert (bank.send(result).skipped, ledger.verify().ok) == (3, True)


@pytest.mark.parametrize("usage", [10, 11])
def test_last_years_result_does_not_pay_this_years_request(ledger, bank, usage):
    payer(ledger, "1", [10] * 12 + [usage])
    bank.send(old := answered(bank.request()))
    pay(ledger, "1", 11 * 2000, "2024-03-01")
    ledger.bill(FOREVER)
    new = answered(bank.request(date(2025, 2, 26)))
    if usage == 10:
        with pytest.raises(Refused, match=r"20250226-1 \(open\) and debit-20240226-1 \(answered"):
            bank.send(old)
    else:
        assert bank.send(old).requests == [FIRST]
    assert ledger.statement("1").balance == 1000 + 100 * usage
    bank.send(new, request="debit-20250226-1" if usage == 10 else None)
    assert [bank.send(each).paid for each in (old, new)] == [0, 0]
    assert ledger.statement("1").balance == 0


def test_a_request_offered_as_a_result_is_refused(ledger, bank):
    three_payers(ledger)
    with pytest.raises(Refused, match="This is a request, not a result"):
        bank.send(bank.request())


def put(records, number, position, value):
    old = records[number]
    new = old[: position - 1] + value + old[position - 1 + len(value) :]
    return [*records[:number], new, *records[number + 1 :]]


def joined(records, ending=b"\r\n"):
    return b"".join(each + ending for each in records)


def text(records):
    return joined(records).decode("cp932")


FAULTS = {
    "count is 4": lambda r: put(r, 4, 2, b"000004"),
    "trailer's total is 9,001": lambda r: put(r, 4, 19, b"1"),
    "debited count is 3": lambda r: put(r, 4, 25, b"3"),
    "debited total is 6,001": lambda r: put(r, 4, 37, b"1"),
    "failed count is 0": lambda r: put(r, 4, 43, b"0"),
    "failed total is 3,001": lambda r: put(r, 4, 55, b"1"),
    "collector code is 9234567890": lambda r: put(r, 0, 5, b"9"),
    "No request has the debit date 0227": lambda r: put(r, 0, 55, b"0227"),
    "line 4: The amount is 2,000 yen, but .* account 3 for 4,000": lambda r: put(
        put(r, 1, 81, b"0000004000"), 3, 81, b"0000002000"
    ),
    "has no customer number 0+9": lambda r: put(r, 3, 111, b"9"),
    "Line 2 has the customer number": lambda r: put(r, 3, 111, b"1"),
    "result at byte 112": lambda r: put(r, 1, 112, b" "),
    "amount at byte 81": lambda r: put(r, 1, 81, b"-"),
    "It answers 2 debits of 5,000 yen": lambda r: answered(
        joined([*r[:3], b"8000002000000005000".ljust(120), r[5]]), "0", "1"
    ),
    "cut short": lambda r: r[:4],
    "must begin with 2 or 8": lambda r: r[:4] + r[5:],
    "has 122 bytes": lambda r: put(r, 1, 121, b"xx"),
    "EBCDIC": lambda r: b"\xf1\xf9\xf1\xf1".ljust(120, b"\x40"),
    "not a Zengin": lambda r: b"account,reference,paid_on,amount\n",
    "is empty": lambda r: b"",
    "line 7: The collector code": lambda r: r + put(r, 0, 5, b"9"),
}


def test_a_faulty_result_records_nothing(ledger, bank, result):
    position = ledger.position()
    for message, spoil in FAULTS.items():
        with pytest.raises(Refused, match=message):
            bank.send(spoil(result))
    assert ledger.position() == position


FORMS = {
    "no separators": lambda r: joined(r, b""),
    "no separators and a final newline": lambda r: joined(r, b"") + b"\r\n",
    "LF": lambda r: joined(r, b"\n"),
    "CR": lambda r: joined(r, b"\r"),
    "converted twice": lambda r: joined(r, b"\r\r\n"),
    "end-of-file mark": lambda r: joined(r) + b"\x1a",
    "zero-filled block": lambda r: joined(r, b"") + bytes(80),
    "trimmed": lambda r: b"\n".join(each.rstrip() for each in r),
    "blank lines": lambda r: b"\r\n" + joined(r, b"\r\n\r\n"),
    "UTF-8": lambda r: text(r).encode(),
    "UTF-8 with a mark and no separators": lambda r: (
        text(r).replace("\r\n", "").encode("utf-8-sig")
    ),
    "UTF-16": lambda r: text(r).encode("utf-16"),
    "another order": lambda r: [r[0], r[3], r[1], r[2], *r[4:]],
    "failures only": lambda r: [r[0], r[2], *r[4:]],
    "the bank's own names": lambda r: put(put(r, 1, 6, "見本銀行".encode("cp932")), 1, 113, b"X1"),
    "customer number set left": lambda r: put(r, 1, 92, b"1".ljust(20)),
    "fetched twice into one file": lambda r: r[:-1] + r,
}


def test_the_forms_that_banks_and_pcs_give_a_result(bank, result):
    for name, form in FORMS.items():
        done = bank.send(form(result), dry_run=True)
        assert (done.paid_total, [each.account for each in done.failed]) == (6000, ["2"]), name


def test_a_damaged_result_is_refused_or_read_right(bank, result):
    chance, data, refused = Random(1), joined(result), 0
    for _ in range(150):
        at = chance.randrange(len(data))
        damaged = data[:at] + chance.randbytes(chance.randrange(3)) + data[at + 1 :]
        try:
            done = bank.send(damaged, dry_run=True)
        except Refused:
            refused += 1
        else:
            assert (done.paid_total, done.failed_total) == (6000, 3000)
    assert refused


def test_one_file_can_answer_two_requests(ledger, bank):
    three_payers(ledger)
    first, second = bank.request(accounts="1"), bank.request(MAR_26)
    assert bank.send(answered(first)[:-1] + answered(second, "2")).paid == 2
    assert balances(ledger) == [0, 3000, 0]


def test_a_second_result_with_other_outcomes_is_refused(ledger, bank, result):
    bank.send(result)
    with pytest.raises(Refused) as caught:
        bank.send(answered(joined(result), "1", "0", "0"))
    one, two = (problem.message for problem in caught.value.problems)
    assert "account 1 is recorded as paid" in one
    assert "account 2 is recorded as failed" in two
    ledger.record("returns", [{"account": "1", "reference": FIRST, "returned_on": "2024-03-01"}])
    assert (bank.send(result).paid, balances(ledger)) == (0, [2000, 3000, 0])


def test_a_debit_already_keyed_in_under_the_request_is_not_paid_again(ledger, bank, result):
    pay(ledger, "1", 2000, FEB_26, FIRST)
    assert (bank.send(result).skipped, balances(ledger)) == (1, [0, 3000, 0])


def test_a_withdrawn_request_that_reached_the_bank_must_be_named(ledger, bank, result):
    ledger.withdraw_debit_request(FIRST, reason="thought lost")
    with pytest.raises(Refused, match=f"add --request {FIRST}"):
        bank.send(result)
    assert [bank.send(result, request=FIRST).paid for _ in range(2)] == [2, 0]
    assert (balances(ledger), ledger.verify().ok) == ([0, 3000, 0], True)


def test_a_result_read_after_later_payments_were_assessed(ledger, bank):
    payer(ledger, "1", [10, 10, 10])
    result = answered(bank.request())
    pay(ledger, "1", 2000, "2024-03-26")
    assert ledger.bill(FOREVER).late_charge_total == 3  # 1,819 × 8 days × 0.0274%
    bank.send(result)
    assert ledger.settle().late_charge_total == -3
    assert ledger.verify().ok


@pytest.mark.parametrize(("codes", "balance"), [("failed_codes", 4000), ("debited_codes", 0)])
def test_an_unknown_code_holds_only_its_own_row(ledger, bank, codes, balance):
    three_payers(ledger)
    result = answered(bank.request(), "0", "1", "E")
    done = bank.send(result)
    assert (done.paid, len(done.failed), [(x.account, x.result) for x in done.held]) == (
        1,
        1,
        [("3", "E")],
    )
    [request] = ledger.debit_requests()
    assert (request.status, request.unanswered, balances(ledger)) == ("open", 1, [0, 3000, 4000])
    bank.request(MAR_26, dry_run=True)
    assert [each.account for each in bank.run.details] == ["2"]
    with pytest.raises(LedgerError, match="has answered"):
        ledger.withdraw_debit_request(FIRST, reason="to be rid of it")
    with pytest.raises(LedgerError, match="both"):
        bank.send(result, debited_codes=["1"])
    assert bank.send(result, **{codes: ["e"]}).skipped == 2
    assert (ledger.debit_requests()[0].status, balances(ledger)) == ("answered", [0, 3000, balance])
    assert (bank.send(result).held, ledger.verify().findings) == ([], [])


def test_a_customer_number_may_hold_letters(ledger, bank):
    payer(ledger, "1", customer_number="ab12", holder="ミホン/タロウ", in_use="yes")
    debit = (request := bank.request()).splitlines()[1]
    assert (debit[50:57], debit[90:111]) == ("ﾐﾎﾝ/ﾀﾛｳ".encode("cp932"), b"0" * 17 + b"AB12")
    assert bank.send(answered(request)).paid == 1


def test_a_requests_figures_follow_a_later_payment_and_are_verified(ledger, db, bank, result):
    bank.send(result)
    pay(ledger, "2", 3000, FEB_26, FIRST)
    [request] = ledger.debit_requests()
    assert (request.paid, request.paid_total, request.failed) == (3, 9000, 0)
    sql(db, "UPDATE debit_totals SET amount = amount + 1")
    assert not ledger.verify().ok
    ledger.rebuild()
    assert (ledger.debit_requests(), ledger.verify().ok) == ([request], True)
