"""Small invented histories, with amounts that can be worked out in the head."""

from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from domain.dates import add_months

FOREVER = date(2099, 12, 31)

# 1,000 yen + 100 yen a m³, with tax, and no fuel adjustment.
FLAT = """
id = "flat"
name = "一般料金（架空）"
retailer = "Invented Gas"
effective_from = 2010-01-01

[tax]
included = true

[[table]]
bands = [{ name = "A", basic = 1000, unit = 100 }]
"""


def publish(ledger, text=FLAT, **options):
    with TemporaryDirectory() as folder:
        path = Path(folder, "tariff.toml")
        path.write_text(text, encoding="utf-8")
        return ledger.publish_tariffs(path, **options)


def readings(account, usages, first="2024-01", day=15, dial=1000):
    """A baseline in the month `first`, and then one reading a month."""
    rows = []
    for months, usage in enumerate([0, *usages]):
        dial += usage
        month = add_months(first, months)
        rows.append({"account": account, "date": f"{month}-{day:02}", "reading": dial})
    return rows


def household(ledger, account, usages, tariff="flat", first="2024-01", **contract):
    accepted_on = f"{first}-15"
    row = {"account": account, "accepted_on": accepted_on, "tariff": tariff, **contract}
    ledger.record("contracts", [row])
    ledger.record("readings", readings(account, usages, first))
