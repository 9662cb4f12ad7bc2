"""One seeded history, with the promises checked after each step."""

import random
from collections import Counter
from datetime import timedelta
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory

from domain.dates import add_months, month_of
from ledger import Ledger
from tests.simulation import promises
from tests.simulation.money_steps import MONEY_STEPS, keep_promises, promise_to_pay
from tests.simulation.office import ACCOUNTS, PUNCTUAL, UNRULY, Office
from tests.simulation.supply_steps import SUPPLY_STEPS, begin_supply, read_meters

MONTHS = 5
CLOSED_REPORTS = {"journal": {}, "receivables": {}}
CLOSED_REPORTS |= {name: {"by": "issue"} for name in ("tax", "revenue", "discounts", "subsidy")}


class History:
    """`log` tells the steps so far. Without `checked`, the same steps run and no month closes."""

    def __init__(self, ledger, folder, seed, checked=True, verify_each_step=False):
        self.ledger, self.checked, self.log = ledger, checked, []
        self.office = Office(ledger, folder, seed)
        self.verify_each_step, self.head = verify_each_step, None
        # Closing has its own dice, so that it changes no other step.
        self.closing = random.Random(-seed) if checked and seed % 4 == 0 else None
        self.closed = {}

    def live(self, months=MONTHS):
        office, chance = self.office, self.office.random
        for account in ACCOUNTS:
            begin_supply(office, account)
        for _ in range(months):
            for _ in range(3):
                office.today += timedelta(chance.randint(8, 12))
                keep_promises(office)
                for _ in range(chance.randint(0, 3)):
                    self._step()
                if chance.random() < 0.15:
                    self._run([chance.choice(["bill", "settle"])])
            for account in ACCOUNTS:
                read_meters(office, account)
            self._run(chance.sample(["bill", "settle"], 2 if chance.random() < 0.8 else 1))
            self._close()
        self._run(chance.sample(["bill", "settle"], 2))

    def _step(self):
        office, chance = self.office, self.office.random
        account = chance.choice([UNRULY, UNRULY, PUNCTUAL])
        steps = SUPPLY_STEPS | MONEY_STEPS[account]
        (step,) = chance.choices([*steps], steps.values())
        self.log.append(f"{office.today} {step.__name__} {account}")
        before = office.read_log()
        step(office, account)
        if office.read_log() > before and self.checked:
            for each in ACCOUNTS:
                if max(office.events(x)[-1].position for x in (each, None)) > before:
                    promises.check_account(office, each)
            self._verify()

    def _run(self, runs):
        office, ledger, today = self.office, self.ledger, self.office.today
        waive = office.random.random() < 0.25
        self.log.append(f"{today} {' and '.join(runs)}{', waiving' * waive}")
        office.read_log()
        if "settle" in runs:
            promises.confirm_past_bills(office)
        start, both = office.read_log(), self.checked and len(runs) == 2
        otherwise = both and promises.balances_after(office, runs[::-1], waive)
        for run in runs:
            command = partial(ledger.bill, today)
            if run == "settle":
                command = partial(ledger.settle, waive_undercharges=waive, reason="ours")
            for hold in command(on=today).held:
                assert hold.needs[0].code == "implausible_rollover"
                assert command(on=today, accounts=hold.account).held == []
        office.read_log()
        for account in ACCOUNTS if self.checked else ():
            balance, to_settle = promises.check_account(office, account)
            promises.check_no_false_charge(office, account, start, to_settle)
            if both:
                promises.check_all_put_right(office, account, start)
                assert balance == otherwise[account]
        self._verify()
        promise_to_pay(office, start)

    def _verify(self):
        if self.verify_each_step:
            found = self.ledger.verify(since=self.head)
            assert found.findings == []
            self.head = found.head

    def _close(self):
        if self.closing and self.closing.random() < 0.5:
            month = add_months(month_of(self.office.today), -self.closing.randint(1, 2))
            if month > max(self.closed, default=""):
                self.log.append(f"close {month}")
                self.ledger.close_month(month)
                self.closed[month] = reports(self.ledger, month_to=month)

    def check_closed_months(self, ledger):
        for month, then in self.closed.items():
            for name, rows in reports(ledger, month_to=month).items():
                assert rows == then[name], (month, name)


def reports(ledger, **filters):
    return {
        name: list(ledger.report(name, **filters, **more)) for name, more in CLOSED_REPORTS.items()
    }


def in_all(ledger):
    """What each report comes to over all months."""
    found, rows = Counter(), reports(ledger)
    for row in rows.pop("journal"):
        found["journal", row["ledger_account"]] += row["debit"] - row["credit"]
    for row in rows.pop("receivables"):
        for column in ("taken_over", "charged", "paid", "refunded", "written_off"):
            found["receivables", column] += row[column]
    for name, row in ((name, row) for name, table in rows.items() for row in table):
        figures = {k: v for k, v in row.items() if type(v) is int or k == "usage"}
        key = [value for column, value in row.items() if column not in (*figures, "month")]
        for column, value in figures.items():
            found[name, column, *key] += value
    return {key: value for key, value in found.items() if value}


def simulate(seed, folder, new_ledger, months=MONTHS, verify_each_step=False):
    """Lives one history through. `new_ledger` opens an empty ledger at a path."""
    with new_ledger(folder / "ledger.db") as ledger:
        history = History(ledger, folder, seed, verify_each_step=verify_each_step)
        try:
            history.live(months)
            assert ledger.verify().findings == []
            if history.closed:
                _check_closing(history, seed, folder, new_ledger, months)
        except BaseException as error:
            error.add_note("\n".join([f"Seed {seed}:", *history.log]))
            raise
    return history


def _check_closing(history, seed, folder, new_ledger, months):
    ledger = history.ledger
    history.check_closed_months(ledger)
    ledger.export(folder / "log.jsonl")
    with new_ledger(folder / "restored.db") as restored:
        restored.restore(folder / "log.jsonl")
        history.check_closed_months(restored)
    ledger.rebuild()
    history.check_closed_months(ledger)
    (folder / "twin").mkdir()
    with new_ledger(folder / "twin.db") as twin:
        History(twin, folder / "twin", seed, checked=False).live(months)
        assert in_all(twin) == in_all(ledger)


@cache
def _empty():
    """The bytes of an empty ledger, which are quicker to copy than to make."""
    with TemporaryDirectory() as folder:
        Ledger(path := Path(folder, "empty.db"), create=True).close()
        return path.read_bytes()


def empty_ledger(path):
    path.write_bytes(_empty())
    return Ledger(path, actor="test")
