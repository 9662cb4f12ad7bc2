"""A seeded retailer on the five bundled tariffs, whose clerks make and mend every kind of mistake.

It keeps the inputs that stand, so that a new ledger can work out the same history in one go.
"""

import random
import re
from collections import Counter
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory

from domain.dates import add_months
from domain.events.inputs import ACCOUNT_INPUTS
from ledger import Refused
from ledger.tariffs import BUNDLED
from tests.simulation.clerk import Clerk
from tests.support.ledgers import CORRECT

FIRST = "2024-03"
PLANS = {
    "home-heating": ([None], ["bath", "eco", "set", "none"]),
    "toyooka-summer-aircon": (["1", "2", "3"], ["hpe", "hpe", "none"]),
    "takikawa-ecohot24": ([None], ["none"]),
    "suwa-seasonal": (["1", "2", "3"], ["none"]),
    "ota-cogeneration": ([None], ["none"]),
}
FACTS = {
    "home-heating": {
        "bath_dryer": "no yes",
        "efficient_heater": "no yes",
        "meter_capacity": "6 25",
    },
    "toyooka-summer-aircon": {"hpe_kw": "0 0 56", "aircon_kw": "56+71 140"},
    "takikawa-ecohot24": {"condensing_system": "no yes", "dwelling": "mixed other"},
    "suwa-seasonal": {"business_use": "no yes", "meter_sizes": "4 10"},
    "ota-cogeneration": {"cogeneration_kw": "0 1 6", "inspection_allowed": "no yes"},
}
SERIES = {"lng": (80000, 2), "lpg": (90000, 2), "propane": (85000, 2), "cp": (600, 0)}
SERIES |= {"mb": (400, 0), "tts": (140, 0)}


def tariff_texts():
    """The five and their general tariffs, at the statutory tax rate, so that all run in 2024."""
    folder = Path(str(BUNDLED)).parent
    return {
        path.stem: re.sub(r"(?m)^rate = .*\n", "", path.read_text("utf-8"))
        for path in sorted(folder.glob("*/*.toml"))
    }


def publish_all(ledger, texts):
    with TemporaryDirectory() as folder:
        paths = [Path(folder, f"{number}.toml") for number in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, encoding="utf-8")
        ledger.publish_tariffs(paths, **CORRECT)


def owed(ledger, account):
    """Total and tax by period: the bill, its settlement lines, and what was waived."""
    found = Counter()
    for event in ledger.history(account):
        if event.type == "BillIssued":
            found[event.data["period_end"], "total"] += event.data["price"]["total"]
            found[event.data["period_end"], "tax"] += event.data["price"]["tax"]
        for line in event.data.get("lines", ()):
            if line["kind"] == "difference":
                found[line["period_end"], "total"] += line["amount"] + line["waived"]
                found[line["period_end"], "tax"] += line["tax"] + line["waived_tax"]
    return found


