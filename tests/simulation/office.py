"""A seeded gas office with two invented customers, across the change of tax in October 2019.

One pays as he pleases. The other pays what each document asks, by the day printed on it.
"""

import random
from collections import Counter
from datetime import date, timedelta
from functools import partial
from itertools import accumulate

from tests.simulation.clerk import Clerk
from tests.simulation.naive_money import Books
from tests.simulation.naive_prices import DIAL, priced
from tests.simulation.plans import GROUPS, TERMS, Plan
from tests.support.households import publish
from tests.support.ledgers import CORRECT

UNRULY, PUNCTUAL = ACCOUNTS = ("1", "2")
FOUNDED = date(2019, 1, 1)
BANK = {"bank_code": "9999", "branch_code": "001", "account_number": "7654321"}


class Office(Clerk):
    def __init__(self, ledger, folder, seed):
        super().__init__(ledger)
        self.folder, self.random = folder, random.Random(seed)
        self.first_day = self.today = date(2019, 6, 1) + timedelta(self.random.randrange(90))
        self.serial, self.subsidies, self.plans, self.dials = 0, {}, {}, {}
        # What each past bill lay below our price when it was confirmed, by account and period end.
        self.accepted, self.confirmed = Counter(), set()
        # The total with which each was last confirmed.
        self.totals = {}
        # The punctual customer's payments to come, and the debit that the bank has yet to answer.
        self.promised, self.open_debit, self.unmatched = [], None, []
        for name, basic, unit, included in (("gross", 1000, 100, True), ("net", 905, 113, False)):
            self.publish(Plan(name, basic, unit, included, self.random.choice(TERMS)))
        for account in ACCOUNTS:
            self._move_in(account)
        ledger.set_settings(stop_after_days=50, remind_after_days=5)
        ledger.set_collector("1234567890", "カクウガス", **BANK)
        holder = {"account_type": "ordinary", "holder": "カクウ タロウ"}
        assert self.put("mandates", {"account": UNRULY, "accepted_on": FOUNDED} | BANK | holder)

    def publish(self, plan):
        self.plans[plan.id] = plan
        publish(self.ledger, plan.file(), **CORRECT)

    def _move_in(self, account):
        chance = self.random
        contract = {"account": account, "accepted_on": FOUNDED, "name": f"架空 {account}"}
        assert self.put("contracts", contract | {"tariff": chance.choice([*self.plans])})
        rows = [
            {"account": account, "accepted_on": FOUNDED, "discount": name, "group": group}
            for name, group in GROUPS.items()
            if chance.random() < 0.5
        ]
        assert self.put("discounts", *rows)
        self.dials[account] = {}
        for meter in chance.choice([[None], [None], ["A", "B"]]):
            daily = [pace for _ in range(24) for pace in [chance.choice([0, 1, 2, 3, 5])] * 30]
            self.dials[account][meter] = [*accumulate(daily, initial=chance.choice([0, 9300]))]

    def visit(self, account, day, kind="regular"):
        """The rows of one reading day, as the dials truly stood."""
        return [
            {"account": account, "date": day, "kind": kind, "meter": meter, "digits": 4}
            | {"reading": turned[(day - FOUNDED).days] % DIAL}
            for meter, turned in self.dials[account].items()
        ]

    def promise(self, amount, paid_on, pays=None):
        """The punctual customer will pay this."""
        if amount > 0:
            row = {"account": PUNCTUAL, "reference": self.reference(), "amount": amount}
            self.promised.append(row | {"paid_on": paid_on, "pays": pays})

    def reference(self):
        self.serial += 1
        return f"R{self.serial:03}"

    def some_day(self, first=None, ahead=0):
        first = first or self.first_day
        return first + timedelta(self.random.randint(0, max(0, (self.today - first).days + ahead)))

    def past_through(self, account):
        return max((row["period_end"] for row in self.of("past_bills", account)), default=None)

    def right(self, account):
        """The model's periods."""
        return priced(partial(self.of, account=account), self.plans, self.subsidies)

    def books(self, account):
        """The model's books."""
        return Books(account, self.events(account), partial(self.of, account=account))

    def gaps(self, account, books):
        """By billed period: the right total, less all that was charged, waived or accepted."""
        right, past = self.right(account), self.of("past_bills", account)
        billed = dict.fromkeys(books.charged, 0)
        billed |= {row["period_end"]: row["total"] for row in past if row["period_end"] in right}
        return {
            end: (right[end].total if end in right else 0)
            - (theirs + books.charged[end] + books.waived[end] + self.accepted[account, end])
            for end, theirs in billed.items()
        }
