"""A clerk's tasks on one account. The tariff is 1,000 yen and 100 yen a m³."""

from datetime import date

import pytest

from tests.support.console import LOSS, discounted_household, hidden, words
from tests.support.households import household

MANDATE = {
    "account": "001",
    "accepted_on": "2024-01-15",
    "bank_code": "0001",
    "branch_code": "123",
    "account_type": "ordinary",
    "account_number": "7654321",
    "holder": "ﾐﾎﾝ ﾀﾛｳ",
}
NEWCOMER = {
    "account": "002",
    "name": "見本 花子",
    "tariff": "flat",
    "date": "2024-05-10",
    "reading": "1100",
}


@pytest.fixture
def do(ledger, clerk):
    """Sends a form, sees that its preview records nothing, and confirms it."""
    discounted_household(ledger)

    def done(path, **fields):
        before, preview = ledger.position(), clerk.submit(path, check="1", **fields)
        assert (preview.status_code, ledger.position()) == (200, before), words(preview)
        assert clerk.confirm(preview, path).status_code == 200
        assert ledger.position() > before
        return preview

    return done


def test_moving_out_ends_billing_and_moving_in_starts_a_new_account(ledger, clerk, do):
    early = clerk.submit("/tasks/move-in?account=001", **NEWCOMER)
    assert "has not moved out" in words(early)
    preview = do(
        "/tasks/move-out?account=001", date="2024-04-30", reading="1100", mailing_address="架空市2"
    )
    assert "001 見本 太郎" in words(preview)
    form = clerk.get("/tasks/move-in?account=001").text
    assert 'value="00100000000000017"' in form and 'value="1100"' in form
    assert 'name="account" value=""' in form
    do("/tasks/move-in?account=001", **NEWCOMER, phone="０９０－００００－００００")
    # 15 days of 1,000 are 500, and 10 m³ are 1,000; less 10%.
    assert ledger.bill(date(2024, 12, 31), dry_run=True).total == 1350
    left, came = ledger.profile("001"), ledger.profile("002")
    assert (left.closed, left.contact.mailing_address) == (True, "架空市2")
    assert (came.balance, came.last_reading.kind, came.closed) == (0, "opening", False)
    assert clerk.get("/accounts?q=0900000").headers["location"] == "/accounts/002"


def test_a_new_customer_takes_no_number_in_use_and_is_recorded_whole_or_not_at_all(
    ledger, clerk, do
):
    before = ledger.position()
    taken = clerk.submit("/tasks/new-customer", **NEWCOMER | {"account": "００１"})
    assert "This number is in use: 見本 太郎" in words(taken)
    assert clerk.submit("/tasks/new-customer", **NEWCOMER | {"reading": "x"}).status_code == 422
    assert ledger.position() == before
    do("/tasks/new-customer", **NEWCOMER)
    assert ledger.statement("002").name == "見本 花子"


def test_the_plain_forms_warn_of_a_renaming_and_of_a_cancellation_before_recording(clerk, do):
    row = {"account": "001", "accepted_on": "2024-05-01", "tariff": "flat", "name": "別 人"}
    preview = words(clerk.submit("/record/contracts", check="1", **row))
    assert "001 見本 太郎" in preview and "This makes 別 人 the holder" in preview
    preview = do("/record/cancellations?account=001", notified_on="2024-05-01")
    assert "billing goes on" in words(preview)
    assert "supply goes on" in words(clerk.get("/accounts/001"))


def test_a_credit_an_extension_and_a_payment_of_one_bill(ledger, clerk, do):
    credit = {"item": "お詫び", "charged_on": "2024-05-01", "reference": "1", "tax": "standard"}
    assert "¥500" in words(
        do("/tasks/charge?account=001", way="credit", amount="５００円", **credit)
    )
    do("/tasks/extend?account=001", bill="001-20240415", extended_to="2024-07-01")
    paid = {"paid_on": "2024-05-01", "amount": "3,600", "reference": "2", "pays": "001-20240315"}
    preview = do("/tasks/payment?account=001", **paid)
    assert "already recorded" in words(clerk.confirm(preview, "/tasks/payment?account=001"))
    found = ledger.statement("001")
    assert [each.amount for each in found.charges] == [-500]
    assert [(b.open, b.extended_to) for b in found.bills] == [
        (2700, None),
        (0, None),
        (4500, date(2024, 7, 1)),
    ]


