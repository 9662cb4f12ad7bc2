"""How the invented retailer came over from its old system."""

from datetime import date
from typing import NamedTuple

from domain.dates import Month, month_of
from ledger.application import Ledger
from ledger.demo.customers import Customer, Row
from ledger.demo.office import Office, billing_day
from projections.comparison.reconciliation import Difference


class Takeover(NamedTuple):
    """What came over, and the one past bill that the old system had got wrong."""

    past_bills: int
    taken_over: int
    difference: Difference


def take_over(office: Office, months: list[Month], overcharged: Customer) -> Takeover:
    """The old system billed these months, and once left out that customer's discount."""
    for month in months:
        office.open_month(month)
    day, ledger = billing_day(months[-1]), office.ledger
    office.import_through(day)
    for row in _old_bills(office, day, overcharged):
        office.expect(day, "past_bills", row)
    for customer in (each for each in office.customers if each.number % 50 == 7):
        overpaid: Row = {"reference": "過入金", "as_of": day, "amount": -500}
        office.expect(day, "opening_balances", {"account": customer.account, **overpaid})
    office.import_through(day)
    check = ledger.check_takeover()
    ledger.confirm_takeover(reason="旧システムの合計と一致（架空）", settle_differences=True)
    ledger.settle(on=day)
    office.await_payments(months[-1], day)
    return Takeover(check.past_bills, check.taken_over, check.differences[0])


def _old_bills(office: Office, day: date, overcharged: Customer) -> list[Row]:
    """A copy of the ledger stands in for the old system. Its last month is still unpaid."""
    office.ledger.backup(copy := office.folder / "old-system.db")
    with Ledger(copy, actor="見本") as old:
        old.bill(day, on=day)
        bills = old.report("bills")
        wrong = old.statement(overcharged.account).bills[0].bill
    rows: list[Row] = []
    for number, bill in enumerate(bills, 1):
        total = bill["total"] + (bill["discount_amount"] if bill["bill"] == wrong else 0)
        rows.append(
            {
                "account": bill["account"],
                "period_end": bill["period_end"],
                "total": total,
                "usage": bill["usage"],
                "unpaid": total if month_of(bill["period_end"]) == month_of(day) else 0,
                "number": f"{number:06}",
            }
        )
    return rows