class Retailer(Clerk):
    def __init__(self, ledger, seed):
        super().__init__(ledger)
        self.random = random.Random(seed)
        self.tariffs, self.month, self.serial = tariff_texts(), FIRST, 0
        self.plans = {f"00{number}": plan for number, plan in enumerate(PLANS, 1)}
        publish_all(ledger, self.tariffs.values())
        self._publish_indices()
        for account, plan in self.plans.items():
            self._move_in(account, plan)

    @property
    def today(self):
        return date.fromisoformat(f"{self.month}-15")

    def _some_day(self, ahead=0):
        first = date.fromisoformat(f"{FIRST}-01")
        return first + timedelta(self.random.randint(0, (self.today - first).days + ahead))

    def _publish_indices(self):
        rows = [
            {"series": name, "from": "2023-01", "to": "2023-01", "value": value}
            for name, value in (("mb_cost", 100), ("expenses", 9000))
        ]
        for name, (usual, span) in SERIES.items():
            for month in (add_months(FIRST, number) for number in range(-5, 14)):
                value = usual + self.random.randint(0, usual // 5)
                rows.append({"series": name, "from": month, "to": add_months(month, span)})
                rows[-1]["value"] = value
        assert self.put("indices", *rows)

    def _move_in(self, account, plan):
        self._contract(account, plan, self.today + timedelta(self.random.choice([0, 0, -9, 70])))
        for fact, value in (("aircon_kw", "56+71"), ("hpe_kw", "56")):
            since = date(2020, 1, 1)
            self.put("facts", {"account": account, "fact": fact, "since": since, "value": value})
        discount = self.random.choice(PLANS[plan][1][:-1] or ["none"])
        self.put("discounts", {"account": account, "accepted_on": self.today, "discount": discount})
        self._read(account, self.today, self.random.choice(["opening", "regular"]), Decimal(100))

    def _contract(self, account, plan, day):
        row = {"account": account, "accepted_on": day, "tariff": plan, "name": f"架空 {account}"}
        self.put("contracts", row | {"class": self.random.choice(PLANS[plan][0])})

    def _read(self, account, day, kind, reading):
        return self.put("readings", _reading(account, day, kind, reading))

    def _dial(self, account):
        real = [row for row in self.of("readings", account) if row["reading"] is not None]
        return max(real, key=lambda row: (row["date"], row["kind"] != "removed"))

    def read_meters(self):
        for account in self.plans:
            last, chance = self._dial(account), self.random.random()
            dial = last["reading"] + Decimal(self.random.choice([0, 35, 260, 420, 905])) / 10
            day = self.today - timedelta(self.random.choice([0, 0, 0, 1, 7]))
            if last["kind"] == "closing":
                if chance < 0.3:
                    self._read(account, day, "opening", dial)
            elif chance < 0.2:
                self._read(account, day, "estimated", None)
            elif chance < 0.3:
                swap = day - timedelta(self.random.choice([0, 4]))
                steps = [(swap, "removed", dial), (swap, "installed", 0), (day, "regular", 3)]
                self.put("readings", *(_reading(account, *step) for step in steps))
            else:
                self._read(account, day, "closing" if chance > 0.9 else "regular", dial)

    def act(self):
        actions = [self.pay] * 6 + [self.mend_money, self.mend_reading, self.change_terms] * 3
        actions += [self.mend_terms, self.mend_index, self.mend_tariff, self.give_up, self.run] * 2
        self.random.choice(actions)(self.random.choice(list(self.plans)))

    def _money(self, kind, account, day, amount, **more):
        self.serial += 1
        row = {"account": account, "reference": f"R{self.serial:03}", "amount": amount}
        self.put(kind, row | {ACCOUNT_INPUTS[kind].DAY: day} | more)

    def pay(self, account):
        owed = max(self.ledger.statement(account).balance, 2000)
        amount = self.random.choice([owed, owed, owed // 2, owed // 3, owed + 700])
        day = self.today + timedelta(self.random.choice([-45, -25, -10, -3, 0, 0, 5]))
        method = self.random.choice([None] * 6 + ["debit_delayed"])
        self._money("payments", account, day, amount, method=method)

    def give_up(self, account):
        if balance := self.ledger.statement(account).balance:
            kind = "write_offs" if balance > 0 else "refunds"
            self._money(kind, account, self.today - timedelta(9), abs(balance) // 2 + 1)

    def mend_money(self, account):
        kind = self.random.choice(["payments"] * 4 + ["returns", "refunds", "write_offs"])
        if not (rows := self.of(kind, account)):
            return
        row, chance = self.random.choice(rows), self.random.random()
        if chance < 0.25 or kind == "returns":
            self.retract(kind, row)
        elif chance < 0.5 and kind == "payments":
            back = {"account": account, "reference": row["reference"]}
            self.put("returns", back | {"returned_on": row["paid_on"] + timedelta(3)})
        elif chance < 0.75:
            self.put(kind, row | {"amount": row["amount"] * self.random.randint(5, 14) // 10 + 1})
        else:
            self.put(
                kind, row | {ACCOUNT_INPUTS[kind].DAY: self._some_day(-8 * (self.month > FIRST))}
            )

    def mend_reading(self, account):
        rows = sorted(self.of("readings", account), key=lambda row: row["date"])
        row, chance = self.random.choice(rows), self.random.random()
        alone = sum(other["date"] == row["date"] for other in rows) == 1
        loose = row["kind"] in ("regular", "estimated") or (
            row["kind"] == "closing" and row is rows[-1]
        )
        if chance < 0.4 and row["reading"] is not None:
            slip = self.random.choice([-20, -3, 1, 12])
            self.put("readings", row | {"reading": max(0, row["reading"] + slip)})
        elif chance < 0.6 and row["reading"] is not None and row is not rows[-1]:
            self._read(account, row["date"] + timedelta(11), "regular", row["reading"] + 1)
        elif alone and loose and row is not rows[0]:
            if chance < 0.8:
                self.move("readings", row, date=row["date"] - timedelta(2))
            else:
                self.retract("readings", row)

    def change_terms(self, account):
        plan, day, chance = self.plans[account], self._some_day(40), self.random.random()
        if chance < 0.55:
            fact, values = self.random.choice(list(FACTS[plan].items()))
            row = {"account": account, "fact": fact, "since": day}
            learned_on = day + timedelta(self.random.choice([0, 5, 90]))
            value = self.random.choice(values.split())
            self.put("facts", row | {"value": value, "learned_on": learned_on})
        elif chance < 0.75:
            discount = self.random.choice(PLANS[plan][1])
            self.put("discounts", {"account": account, "accepted_on": day, "discount": discount})
        elif chance < 0.85:
            self.put("cancellations", {"account": account, "notified_on": day})
        else:
            self._contract(account, self.random.choice([plan, *PLANS]), day)

    def mend_terms(self, account):
        kind = self.random.choice(["facts", "discounts", "cancellations", "contracts"])
        day = ACCOUNT_INPUTS[kind].DAY
        if not (rows := [row for row in self.of(kind, account) if row[day].year > 2020]):
            return
        row, chance = self.random.choice(rows), self.random.random()
        if chance < 0.4 and (kind != "contracts" or len(rows) > 1):
            self.retract(kind, row)
        elif chance < 0.7 and kind == "contracts":
            self._contract(account, self.random.choice(list(PLANS)), row[day])
        else:
            self.move(kind, row, **{day: self._some_day(70)})

    def mend_index(self, _):
        month, chance = f"{self._some_day():%Y-%m}", self.random.random()
        if chance < 0.5:
            row = self.random.choice(
                [row for row in self.rows["indices"].values() if row["from"] <= self.month]
            )
            self.put("indices", row | {"value": row["value"] * self.random.randint(8, 12) // 10})
        elif chance < 0.85:
            series = self.random.choice(["subsidy", "mb_cost"])
            value = self.random.randint(10, 150 if series == "mb_cost" else 30)
            self.put("indices", {"series": series, "from": month, "to": month, "value": value})
        elif added := [
            row
            for row in self.rows["indices"].values()
            if row["series"] in ("subsidy", "mb_cost") and row["from"] >= FIRST
        ]:
            self.retract("indices", self.random.choice(added))

    def mend_tariff(self, _):
        name = self.random.choice(list(self.tariffs))
        step = self.random.choice([-40, 1, 25])
        text = re.sub(r"basic = (\d+)", lambda m: f"basic = {int(m[1]) + step}", self.tariffs[name])
        if self.random.random() < 0.4:
            start = self._some_day(30)
            text = re.sub(r"effective_from = .*", f"effective_from = {start}", text)
            name = f"{name.partition('@')[0]}@{start}"
        self.tariffs[name] = text
        publish_all(self.ledger, [text])

    def run(self, account):
        chance = self.random.random()
        if chance < 0.4:
            self.ledger.bill(self.random.choice([self._some_day(), self.today]), on=self.today)
        elif chance < 0.8:
            self.ledger.settle(self.random.choice([None, account]), on=self.today)
        else:
            self.ledger.settle(account, on=self.today, waive_undercharges=True, reason="our fault")

    def tell(self, fresh):
        """Gives a new ledger the inputs that stand, with none of the detours."""
        publish_all(fresh, self.tariffs.values())
        for kind in ("indices", "contracts", "cancellations", "readings"):
            fresh.record(kind, self.rows[kind].values())
        for row in self.rows["discounts"].values():
            try:
                fresh.record("discounts", [row])
            except Refused:  # its contract has since been corrected to another tariff
                fresh.record("discounts", [row | {"discount": "none"}])
        fresh.record("facts", self.rows["facts"].values())


def _reading(account, day, kind, reading):
    return {"account": account, "date": day, "kind": kind, "reading": reading}
