"""Taking over from another system. A bill is 1,000 yen + 100 yen a m³, less 10% with a dryer."""

from datetime import date

import pytest

from ledger import Ledger, LedgerError
from tests.support.eventful import DISCOUNTED
from tests.support.households import household, publish, readings
from tests.support.ledgers import CORRECT
from tests.support.postgres import location  # noqa: F401

CHANGED_ON, ON = date(2024, 4, 20), date(2024, 9, 2)
USAGES = {"001": [10, 20, 30, 40, 50, 60], "002": [30] * 6, "003": [5, 10, 15, 20, 25, 30]}
# February to April as the old system should have billed them. Only 001 has the dryer.
RIGHT = {"001": [1800, 2700, 3600], "002": [4000] * 3, "003": [1500, 2000, 2500]}
FUEL = "\n[fuel]\nweights = { lng = 1 }\nbase_price = 50000\ncoefficient = 0.1\n"
WINDOWS = [
    ("2023-09", "2023-11"),
    ("2023-10", "2023-12"),
    ("2023-11", "2024-01"),
    ("2023-12", "2024-02"),
    ("2024-01", "2024-03"),
    ("2024-02", "2024-04"),
]
LOSS = {"account": "001", "fact": "has_dryer", "value": "no", "since": "2024-02-20"}


def indices(windows=WINDOWS, value=50_000):
    return [{"series": "lng", "from": first, "to": last, "value": value} for first, last in windows]


def open_accounts(ledger, months=3, prices=True):
    publish(ledger, DISCOUNTED.replace('general = "flat"', "") + FUEL)
    if prices:
        ledger.record("indices", indices())
    for account, usages in USAGES.items():
        household(ledger, account, usages[:months], "dryer", name=f"架空 {account}")
    ledger.record("discounts", [{"account": "001", "accepted_on": "2024-01-15", "discount": "dry"}])


def bring_bills(ledger, totals=RIGHT, **options):
    """April is unpaid."""
    rows = [
        {
            "account": account,
            "period_end": f"2024-0{month}-15",
            "total": total,
            "unpaid": total * (month == 4),
            "number": f"A{account}{month}",
        }
        for account, some in totals.items()
        for month, total in enumerate(some, 2)
    ]
    return ledger.record("past_bills", rows, **options)


def carry_on(ledger):
    for account, usages in USAGES.items():
        ledger.record("readings", readings(account, usages))
    assert ledger.bill(date(2024, 7, 31), on=date(2024, 7, 20)).bills == 9


def balances(ledger):
    return {row["account"]: row["balance"] for row in ledger.report("balances")}


def journal(ledger, title):
    rows = ledger.report("journal")
    return sum(row["debit"] - row["credit"] for row in rows if row["ledger_account"] == title)


def settled(ledger):
    run = ledger.settle(on=ON)
    assert run.held == []
    assert ledger.settle(all_accounts=True, on=ON, dry_run=True).details == []
    assert ledger.verify().findings == []
    return {each.account: [line.amount for line in each.lines] for each in run.details}


def test_late_news_costs_the_same_whether_or_not_the_history_was_ours(tmp_path, location):  # noqa: F811
    ledger = Ledger(tmp_path / "whole.db", create=True, actor="test")
    open_accounts(ledger)
    ledger.bill(CHANGED_ON, on=CHANGED_ON)
    paid = [
        {"account": a, "reference": "P", "paid_on": CHANGED_ON, "amount": sum(t[:2])}
        for a, t in RIGHT.items()
    ]
    ledger.record("payments", paid)
    with (
        ledger,
        Ledger(
            location,
            create=True,
            actor="test",
        ) as taken,
    ):
        open_accounts(taken)
        bring_bills(taken)
        assert taken.confirm_takeover(reason="agreed").past_bills == 9
        for each in (ledger, taken):
            carry_on(each)
            each.record("facts", [LOSS | {"learned_on": "2024-08-01"}])
            each.record("readings", readings("003", [9]), **CORRECT)
            each.record("indices", indices(WINDOWS[:1], 60_000), **CORRECT)
            # February's index adds 11 yen a m³. 001: 2,110 less 211 is 1,899. It loses the dryer
            # from March: 300 + 400 + 500 + 600 + 700, and 3% on the 25,000 less tax:
            # 22,728 × 1.03 = 23,409, plus 2,340 of tax, is 749 more.
            # 003 used 9 and 6 m³, not 5 and 10.
            assert settled(each) == {
                "001": [99, 300, 400, 500, 600, 700, 749],
                "002": [330],
                "003": [499, -400],
            }
        assert (
            balances(taken)
            == balances(ledger)
            == {"001": 3600 + 16_200 + 3348, "002": 16_330, "003": 2500 + 10_500 + 99}
        )
        assert taken.statement("002").settlements[0].lines[0].past_bill == "A0022"


def test_no_past_bill_is_a_sale_and_the_clearing_account_is_the_control_total(ledger):
    open_accounts(ledger)
    bring_bills(ledger)
    other = [("001", "deposit", -700), ("002", "alarm", 1200)]
    ledger.record(
        "opening_balances",
        [{"account": a, "reference": r, "as_of": CHANGED_ON, "amount": yen} for a, r, yen in other],
    )
    position, check = ledger.position(), ledger.check_takeover()
    assert (check.past_bills, check.unpaid, check.opening_balances) == (9, 10_100, 500)
    assert (check.priced, check.unconfirmed, check.differences) == (9, 9, [])
    assert ledger.position() == position
    ledger.confirm_takeover(reason="agreed")
    assert ledger.bill(CHANGED_ON, on=CHANGED_ON).bills == 0
    assert [ledger.report(name) for name in ("bills", "revenue", "tax")] == [[], [], []]
    assert -journal(ledger, "takeover_clearing") == check.taken_over == 10_600
    row = ledger.report("balances")[0]
    assert (row["charged"], row["taken_over"], row["balance"]) == (0, 2900, 2900)


