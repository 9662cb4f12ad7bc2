"""Each step of an explanation is redone from its own text, and must give its own result."""

import math
import random
import re
from decimal import Decimal
from fractions import Fraction

import pytest

from domain.pricing.working import price_steps
from domain.rating.quoting import Enquiry, quote_period
from tests.support.rating import SHIPPED, catalog_of, day, monthly, rate_flat, tariff

CATALOG = catalog_of(*SHIPPED.values())
ROUND = {"cut": math.trunc, "up": math.ceil, "half_up": lambda x: math.floor(x + Fraction(1, 2))}
SIGNS = str.maketrans({"×": "*", "÷": "/", "−": "-", ",": "", "⌊": "cut(", "⌋": ")", "%": "/100"})
# These name a choice or a look-up, and are no sum.
NO_SUMS = {"import_price", "band", "capacity", "ratio"}


def value_of(text):
    exact = re.sub(r"\d[\d.]*", r"F('\g<0>')", text.translate(SIGNS))
    return eval(exact, {"F": Fraction, "cut": math.trunc})


def check(step):
    if step.name in NO_SUMS:
        return
    sides = step.working.rpartition(": ")[2].replace(" m³", "").split(" = ")
    value = value_of(sides[0])
    assert value == value_of(sides[-1]), step
    if step.rounding:
        value = ROUND[step.rounding](value / Fraction(step.to)) * Fraction(step.to)
    assert value == value_of(step.result), step


def enquiry(plan, chance):
    indices = {name: chance.randrange(30000, 150000) for name in ("lng", "lpg", "propane")}
    indices |= {name: chance.randrange(100, 400) for name in ("cp", "mb", "tts", "mb_cost")}
    indices |= {"expenses": 9000, "subsidy": chance.choice([0, "7.5", 15])}
    facts = {"aircon_kw": "56+71+140", "hpe_kw": chance.choice(["56", "56+140"])}
    return Enquiry(
        month=f"2021-{chance.randint(1, 12):02}",
        usage=Decimal(chance.choice([0, chance.randrange(900), chance.randrange(9000)])) / 10,
        tariff_class=chance.choice(plan.classes or [None]),
        discounts=chance.choice([[], *([each.id] for each in plan.discounts)]),
        facts=facts if plan.capacity_fact else {},
        indices={name: Decimal(value) for name, value in indices.items()},
        days=chance.choice([None, 7, 23, 41]),
    )


@pytest.mark.parametrize("plan", SHIPPED)
def test_the_steps_add_up_to_the_bill(plan):
    chance = random.Random(plan)
    for _ in range(40):
        quote = quote_period(CATALOG, plan, enquiry(SHIPPED[plan], chance))
        for step in quote.steps:
            check(step)
        results = {step.name: step.result for step in quote.steps}
        assert (results["total"], results["tax"]) == (f"{quote.total:,}", f"{quote.tax:,}")


def test_the_steps_of_a_split_add_up():
    table = [{"bands": [{"basic": "1000.5", "unit": "123.45"}]}]
    versions = tariff(), tariff(effective_from="2024-05-01", split_by_days=True, table=table)
    (rated,) = rate_flat(monthly("2024-04", 1, 25), *versions)
    end = day("2024-05-15")
    steps = price_steps(rated.price, catalog_of(*versions).rates(versions[1], end, end))
    for step in steps:
        check(step)
    assert [step.result for step in steps if step.name in ("split", "total")] == ["1,200", "3,805"]
    assert all(step.ruling for step in steps if step.name == "split")


def test_steps_name_their_clause_and_any_ruling():
    indices = dict.fromkeys(("lng", "lpg", "propane"), Decimal(80000)) | {"subsidy": Decimal(30)}
    ask = Enquiry("2023-06", Decimal(10), None, [], {}, indices, 20)
    steps = {step.name: step for step in quote_period(CATALOG, "ota-cogeneration", ask).steps}
    assert {name for name, step in steps.items() if step.ruling} == {
        "charge",
        "proration",
        "subsidy",
    }
    assert "names no rounding" in steps["charge"].ruling
    assert (steps["unit_price"].clause, steps["tax"].clause) == ("§8(1)", "別表1(3)")
