"""Rating an invented account through the domain alone, with no database."""

import tomllib
from datetime import date
from decimal import Decimal

from domain.catalog.aggregate import Catalog
from domain.dates import add_months
from domain.events.catalog import IndexPublished
from domain.events.envelope import Origin
from domain.events.inputs import (
    ContractCancelled,
    ContractSigned,
    DiscountChanged,
    FactRecorded,
    MeterRead,
)
from domain.metering.periods import Metering
from domain.rating.agreement import Agreement
from domain.rating.periods import rate_readings
from domain.tariff.schema import Tariff
from ledger.tariffs import BUNDLED, EXAMPLES, shipped
from tests.support.households import FLAT

day = date.fromisoformat
SHIPPED = shipped(BUNDLED) | shipped(EXAMPLES)


def tariff(text=FLAT, **changes):
    """A tariff from TOML, with top-level keys replaced."""
    return Tariff.model_validate(tomllib.loads(text, parse_float=Decimal) | changes)


def without_fuel(tariff_id, **changes):
    return SHIPPED[tariff_id].model_copy(update={"fuel": None, **changes})


def catalog_of(*tariffs, indices=()):
    """With no tariffs given: all that are shipped, at their base unit prices."""
    catalog = Catalog.replay().with_drafts(tariffs or [*map(without_fuel, SHIPPED)])
    for series, first, last, value in indices:
        index = IndexPublished(series=series, first=first, last=last, value=value)
        catalog.record(index, Origin("test"))
    return catalog


def read(on, reading=None, kind="regular", **more):
    return MeterRead(date=on, reading=reading, kind=kind, **more)


def monthly(first, periods, usage=30):
    """A baseline on the 15th of the month `first`, and a reading on each 15th after it."""
    return [read(f"{add_months(first, n)}-15", 1000 + n * usage) for n in range(periods + 1)]


def contract(on, tariff_id, tariff_class=None):
    return ContractSigned(accepted_on=on, tariff=tariff_id, tariff_class=tariff_class)


def discount(on, discount_id):
    return DiscountChanged(accepted_on=on, discount=discount_id)


def cancellation(on):
    return ContractCancelled(notified_on=on)


def fact(name, value, since, learned_on=None):
    return FactRecorded(fact=name, value=value, since=since, learned_on=learned_on or since)


def rate(readings, *inputs, catalog=None):
    agreement = Agreement()
    for each in sorted(inputs, key=lambda each: each.day):
        getattr(agreement, each.KIND).append(each)
    assert not Metering(readings).faults
    return rate_readings(agreement, readings, catalog or catalog_of())


def rate_flat(readings, *versions, indices=()):
    catalog = catalog_of(*versions or [tariff()], indices=indices)
    return rate(readings, contract("2010-01-01", "flat"), catalog=catalog)


def totals(rated):
    return [each.price.total for each in rated]
