"""The queries behind compare, reconcile and a run of invoices, on both databases."""

from datetime import date

from ledger import Ledger
from tests.support.households import FLAT, household, publish
from tests.support.papers import bill_month, record
from tests.support.postgres import location  # noqa: F401


def test_the_same_answers_on_both_databases(location, tmp_path):  # noqa: F811
    draft, theirs = tmp_path / "draft.toml", tmp_path / "theirs.csv"
    draft.write_text(FLAT.replace("unit = 100", "unit = 110"), encoding="utf-8")
    theirs.write_text("account,period_end,total\na,2024-02-15,2500\nc,2024-02-15,1\n")
    with Ledger(location, create=True) as ledger:
        publish(ledger)
        for number in ("a", "B"):
            household(ledger, number, [10])
        bill_month(ledger, "2024-02")
        misread = {"date": "2024-02-15", "reading": 1015}
        record(ledger, "readings", "a", misread, correct=True, reason="misread")
        ledger.settle(on=date(2024, 2, 16))
        assert ledger.compare(draft).cases[0].change == (15 + 10) * 10
        found = ledger.reconcile(theirs).differences
        assert [(each.account, each.ours) for each in found] == [("B", 2000), ("c", None)]
        printed = ledger.write_invoices(tmp_path / "day.pdf", issued_on=date(2024, 2, 16))
        assert printed.documents == 3
