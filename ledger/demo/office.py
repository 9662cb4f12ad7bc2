"""The invented retailer's monthly routine: import, bill, settle, collect."""

import csv
from collections import defaultdict
from datetime import date, timedelta
from pathlib import Path
from random import Random

from sqlalchemy import select

from domain.dates import Month, first_day, month_of, next_bank_day
from domain.events.names import KIND_NAMES
from ledger.application import Ledger
from ledger.demo.bank import answer_request
from ledger.demo.customers import Customer, Row
from ledger.demo.prices import indices
from ledger.i18n import JAPANESE
from projections.read_models.tables import accounts

BILLING_DAY, DEBIT_DAY = 18, 26


def billing_day(month: Month) -> date:
    """The day on which the office bills a month."""
    return next_bank_day(first_day(month).replace(day=BILLING_DAY))


class DemoLedger(Ledger):
    """A ledger that also tells the invented customers what they owe."""

    def debts(self) -> dict[str, int]:
        """What the customers see on their bills, and so what they pay."""
        owing = select(accounts.c.account, accounts.c.balance).where(accounts.c.balance > 0)
        with self._store.view() as view:
            return {row.account: row.balance for row in view.connection.execute(owing)}


class Office:
    """The office. Rows wait in its in-tray until their day, and then go in as CSV files."""

    def __init__(
        self, ledger: DemoLedger, folder: Path, customers: list[Customer], chance: Random
    ) -> None:
        self.ledger, self.folder, self.customers, self.chance = ledger, folder, customers, chance
        self.bills = 0
        self._tray: list[tuple[date, str, Row]] = []

    def expect(self, day: date, kind: str, row: Row) -> None:
        """Puts a row into the in-tray."""
        self._tray.append((day, kind, row))

    def open_month(self, month: Month) -> None:
        """Puts the month's prices, applications and readings into the in-tray."""
        for row in indices(month):
            self.expect(first_day(month), "indices", row)
        for customer in self.customers:
            if month_of(customer.starts) == month:
                for kind, row in customer.application():
                    self.expect(customer.starts, kind, row)
            if customer.debited_from == month:
                self.expect(customer.day_in(month), "mandates", customer.mandate(month))
            for row in customer.readings(month, self.chance):
                self.expect(date.fromisoformat(str(row["date"])), "readings", row)

    def import_through(self, day: date) -> None:
        """Imports the rows whose day has come."""
        arrived: dict[str, list[Row]] = defaultdict(list)
        for due, kind, row in self._tray:
            if due <= day:
                arrived[kind].append(row)
        self._tray = [each for each in self._tray if each[0] > day]
        self.ledger.import_files(
            [
                _write_csv(self.folder / f"{JAPANESE(KIND_NAMES[kind])}-{day}.csv", rows)
                for kind, rows in arrived.items()
            ]
        )

    def finish_month(self, month: Month) -> None:
        """Imports what has arrived, bills, settles and collects."""
        day = billing_day(month)
        self.import_through(day)
        run = self.ledger.bill(day, on=day)
        self.bills += run.bills
        if run.awaiting_settlement:
            self.ledger.settle(on=day)
        self.await_payments(month, day)
        self._debit(next_bank_day(first_day(month).replace(day=DEBIT_DAY)))

    def import_unknown_transfer(self, day: date) -> None:
        """Reads a bank statement with one transfer whose payer nobody has confirmed yet."""
        row: Row = {"取引日": day, "入金金額": 5000, "摘要": "ミホン タロウ"}
        self.ledger.import_transfers(_write_csv(self.folder / f"入出金明細-{day}.csv", [row]))

    def _debit(self, day: date) -> None:
        anyone = any(each.is_debited(month_of(day)) for each in self.customers)
        request, result = (self.folder / f"{name}-{day}.txt" for name in ("振替依頼", "振替結果"))
        if anyone and self.ledger.request_debits(day, request).request:
            result.write_bytes(answer_request(request.read_bytes(), self.chance))
            self.ledger.import_debit_result(result)

    def await_payments(self, month: Month, billed_on: date) -> None:
        """Puts into the in-tray what the customers will pay by slip."""
        debts = self.ledger.debts()
        for _, kind, row in self._tray:
            if kind == "payments":
                account = str(row["account"])
                debts[account] = debts.get(account, 0) - int(str(row["amount"]))
        for customer in self.customers:
            amount = debts.get(customer.account, 0)
            stopped = customer.stops_paying and customer.stops_paying <= month
            if amount <= 0 or stopped or customer.is_debited(month):
                continue
            day = billed_on + timedelta(self.chance.randrange(1, 4))
            if customer.habit == "late" and self.chance.random() < 0.5:
                day = customer.day_in(month) + timedelta(self.chance.randrange(36, 58))
            paid: Row = {"reference": month.replace("-", ""), "paid_on": day, "amount": amount}
            self.expect(
                day,
                "payments",
                {"account": customer.account, **paid, "method": "convenience_store"},
            )


def _write_csv(path: Path, rows: list[Row]) -> Path:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list({name: None for row in rows for name in row}))
        writer.writeheader()
        writer.writerows(rows)
    return path