def test_a_meter_exchange_a_discount_ended_and_a_change_of_holder(ledger, do):
    do(
        "/tasks/meter-exchange?account=001",
        date="2024-05-01",
        removed="1095",
        meter="B",
        reading="0",
    )
    do("/tasks/discount?account=001", discount="none=", accepted_on="2024-04-15")
    do("/tasks/change-holder?account=001", name="見本 次郎", succeeded_on="2024-05-02")
    do("/record/readings?account=001", date="2024-05-15", reading="7")
    assert ledger.bill(date(2024, 5, 31), dry_run=True).total == 2200  # 1,000 + (5 + 7) × 100
    assert (ledger.profile("001").meter, ledger.statement("001").name) == ("B", "見本 次郎")


def test_a_payment_is_moved_after_both_names_are_shown(ledger, clerk, do):
    household(ledger, "002", [], name="見本 花子")
    ledger.record(
        "payments", [{"account": "001", "reference": "7", "paid_on": "2024-05-01", "amount": 800}]
    )
    path = f"/move-payment?position={ledger.position()}"
    assert path in clerk.get("/accounts/001").text
    assert clerk.submit(path, account="9", reason="Typo").status_code == 422
    preview = words(do(path, account="002", reason="Typo"))
    assert "見本 太郎" in preview and "見本 花子" in preview
    assert [ledger.statement(each).balance for each in ("001", "002")] == [10800, -800]


def test_the_account_shows_the_discount_that_applies_and_not_the_one_applied_for(ledger, clerk):
    discounted_household(ledger)
    assert "Discounts that apply bath " in words(clerk.get("/accounts/001"))
    ledger.record("facts", [LOSS])
    assert "Discounts that apply none Lost: bath_dryer is no" in words(clerk.get("/accounts/001"))


def test_an_enquiry_desk_sees_no_whole_bank_account_and_no_report(ledger, clerk, sign_in_as):
    discounted_household(ledger)
    ledger.record("mandates", [MANDATE])
    desk, form = sign_in_as("enquiry"), f"/record/mandates?position={ledger.position() - 1}"
    for path in ("/accounts/001", "/api/histories/001", "/api/profiles/001"):
        assert "7654321" in clerk.get(path).text
        assert "7654321" not in desk.get(path).text and "****321" in desk.get(path).text
    assert "7654321" in clerk.get(form).text
    for path in (form, "/audit", "/reports/balances", "/api/events", "/api/reports/balances"):
        assert desk.get(path).status_code == 403, path


def test_a_clerk_bills_and_settles_but_gives_no_money_away(ledger, sign_in_as, url):
    discounted_household(ledger)
    row = {"account": "001", "reference": "1", "written_off_on": "2024-05-01", "amount": "5"}
    ledger.record("write_offs", [row])
    written_off = ledger.position()
    ledger.record("facts", [LOSS])
    clerk, before = sign_in_as("clerk"), ledger.position()
    preview = clerk.get("/settlements/preview?account=001")
    assert "Waive" not in words(preview)
    refused = [
        clerk.submit("/settlements", **hidden(preview), waive="1", reason="x"),
        clerk.submit("/record/write_offs", **row | {"reference": "2"}),
        clerk.submit("/record/refunds", **row),
        clerk.submit(f"/record/write_offs?position={written_off}", withdraw="1", reason="x"),
    ]
    assert [each.status_code for each in refused] == [403] * 4 and ledger.position() == before
    bearer = {"Authorization": f"Bearer {ledger.create_token('system', role='clerk')}"}
    for path, body in {
        "inputs/write_offs": {"rows": [row]},
        "retractions": {"position": written_off, "reason": "x"},
        "settlement-runs": {"waive_undercharges": True, "reason": "x"},
        "closings": {"month": "2024-04"},
        "takeover-confirmations": {"reason": "x"},
    }.items():
        assert clerk.post(f"/api/{path}", json=body, headers=bearer).status_code == 403, path
    clerk.submit("/settlements", **hidden(clerk.get("/settlements/preview?account=001")))
    assert [each.total for each in ledger.statement("001").settlements] == [900]
