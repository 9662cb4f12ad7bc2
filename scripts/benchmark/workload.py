"""Invented accounts on all five tariffs, with invented indices, as files to import."""

import csv
import random
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from domain.dates import DAY, Month, add_months, first_day, last_day, next_bank_day
from ledger.tariffs import BUNDLED, EXAMPLES

# Every ledger's history ends here, so that the months that are timed are the same for all.
LAST_OF_HISTORY = "2025-06"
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
    """The id of the account with this serial number."""
    return f"{number:08}"


def is_debited(number: int) -> bool:
    """Every other account pays by direct debit, and the rest by slip."""
    return number % 2 == 0


@dataclass(frozen=True)
class Workload:
    """So many accounts, billed for so many months before the first month that is timed."""

    folder: Path
    accounts: int
    history: int

    def month(self, count: int) -> Month:
        """The month of everyone's bill of this number. Month 0 has only the first reading."""
        return add_months(LAST_OF_HISTORY, count - self.history)

    def billing_day(self, count: int) -> date:
        """The day on which a month is billed."""
        return last_day(self.month(count))

    def debit_day(self, count: int) -> date:
        """The day on which a month's bills are debited."""
        return next_bank_day(self.billing_day(count) + 5 * DAY)

    def reading_day(self, number: int, count: int) -> str:
        """One of 26 days of the month."""
        return f"{self.month(count)}-{number // 20 % 26 + 1:02}"

    def readings(self, counts: Iterable[int], accounts: int | None = None) -> str:
        """The readings of these months, for everyone or for the first accounts."""

        def rows() -> Iterator[list[object]]:
            for count in counts:
                chance = random.Random(count)
                for n in range(accounts or self.accounts):
                    usual = MIX[n % len(MIX)][3] * (50 + n % 101) // 100
                    tenths = int((count + chance.random() * 0.6) * usual * 10)
                    yield [
                        account_id(n),
                        self.reading_day(n, count),
                        f"{tenths // 10}.{tenths % 10}",
                    ]

        return self.write("readings", "account,date,reading", rows())

    def payments(self, count: int, bills: Iterable[tuple[str, str, int]]) -> str:
        """Those of a month's bills that are paid by slip, each 15 days after its reading."""
        rows = (
            [account, f"P{self.month(count)}", date.fromisoformat(end) + 15 * DAY, total]
            for account, end, total in bills
            if not is_debited(int(account))
        )
        return self.write("payments", "account,reference,paid_on,amount", rows)

    def wrong_index(self, count: int) -> dict[str, object]:
        """The right LNG price for one month's readings: far enough off to move every such bill."""
        first = add_months(self.month(count), -5)
        return {"series": "lng", "from": first, "to": add_months(first, 2), "value": 60_000}

    def tariffs(self) -> list[str]:
        """The shipped tariffs, in force from the start and at whatever tax the law sets."""
        paths = []
        for source in [*EXAMPLES.glob("*.toml"), *BUNDLED.glob("*.toml")]:
            text = re.sub(r"(?m)^rate = .*\n", "", source.read_text("utf-8"))
            text = re.sub(r"(?m)^effective_from = .*", "effective_from = 2014-04-01", text)
            (path := self.folder / source.name).write_text(text, "utf-8")
            paths.append(str(path))
        return paths

    def customers(self) -> list[str]:
        """The indices, and every account's contract, discount, facts and mandate."""
        since = first_day(self.month(-1))

        def each() -> Iterator[tuple[str, str, str, str]]:
            return ((account_id(n), *MIX[n % len(MIX)][:3]) for n in range(self.accounts))

        contracts = (
            [a, since, t, c, f"見本 {a}", f"架空県見本市{a}", f"9{a:0>16}"] for a, t, c, _ in each()
        )
        discounts = ([a, since, d] for a, _, _, d in each() if d)
        facts = ([a, f, since, v] for a, _, _, d in each() for f, v in FACTS.get(d, {}).items())
        mandates = (
            [a, since, 9999, 999, "ordinary", a[1:], "ミホン"]
            for a, *_ in each()
            if is_debited(int(a))
        )
        return [
            self._indices(),
            self.write(
                "contracts", "account,accepted_on,tariff,class,name,address,supply_point", contracts
            ),
            self.write("discounts", "account,accepted_on,discount", discounts),
            self.write("facts", "account,fact,since,value", facts),
            self.write(
                "mandates",
                "account,accepted_on,bank_code,branch_code,account_type,account_number,holder",
                mandates,
            ),
        ]

    def _indices(self) -> str:
        first = self.month(-12)
        rows: list[list[object]] = [["mb_cost", first, first, 95], ["expenses", first, first, 9200]]
        for month in map(self.month, range(-6, self.history + 12)):
            chance = random.Random(month)
            for series, price in PRICES.items():
                last = add_months(month, 2 if price > 10_000 else 0)
                rows.append([series, month, last, price * chance.randrange(90, 110) // 100])
        return self.write("indices", "series,from,to,value", rows)

    def write(self, name: str, header: str, rows: Iterable[list[object]]) -> str:
        """Writes a CSV file, and returns its path."""
        path = self.folder / f"{name}.csv"
        with path.open("w", encoding="utf-8", newline="") as file:
            file.write(header + "\n")
            csv.writer(file).writerows(rows)
        return str(path)
