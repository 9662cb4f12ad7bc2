"""How the cost of one account grows with its payments, and with its late periods."""

import time
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from domain.dates import add_months, first_day
from ledger import Ledger

TARIFF = """
id = "plain"
name = "一般料金（架空）"
retailer = "Invented Gas"
effective_from = 1990-01-01
tax = { included = true }
table = [{ bands = [{ basic = 1000, unit = 100 }] }]
payment = { due_days = 30, daily_interest = 0.000274 }
"""
LAST_MONTH = "2025-12"
BILL = 11_000
# The periods, and the payments for each, of a small history and of one ten times the size.
SIZES = {"payments": [(12, 20), (12, 200)], "late periods": [(30, 1), (300, 1)]}
ROUNDS = 3


def growth() -> dict[str, dict[str, tuple[float, float]]]:
    """For each thing that grows and each step: the CPU seconds at one size, and at ten times it."""
    found = {}
    for name, sizes in SIZES.items():
        small, large = ([_seconds(*size) for _ in range(ROUNDS)] for size in sizes)
        found[name] = {
            step: (min(each[step] for each in small), min(each[step] for each in large))
            for step in small[0]
        }
    return found


def _seconds(periods: int, payments: int) -> dict[str, float]:
    """Every bill is paid late, in so many parts. Then the tariff proves to have been lower."""
    days = [first_day(add_months(LAST_MONTH, each - periods)) for each in range(periods + 1)]
    readings = [{"account": "1", "date": day, "reading": 100 * n} for n, day in enumerate(days)]
    paid = [
        {"account": "1", "reference": f"{day}-{part}", "amount": BILL // payments}
        | {"paid_on": day + timedelta(50)}
        for day in days[1:]
        for part in range(payments)
    ]
    found: dict[str, float] = {}

    def step(name: str, work: Callable[[], object]) -> None:
        started = time.process_time()
        work()
        found[name] = time.process_time() - started

    with TemporaryDirectory() as folder, Ledger(Path(folder, "ledger.db"), create=True) as ledger:
        tariff, on = Path(folder, "plain.toml"), date(2026, 3, 2)
        tariff.write_text(TARIFF, encoding="utf-8")
        ledger.publish_tariffs(tariff)
        ledger.record("contracts", [{"account": "1", "accepted_on": days[0], "tariff": "plain"}])
        ledger.record("readings", readings)
        step("import", lambda: ledger.record("payments", paid))
        step("bill", lambda: ledger.bill(on, on=on))
        tariff.write_text(TARIFF.replace("unit = 100", "unit = 99.9"), encoding="utf-8")
        ledger.publish_tariffs(tariff, correct=True, reason="a misprint")
        step("settle", lambda: ledger.settle(on=on))
        step("statement", lambda: ledger.statement("1"))
        step("verify", ledger.verify)
    return found
