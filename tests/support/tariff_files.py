"""Tariff files and ledgers for the tests of the tariff rules."""

import re
from pathlib import Path

from domain.dates import add_months
from ledger.tariffs import BUNDLED
from tests.support.households import publish

REFERENCE = Path(__file__).parents[2] / "docs" / "tariffs.md"


def sixth_retailer():
    """The worked example of the manual."""
    return re.search(r"```toml\n(.*?)```", REFERENCE.read_text("utf-8"), re.S)[1]


def shipped_text(tariff_id):
    return next(BUNDLED.parent.glob(f"*/{tariff_id}.toml")).read_text("utf-8")


def publish_without_fuel(ledger, *tariff_ids):
    """Shipped tariffs at their base unit prices, so that they need no index."""
    for tariff_id in tariff_ids:
        publish(ledger, re.sub(r"\[fuel.*?\n\n", "", shipped_text(tariff_id), flags=re.S))


def record(ledger, kind, account="1", **row):
    return ledger.record(kind, [{"account": account, **row}])


def record_window(ledger, reading_month, **prices):
    span = {"from": add_months(reading_month, -5), "to": add_months(reading_month, -3)}
    ledger.record("indices", [{"series": n, "value": v, **span} for n, v in prices.items()])
