"""Deadlines, changes of tax, tariff versions, and which index values a month uses."""

from decimal import Decimal

import pytest

from tests.support.rating import (
    SHIPPED,
    catalog_of,
    contract,
    day,
    monthly,
    rate,
    rate_flat,
    read,
    tariff,
    totals,
    without_fuel,
)

WITHOUT_TAX = {"included": False}
SUMMER_ONLY = (tariff().tables[0].model_copy(update={"months": tuple(range(1, 12))}),)


def version(effective_from, unit, basic=1000, **more):
    bands = [{"basic": basic, "unit": unit}]
    return tariff(effective_from=effective_from, table=[{"bands": bands}], **more)


@pytest.mark.parametrize(
    ("read_on", "due_on"),
    [
        ("2024-06-05", "2024-07-05"),  # a Friday
        ("2024-06-06", "2024-07-08"),  # from a Saturday
        ("2024-06-13", "2024-07-16"),  # over a weekend and Marine Day
        ("2024-04-02", "2024-05-02"),
        ("2024-04-03", "2024-05-07"),  # over 3 to 5 May, and the substitute holiday
        ("2019-03-28", "2019-05-07"),  # the ten days of the accession
        ("2024-11-30", "2024-12-30"),
        ("2024-12-01", "2025-01-06"),  # from Tuesday 31 December
        ("2022-12-04", "2023-01-04"),  # from Tuesday 3 January
    ],
)
def test_a_due_date_moves_past_bank_holidays(read_on, due_on):
    assert SHIPPED["home-heating"].payment.due_on(day(read_on)) == day(due_on)


@pytest.mark.parametrize(
    ("plan", "read_on", "early_until", "due_on"),
    [
        ("takikawa-ecohot24", "2024-06-06", "2024-06-25", "2024-07-25"),  # the reading day is day 1
        ("takikawa-ecohot24", "2024-04-14", "2024-05-07", "2024-06-03"),
        ("suwa-seasonal", "2024-06-05", "2024-07-05", "2024-07-25"),
        ("suwa-seasonal", "2024-12-01", "2025-01-06", "2025-01-20"),
    ],
)
def test_early_price_deadlines(plan, read_on, early_until, due_on):
    terms = SHIPPED[plan].payment
    assert terms.early_until(day(read_on)) == day(early_until)
    assert terms.due_on(day(read_on)) == day(due_on)


@pytest.mark.parametrize(
    ("since", "kind", "end", "tax"),
    [
        ("2014-03-01", "regular", "2014-03-31", 50),
        ("2014-03-31", "regular", "2014-04-30", 50),
        ("2014-04-01", "opening", "2014-04-30", 80),
        ("2014-03-31", "regular", "2014-05-01", 80),
        ("2019-09-01", "regular", "2019-10-01", 80),
        ("2019-09-30", "regular", "2019-10-31", 80),
        ("2019-09-30", "opening", "2019-10-31", 80),
        ("2019-10-01", "regular", "2019-10-31", 100),
        ("2019-09-30", "regular", "2019-11-01", 100),
    ],
)
def test_supply_from_before_a_change_of_tax_keeps_the_old_rate_that_month(since, kind, end, tax):
    assert totals(rate_flat([read(since, 0, kind), read(end, 0)], tariff(tax=WITHOUT_TAX))) == [
        1000 + tax
    ]


def test_october_2019_is_priced_by_the_version_before_it():
    versions = tariff(), version("2019-10-01", 110)
    assert totals(rate_flat(monthly("2019-09", 2), *versions)) == [4000, 4300]


def test_october_2019_is_held_without_the_version_before_it():
    october, november = rate(monthly("2019-09", 2), contract("2019-09-01", "suwa-seasonal", "3"))
    assert "suwa-seasonal that was in force before 2019-10-01" in october.needs[0]
    assert november.price.total == 8026  # 4,950 + 102.56 × 30


def test_a_fixed_rate_is_held_once_the_law_differs():
    fixed = tariff(tax={"rate": "0.08", "included": True})
    october, november = rate_flat(monthly("2019-09", 2), fixed)
    assert (october.price.tax, november.price) == (296, None)  # 4,000 × 8 ÷ 108
    assert "fixes tax at 8%, and the law now sets 10%" in november.needs[0]


