"""Invented accounts on all five tariffs, with invented indices, as files to import."""

import csv
import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from domain.dates import add_months, last_day
from ledger import Ledger
from ledger.tariffs import BUNDLED, EXAMPLES

FIRST_MONTH = "2021-01"
ACCEPTED = "2020-12-01"
# Of every twenty accounts: tariff, class, discount and the usual m³ a month.
MIX = [
    *[("home-heating", "", "set", 60)] * 4,
    *[("home-heating", "", "", 45)] * 6,
    *[("ota-cogeneration", "", "", 70)] * 4,
    *[("takikawa-ecohot24", "", "", 40)] * 4,
    ("suwa-seasonal", "2", "", 900),
    ("toyooka-summer-aircon", "3", "hpe", 600),
]
FACTS = {
    "set": {"bath_dryer": "yes", "efficient_heater": "yes"},
    "hpe": {"aircon_kw": "56+71", "hpe_kw": "71"},
}
PRICES = {"lng": 70_000, "lpg": 80_000, "propane": 78_000, "cp": 600, "mb": 450, "tts": 130}


def account_id(number: int) -> str:
    return f"{number:08}"


@dataclass(frozen=True)
class Workload:
    folder: Path
    accounts: int

    def build(self, ledger: Ledger, months: int, paying: bool = False) -> None:
        ledger.publish_tariffs(list(self._tariffs()))
        ledger.import_files([self._indices(months + 36), *self._agreements()])
        step = 1 if paying else 12
        for first in range(0, months + 1, step):
            last = min(first + step - 1, months)
            if paying:
                ledger.import_files(self.payments(ledger, first - 1))
            ledger.import_files(self.readings(range(first, last + 1)))
            self.bill(ledger, last)

    def bill(self, ledger: Ledger, month: int) -> int:
        day = last_day(add_months(FIRST_MONTH, month))
        run = ledger.bill(day, on=day)
        if run.held:
            raise SystemExit(f"The benchmark's accounts are held: {run.needs}")
        return run.bills

    def readings(self, months: range) -> Path:
        def rows() -> Iterator[list[object]]:
            for month in months:
                name, chance = add_months(FIRST_MONTH, month), random.Random(month)
                for n in range(self.accounts):
                    usual = MIX[n % len(MIX)][3] * (50 + n % 101) // 100
                    tenths = int((month + chance.random() * 0.6) * usual * 10)
                    day = f"{name}-{n // 20 % 26 + 1:02}"
                    yield [account_id(n), day, f"{tenths // 10}.{tenths % 10}"]

        return self._write("readings", "account,date,reading", rows())

    def payments(self, ledger: Ledger, month: int) -> Path:
        """Every bill of that month, paid in full on its reading day."""
        name = add_months(FIRST_MONTH, month)
        bills = ledger.report("bills", month_from=name, month_to=name)
        rows = ([b["account"], f"P{name}", b["period_end"], b["total"]] for b in bills)
        return self._write("payments", "account,reference,paid_on,amount", rows)

    def _tariffs(self) -> Iterator[Path]:
        for source in [*EXAMPLES.glob("*.toml"), *BUNDLED.glob("*.toml")]:
            path = self.folder / source.name
            # Without a fixed rate, a version can price any year.
            path.write_text(source.read_text("utf-8").replace("rate = 0.08\n", ""), "utf-8")
            yield path

    def _indices(self, months: int) -> Path:
        chance = random.Random(0)
        rows: list[list[object]] = [["mb_cost", "2020-01", "2020-01", 95]]
        rows += [["expenses", "2020-01", "2020-01", 9200]]
        for month in (add_months(FIRST_MONTH, n) for n in range(-6, months)):
            for series, price in PRICES.items():
                last = add_months(month, 2 if price > 10_000 else 0)
                rows.append([series, month, last, price * chance.randrange(90, 110) // 100])
        return self._write("indices", "series,from,to,value", rows)

    def _agreements(self) -> list[Path]:
        def each() -> Iterator[tuple[str, str, str, str]]:
            return ((account_id(n), *MIX[n % len(MIX)][:3]) for n in range(self.accounts))

        contracts = ([a, ACCEPTED, t, c, f"見本 {a}", f"9{a:0>16}"] for a, t, c, _ in each())
        discounts = ([a, ACCEPTED, d] for a, _, _, d in each() if d)
        facts = ([a, f, ACCEPTED, v] for a, _, _, d in each() for f, v in FACTS.get(d, {}).items())
        header = "account,accepted_on,tariff,class,name,supply_point"
        return [
            self._write("contracts", header, contracts),
            self._write("discounts", "account,accepted_on,discount", discounts),
            self._write("facts", "account,fact,since,value", facts),
        ]

    def _write(self, name: str, header: str, rows: Iterable[list[object]]) -> Path:
        path = self.folder / f"{name}.csv"
        with path.open("w", encoding="utf-8", newline="") as file:
            file.write(header + "\n")
            csv.writer(file).writerows(rows)
        return path
