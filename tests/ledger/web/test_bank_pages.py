"""Debits and transfers in the console."""

import re

import pytest

from tests.support.console import words
from tests.support.debits import FEB_26, FIRST, answered, mandate, payer, set_up
from tests.support.households import publish
from tests.support.statements import Line, notice
from tests.support.transfers import HANAKO, TARO, Office, two_customers

TRANSFER = "/transfers/transfer-20240220-0002"
STATEMENT = notice(Line("000123 ﾐﾎﾝ", 2000), Line("ｼｹﾝ ﾊﾅｺ", 3000), Line("<b>ﾘｿｸ", 12))


def upload(records):
    return {"files": ("bank.txt", b"\r\n".join(records))}


def saved_file(client, page):
    return client.get(re.search(r'href="(/jobs/[^"]+/files/[^"]+)"', page.text)[1]).content


@pytest.fixture
def office(ledger, tmp_path):
    set_up(ledger)
    two_customers(ledger)
    return Office(ledger, tmp_path)


def test_a_collector_is_shown_as_the_bank_will_see_it_before_it_is_recorded(ledger, clerk):
    publish(ledger)
    assert "not recorded yet" in words(clerk.get("/debits"))
    fields = {"code": "7", "bank_code": "1", "branch_code": "2", "account_type": "ordinary"}
    fields |= {"account_number": "3", "own_customers_only": "on"}
    assert clerk.submit("/debits/collector", name="見本", **fields).status_code == 422
    preview = clerk.submit("/debits/collector", name="みほん", **fields)
    assert ("ﾐﾎﾝ" in preview.text, ledger.collectors()) == (True, [])
    assert "bank 0001 only" in words(clerk.confirm(preview, "/debits/collector"))
    assert 'value="0000000007"' in clerk.get("/debits/collector?bank=0001").text
    clerk.submit("/debits/collector/remove", bank="0001", reason="the contract ended")
    assert ledger.collectors() == []


def test_a_month_of_debits(ledger, clerk):
    set_up(ledger)
    for account in "123":
        payer(ledger, account)
    payer(ledger, "4", ended_on="2024-02-01")
    assert "Debit on 2024-02-26" in words(clerk.submit("/debits/request", on="2024-02-25"))
    preview = clerk.submit("/debits/request", on="2024/2/26")
    assert ("the mandate ended" in words(preview), ledger.debit_requests()) == (True, [])
    file = saved_file(clerk, clerk.confirm(preview, "/debits/request/confirm"))
    clerk.confirm(preview, "/debits/request/confirm")
    assert [(each.request, each.total) for each in ledger.debit_requests()] == [(FIRST, 6000)]
    assert saved_file(clerk, clerk.submit(f"/debits/requests/{FIRST}/file")) == file

    preview = clerk.submit("/debits/result", files=upload(answered(file, "0", "1", "7")))
    assert ("short of funds" in words(preview), ledger.debit_request(FIRST).paid) == (True, 0)
    clerk.confirm(preview, "/debits/result/confirm", code_7="debited")
    assert [ledger.statement(account).balance for account in "123"] == [0, 2000, 0]


def test_a_request_is_withdrawn_only_after_a_warning(ledger, clerk, tmp_path):
    set_up(ledger)
    payer(ledger, "1")
    ledger.request_debits(FEB_26, tmp_path / "request.txt")
    warning = clerk.submit(path := f"/debits/requests/{FIRST}/withdraw", reason="wrong day")
    assert ledger.debit_request(FIRST).status == "open"
    clerk.confirm(warning, path)
    assert ledger.debit_request(FIRST).status == "withdrawn"


def test_a_statement_and_its_unmatched_money(ledger, office, clerk):
    preview = clerk.submit("/transfers/import", files=upload(STATEMENT))
    assert ("試験 花子" in words(preview), office.books()) == (True, (2000, 3000, 0))
    clerk.confirm(preview, "/transfers/import/confirm")
    listed = clerk.get("/transfers").text
    assert (f"{TRANSFER}?account={HANAKO}" in listed, "<b>ﾘｿｸ" in listed) == (True, False)
    assert clerk.submit(f"{TRANSFER}/assign", account_1="999").status_code == 422
    for step, fields, shown, books in [
        ("assign", {"account_1": TARO}, "見本 太郎", (-3000, 3000, 12)),
        ("unassign", {"reason": "hers"}, "3,000 yen", (0, 3000, 3012)),
        ("assign", {"account_1": HANAKO, "amount_1": "2,500"}, "500 yen", (0, 500, 512)),
        ("set-aside", {"reason": "a hose"}, "set aside", (0, 500, 12)),
        ("forget", {}, "for good", (0, 500, 12)),
    ]:
        before, preview = ledger.position(), clerk.submit(f"{TRANSFER}/{step}", **fields)
        assert (shown in words(preview), ledger.position()) == (True, before), step
        clerk.confirm(preview, f"{TRANSFER}/{step}")
        assert office.books() == books, step
    assert "ｼｹﾝ" not in clerk.get("/transfers?everything=1").text


def test_who_may_do_what(ledger, office, sign_in_as):
    office.read(STATEMENT)
    mandate(ledger, HANAKO)
    enquiry, clerk = sign_in_as("enquiry"), sign_in_as("clerk")
    assert [enquiry.get(path).status_code for path in ("/debits", TRANSFER)] == [403, 200]
    assert enquiry.submit(f"{TRANSFER}/assign", account_1=HANAKO).status_code == 403
    assert clerk.get("/debits/collector").status_code == 403
    assert clerk.submit(f"{TRANSFER}/forget").status_code == 403
    assert clerk.submit("/debits/request", on="2024-02-26").status_code == 200
