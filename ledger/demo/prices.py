"""The demo's tariff versions and import prices. All that is made here is invented."""

from collections.abc import Iterator
from datetime import date
from math import sin
from pathlib import Path

from domain.catalog.index_rules import USUAL_SPANS
from domain.dates import Month, add_months, first_day, months_between
from domain.tax import statutory_rate
from ledger.demo.customers import Row
from ledger.tariffs import BUNDLED, EXAMPLES, as_toml, shipped

SUBSIDIES = Path(__file__).parent.parent / "data" / "subsidy.csv"

# Each series drifts around a round figure of a believable size: the level, and its step.
_LEVELS = {
    "lng": (90_000, 10),
    "lpg": (92_000, 10),
    "propane": (88_000, 10),
    "cp": (600, 5),
    "mb": (420, 1),
    "tts": (150, 1),
    "mb_cost": (120, 10),
    "expenses": (10_000, 1000),
}


def indices(month: Month) -> Iterator[Row]:
    """The newest value of each series that a retailer knows in a reading month."""
    age = months_between("2000-01", month)
    for phase, (series, (level, step)) in enumerate(_LEVELS.items()):
        span = USUAL_SPANS[series]
        last = add_months(month, -3 if span > 1 else -2)
        value = round(level * (1 + 0.08 * sin(age / 4 + phase / 2)) / step) * step
        yield {"series": series, "from": add_months(last, 1 - span), "to": last, "value": value}


def write_tariffs(folder: Path, first_month: Month, today: date, left_out: str) -> list[Path]:
    """Each shipped tariff, and a version at today's tax of those that fix an older rate."""
    rate, files = statutory_rate(today), []
    for tariff in (*shipped(BUNDLED).values(), *shipped(EXAMPLES).values()):
        versions = [] if tariff.id == left_out else [tariff]
        if versions and tariff.tax.rate not in (None, rate):
            changes = {
                "name": f"{tariff.name}（架空の改定）",
                "effective_from": first_day(first_month),
                "tax": tariff.tax.model_copy(update={"rate": rate}),
            }
            versions.append(tariff.model_copy(update=changes))
        for version in versions:
            files.append(path := folder / f"{version.id}-{version.effective_from}.toml")
            path.write_text(as_toml(version), encoding="utf-8")
    return files
