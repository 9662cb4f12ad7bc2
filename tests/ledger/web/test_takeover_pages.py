"""The takeover and reconciliation in the console."""

from tests.ledger.takeover.test_takeover import PLANTED, bring_bills, carry_on, open_accounts
from tests.support.console import words


def test_a_takeover_is_checked_previewed_and_confirmed(ledger, clerk):
    open_accounts(ledger)
    bring_bills(ledger, PLANTED)
    assert "Check the takeover" in words(clerk.get("/takeover"))
    checked = words(clerk.submit("/takeover/check"))
    assert "9,600" in checked and "missed discount" in checked and "架空 001" in checked
    position = ledger.position()
    preview = clerk.submit("/takeover/preview", reason="audit", settle_differences="on")
    assert "Would confirm 9" in words(preview) and ledger.position() == position
    assert "Confirmed 9" in words(clerk.confirm(preview, "/takeover/confirm"))
    assert ledger.settle(dry_run=True).total == -300 + 500


def test_a_clerk_may_check_but_not_confirm(ledger, sign_in_as):
    open_accounts(ledger)
    bring_bills(ledger)
    clerk = sign_in_as("clerk", "en")
    assert clerk.submit("/takeover/check").status_code == 200
    assert clerk.submit("/takeover/preview", reason="x").status_code == 403


def test_their_file_is_reconciled(ledger, clerk):
    open_accounts(ledger)
    bring_bills(ledger)
    carry_on(ledger)
    theirs = "お客さま番号,検針日,請求額\n001,2024/5/15,5000\n".encode("cp932")
    page = words(clerk.submit("/reconcile", files={"files": ("may.csv", theirs)}))
    assert "missed discount" in page and "Missing from their file: 2" in page