@pytest.mark.parametrize(("effective_from", "total"), [("2024-05-15", 7500), ("2024-05-16", 4000)])
def test_the_version_in_force_on_the_last_day_prices_the_period(effective_from, total):
    versions = tariff(), version(effective_from, 200, 1500)
    assert totals(rate_flat(monthly("2024-04", 1), *versions)) == [total]


@pytest.mark.parametrize(
    ("effective_from", "total"),
    [
        ("2024-04-16", 1500 + 200 * 25),
        ("2024-04-18", 1500 + 100 * 1 + 200 * 24),  # 25 × 2 ÷ 30 = 1.7
        ("2024-05-01", 1500 + 100 * 12 + 200 * 13),  # 25 × 15 ÷ 30 = 12.5
        ("2024-05-15", 1500 + 100 * 24 + 200 * 1),
    ],
)
def test_a_version_can_split_the_usage_by_days(effective_from, total):
    versions = tariff(), version(effective_from, 200, 1500, split_by_days=True)
    assert totals(rate_flat(monthly("2024-04", 1, 25), *versions)) == [total]


def test_two_splits_in_one_period():
    later = [
        version(effective_from, unit, split_by_days=True)
        for effective_from, unit in (("2024-04-26", 200), ("2024-05-06", 300))
    ]
    assert totals(rate_flat(monthly("2024-04", 1), tariff(), *later)) == [1000 + 10 * 600]


def test_a_subsidy_covers_its_reading_months():
    subsidy = ("subsidy", "2024-03", "2024-04", "17.5")
    assert totals(rate_flat(monthly("2024-01", 4), indices=[subsidy])) == [4000, 3475, 3475, 4000]


def test_a_charge_below_zero_is_held():
    (rated,) = rate_flat(monthly("2024-01", 1), indices=[("subsidy", "2024-02", "2024-02", 150)])
    assert "below zero" in rated.needs[0]


def test_a_month_uses_the_window_from_five_to_three_months_back_up_to_the_cap():
    fuel = {"weights": {"lng": 1}, "base_price": 50000, "coefficient": "0.1", "cap": 80000}
    indices = [("lng", "2023-08", "2023-10", 60000), ("lng", "2023-09", "2023-11", 80100)]
    january, february, march = rate_flat(monthly("2023-12", 3), tariff(fuel=fuel), indices=indices)
    assert (january.price.unit_price, february.price.unit_price) == (111, 133)
    assert march.needs == ("Import the index lng from 2023-10 to 2023-12.",)


def test_the_composite_index_takes_each_series_from_its_own_months():
    values = {
        "cp": {"02": 1, "03": 560, "04": 545, "05": 1},
        "tts": {"03": 1, "04": "110.13", "05": 1},
        "mb": {"03": 1, "04": 430, "05": 1},
        "mb_cost": {"01": 1, "02": 120, "05": 1},
        "expenses": {"03": 1, "04": 9000, "05": 1},
    }
    indices = [(s, f"2021-{m}", f"2021-{m}", v) for s, by in values.items() for m, v in by.items()]
    catalog = catalog_of(SHIPPED["takikawa-ecohot24"], indices=indices)
    (june,) = rate(
        monthly("2021-05", 1), contract("2021-01-01", "takikawa-ecohot24"), catalog=catalog
    )
    # 552.5 × 110.13 × 0.7 + 550 × 110.13 × 0.3 + 9,000 = 69,764.2275; 238.49 − 0.220 × 129
    assert (june.price.average_price, june.price.unit_price) == (69760, Decimal("210.11"))


@pytest.mark.parametrize(
    ("leaning", "need"),
    [
        ({"from_general": ("payment",), "payment": None}, "its own payment"),
        ({"from_general": ("fuel",)}, "its own fuel"),
        ({"general_months": (12,), "tables": SUMMER_ONLY}, "a table for month 12"),
        ({"heat_value": None}, "with a heat_value"),
    ],
)
def test_a_general_tariff_must_give_what_is_taken_from_it(leaning, need):
    plan = "toyooka-summer-aircon"
    catalog = catalog_of(SHIPPED[plan], without_fuel("toyooka-general", general="x", **leaning))
    rated = rate(monthly("2018-10", 2), contract("2018-01-01", plan, "3"), catalog=catalog)
    assert any(need in each for period in rated for each in period.needs)