PLANTED = RIGHT | {"001": [1800, 3000, 3600], "002": [4000, 4000, 3500]}


def test_the_check_finds_exactly_the_planted_differences(ledger):
    open_accounts(ledger)
    bring_bills(ledger, PLANTED)
    found = ledger.check_takeover().differences
    assert [(x.account, x.period_end.month, x.theirs, x.ours) for x in found] == [
        ("001", 3, 3000, 2700),
        ("002", 4, 3500, 4000),
    ]
    assert [x.likely_cause for x in found] == ["missed discount: they left out dry", None]
    assert ledger.check_takeover("003").differences == []


def test_differences_are_settled_only_on_request(ledger):
    open_accounts(ledger)
    bring_bills(ledger, PLANTED)
    held = ledger.settle(on=ON).held
    assert [each.needs[0].code for each in held] == ["past_bills_unconfirmed"] * 3
    run = ledger.confirm_takeover(reason="as billed")
    assert (run.differences, run.difference_total, run.awaiting_settlement) == (2, 200, 0)
    assert ledger.confirm_takeover(reason="again", settle_differences=True).past_bills == 0
    assert settled(ledger) == {}
    ledger.confirm_takeover("001", reason="complained", settle_differences=True)
    assert settled(ledger) == {"001": [-300]}
    # The allowance of 500 is not clawed back: 10 m³ more cost 1,000.
    ledger.record("readings", readings("002", [30, 30, 40]), **CORRECT)
    assert settled(ledger) == {"002": [1000]}


def test_differences_can_be_left_for_settling_at_once(ledger):
    open_accounts(ledger)
    bring_bills(ledger, PLANTED)
    assert ledger.confirm_takeover(reason="audit", settle_differences=True).awaiting_settlement == 2
    assert settled(ledger) == {"001": [-300], "002": [500]}


def test_a_past_bill_without_prices_stands_until_its_history_comes(ledger):
    open_accounts(ledger, prices=False)
    bring_bills(ledger)
    check = ledger.check_takeover()
    assert (check.priced, sum(check.needs.values())) == (0, 9)
    assert settled(ledger) == {}
    ledger.record("indices", indices())
    assert len(ledger.settle(on=ON).held) == 3
    assert ledger.confirm_takeover("001", reason="one account").past_bills == 3
    assert [each.account for each in ledger.settle(on=ON).held] == ["002", "003"]


def test_a_corrected_past_bill_is_confirmed_again_without_swallowing_the_news(ledger):
    open_accounts(ledger)
    bring_bills(ledger)
    ledger.confirm_takeover(reason="agreed")
    ledger.record("readings", readings("002", [30, 30, 40]), **CORRECT)
    bring_bills(ledger, {"002": [4000, 4000, 3900]}, **CORRECT)
    assert [each.account for each in ledger.settle(on=ON).held] == ["002"]
    assert ledger.confirm_takeover(reason="keyed wrongly").difference_total == 100
    assert settled(ledger) == {"002": [1000]}


@pytest.mark.parametrize("change", ["retracted", "inserted"])
def test_a_confirmed_past_bill_that_loses_its_period_is_held_and_not_refunded(ledger, change):
    open_accounts(ledger)
    bring_bills(ledger)
    ledger.confirm_takeover(reason="agreed")
    if change == "retracted":
        ledger.retract(
            next(x.position for x in ledger.history("002") if x.data.get("date") == "2024-03-15"),
            reason="slip",
        )
    else:
        ledger.record("readings", [{"account": "002", "date": "2024-03-01", "reading": 1040}])
    (hold,) = ledger.settle(on=ON).held
    assert (hold.needs[0].code, balances(ledger)["002"]) == ("past_period_gone", 4000)


def test_the_check_counts_accounts_that_lack_a_reading_to_go_on_from(ledger):
    open_accounts(ledger, months=2)
    ledger.record("readings", readings("001", USAGES["001"][:3]))
    bring_bills(ledger)
    assert ledger.check_takeover().without_reading == 2


def test_a_parallel_month_is_reconciled(ledger, tmp_path):
    open_accounts(ledger)
    bring_bills(ledger)
    carry_on(ledger)
    theirs = (
        "account,period_end,total\n001,2024-05-15,5000\n002,2024-05-15,4000\n003,2024-05-15,3000\n"
    )
    (tmp_path / "may.csv").write_text(theirs)
    result = ledger.reconcile(tmp_path / "may.csv")
    (found,) = result.differences
    assert (result.agreed, found.ours, found.likely_cause.code) == (2, 4500, "missed_discount")


def test_confirming_needs_a_reason(ledger):
    with pytest.raises(LedgerError, match="reason"):
        ledger.confirm_takeover(reason=" ")


def test_the_command(ledger, gasledger):
    open_accounts(ledger)
    bring_bills(ledger, PLANTED)
    found = gasledger.json("takeover", "check", status=1)
    assert (found["past_bills"], found["unpaid"], found["opening_balances"]) == (9, 9600, 0)
    assert found["differences"][0]["likely_cause_code"] == "missed_discount"
    assert "割引の適用漏れ" in gasledger("takeover", "check", "--language", "ja", status=1).stdout
    position = ledger.position()
    assert (
        "Would confirm 9" in gasledger("takeover", "confirm", "--reason", "x", "--dry-run").stdout
    )
    assert ledger.position() == position
    done = gasledger.json("takeover", "confirm", "001", "--reason", "x", "--settle-differences")
    assert (done["past_bills"], done["difference_total"]) == (3, -300)
