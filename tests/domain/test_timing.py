"""When contracts, discounts, cancellations and facts take effect. Meters are read on the 15th."""

import pytest

from tests.support.rating import (
    cancellation,
    catalog_of,
    contract,
    discount,
    fact,
    monthly,
    rate,
    read,
    tariff,
    totals,
    without_fuel,
)

# Each tariff with a class, a year, and its June to September bills for 30 m³: own, then general.
PLANS = {
    # 945.05 + 117.95 × 30; 945.20 + 126.50 × 30
    "home-heating": (None, 2018, 4483, 4740),
    # 3,554 + 238.49 × 30 = 10,708, + 1,070; 2,300 + 441.49 × 30 = 15,544, + 1,554
    "takikawa-ecohot24": (None, 2021, 11778, 17098),
    # 4,950 + 102.56 × 30; 891 + 187.54 × 30
    "suwa-seasonal": ("3", 2021, 8026, 6517),
    # 1,944 + 1,002 + 2,662; 1,337.20 + 185.70 × 30
    "toyooka-summer-aircon": ("3", 2018, 5608, 6908),
    # For 50 m³, since the two agree below 39: 3,322 + 118.61 × 50; 1,374.48 + 169.85 × 50
    "ota-cogeneration": (None, 2021, 9252, 9866),
}
HEATING, TAKIKAWA, SUWA, TOYOOKA, OTA = PLANS


def summer(plan, *facts, accepted=("05-15",), cancelled=None, catalog=None):
    """The periods that end in June to September: O if billed by the plan, g if by the general."""
    kind, year, own, general = PLANS[plan]
    inputs = [contract(f"{year}-{each}", plan, kind) for each in accepted]
    inputs += [fact(name, value, *(f"{year}-{d}" for d in days)) for name, value, *days in facts]
    inputs += [fact("aircon_kw", "14", "2018-01-01")]
    inputs += [cancellation(f"{year}-{cancelled}")] if cancelled else []
    readings = monthly(f"{year}-05", 4, 50 if plan == OTA else 30)
    rated = rate(readings, *inputs, catalog=catalog)
    return "".join({own: "O", general: "g"}[total] for total in totals(rated))


@pytest.mark.parametrize("plan", [HEATING, TAKIKAWA, TOYOOKA, OTA])
def test_a_contract_starts_after_the_first_reading_on_or_after_its_acceptance(plan):
    assert summer(plan, accepted=["06-15"]) == "gOOO"
    assert summer(plan, accepted=["06-16"]) == "ggOO"


def test_suwa_starts_with_the_period_that_ends_in_the_month_of_acceptance():
    assert summer(SUWA, accepted=["06-30"]) == "OOOO"
    assert summer(SUWA, accepted=["07-01"]) == summer(SUWA, accepted=["07-31"]) == "gOOO"


def test_the_contract_accepted_last_wins():
    first, second = contract("2021-05-15", SUWA, "3"), contract("2021-07-31", SUWA, "2")
    # 14,300 + 95.78 × 30
    assert totals(rate(monthly("2021-05", 3), first, second)) == [8026, 17173, 17173]


@pytest.mark.parametrize("plan", PLANS)
def test_a_cancellation_takes_effect_at_the_first_reading_on_or_after_it(plan):
    assert summer(plan, cancelled="07-15") == "OOgg"
    assert summer(plan, cancelled="07-16") == "OOOg"
    assert summer(plan, cancelled="05-15") == "OOOO"  # it ends only an earlier contract


@pytest.mark.parametrize(
    ("plan", "name", "holds", "fails"),
    [
        (TAKIKAWA, "condensing_system", "yes", "no"),
        (TAKIKAWA, "dwelling", "mixed", "other"),
        (TAKIKAWA, "meter_capacity", "4", "4.1"),
        (SUWA, "business_use", "yes", "no"),
        (SUWA, "inspection_allowed", "yes", "no"),
        (SUWA, "monthly_average", "400", "399.9"),
        (SUWA, "max_hourly", "6", "5"),
        (SUWA, "meter_sizes", "5", "4"),
        (SUWA, "meter_sizes", "2.5+3", "2.5+2.5"),
        (OTA, "cogeneration_kw", "0.7", "0.69"),
        (OTA, "cogeneration_kw", "4.99", "5"),
        (OTA, "inspection_allowed", "yes", "no"),
        (OTA, "dwelling", "mixed", "other"),
        (TOYOOKA, "dedicated_meter", "yes", "no"),
    ],
)
def test_a_prospective_loss_waits_for_both_the_change_and_the_notice(plan, name, holds, fails):
    assert summer(plan, (name, holds, "05-20")) == "OOOO"
    assert summer(plan, (name, fails, "05-20", "07-15")) == "OOgg"
    assert summer(plan, (name, fails, "05-20", "07-16")) == "OOOg"
    assert summer(plan, (name, fails, "07-16", "05-20")) == "OOOg"


@pytest.mark.parametrize(
    ("plan", "name", "holds", "fails"),
    [
        (HEATING, "hot_water_heating", "yes", "no"),
        (HEATING, "inspection_allowed", "yes", "no"),
        (HEATING, "meter_capacity", "10+6", "10+7"),
        (OTA, "cogeneration_kw", "1", "0"),
    ],
)
def test_a_retroactive_loss_reaches_back_unless_notice_was_prompt(plan, name, holds, fails):
    assert summer(plan, (name, holds, "06-20", "12-01")) == "OOOO"
    assert summer(plan, (name, fails, "06-20", "07-15")) == "OOgg"
    assert summer(plan, (name, fails, "06-20", "07-16")) == "Oggg"
    assert summer(plan, (name, fails, "07-15", "12-01")) == "Oggg"
    assert summer(plan, (name, fails, "07-16", "12-01")) == "OOgg"


def test_a_tariff_can_start_a_late_noticed_loss_with_the_next_period():
    lenient = without_fuel(HEATING, late_notice="next_period")
    catalog = catalog_of(lenient, without_fuel("home-heating-general"))
    assert summer(HEATING, ("hot_water_heating", "no", "06-20", "12-01"), catalog=catalog) == "OOgg"


def test_ota_limits_the_meters_of_a_mixed_dwelling_only():
    large, small = ("meter_capacity", "10+7", "06-15"), ("meter_capacity", "10+6", "06-15")
    assert summer(OTA, large) == summer(OTA, large, ("dwelling", "dedicated", "05-15")) == "OOOO"
    assert summer(OTA, small, ("dwelling", "mixed", "05-15")) == "OOOO"
    assert summer(OTA, large, ("dwelling", "mixed", "07-15")) == "OOgg"


def test_an_agreed_hourly_maximum_overrides_the_meter_sizes():
    assert summer(SUWA, ("max_hourly", "6", "05-01"), ("meter_sizes", "4", "06-01")) == "OOOO"
    assert summer(SUWA, ("meter_sizes", "65", "06-01")) == "OOOO"


def test_takikawa_allows_one_meter():
    rows = (("2021-05-15", 0), ("2021-06-15", 15))
    readings = [read(on, dial, meter=meter) for on, dial in rows for meter in "ab"]
    (rated,) = rate(readings, contract("2021-05-15", TAKIKAWA))
    assert rated.price.tariff == "takikawa-general"


def test_what_is_lost_stays_lost_until_a_new_application():
    lapse = ("condensing_system", "no", "06-01"), ("condensing_system", "yes", "07-01")
    assert summer(TAKIKAWA, *lapse) == "Oggg"
    assert summer(TAKIKAWA, *lapse, accepted=["05-15", "08-01"]) == "OggO"


def test_a_lapse_that_gives_no_period_its_value_loses_nothing():
    lapse = [("hot_water_heating", v, on, "12-01") for v, on in (("no", "06-20"), ("yes", "07-15"))]
    assert summer(HEATING, *lapse) == "OOOO"


def test_a_contract_that_reaches_back_is_not_lost_over_facts_of_its_first_period():
    put_right = ("monthly_average", "300", "01-01"), ("monthly_average", "450", "07-01")
    assert summer(SUWA, *put_right, accepted=["07-10"]) == "gOOO"
    assert summer(SUWA, ("monthly_average", "300", "07-01"), accepted=["07-10"]) == "gOgg"


def discounts(*inputs):
    rated = rate(monthly("2018-05", 4), contract("2018-05-15", HEATING), *inputs)
    off = {None: 0, "bath": 89, "eco": 89, "set": 179}  # 2% and 4% of 4,483
    assert totals(rated) == [4483 - off[each.price.discount] for each in rated]
    return " ".join(each.price.discount or "-" for each in rated)


def late(name, value, since):
    return fact(name, value, f"2018-{since}", "2018-12-01")


def test_a_discount_starts_changes_and_ends_at_a_reading():
    assert discounts(discount("2018-06-15", "eco")) == "- eco eco eco"
    assert discounts(discount("2018-06-16", "eco")) == "- - eco eco"
    changes = [("2018-05-15", "eco"), ("2018-06-01", "set"), ("2018-08-15", "none")]
    assert discounts(*(discount(*each) for each in changes)) == "eco set set -"


def test_a_new_contract_starts_with_no_discount():
    renewed = contract("2018-07-01", HEATING)
    assert discounts(discount("2018-05-15", "set"), renewed) == "set set - -"


@pytest.mark.parametrize(
    ("held", "facts", "expected"),
    [
        ("set", [late("bath_dryer", "no", "07-01")], "set eco eco eco"),
        ("set", [late("efficient_heater", "no", "07-01")], "set bath bath bath"),
        ("set", [fact("bath_dryer", "no", "2018-07-01")], "set set eco eco"),
        ("bath", [late("bath_dryer", "no", "07-01")], "bath - - -"),
        ("bath", [late("efficient_heater", "no", "07-01")], "bath bath bath bath"),
        (
            "bath",
            [late("bath_dryer", "no", "07-01"), late("efficient_heater", "yes", "01-01")],
            "bath eco eco eco",
        ),
        (
            "bath",
            [late("bath_dryer", "no", "07-01"), late("efficient_heater", "yes", "08-01")],
            "bath - - -",
        ),
        (
            "set",
            [
                late("bath_dryer", "no", "07-01"),
                late("bath_dryer", "yes", "08-01"),
                late("efficient_heater", "no", "09-01"),
            ],
            "set eco eco -",
        ),
    ],
)
def test_a_lost_discount_falls_to_the_best_that_still_holds(held, facts, expected):
    assert discounts(discount("2018-05-15", held), *facts) == expected


def test_a_lost_discount_returns_with_a_new_application():
    lapse = late("bath_dryer", "no", "06-01"), fact("bath_dryer", "yes", "2018-07-01")
    applied = discount("2018-05-15", "set"), discount("2018-08-01", "set")
    assert discounts(*applied, *lapse) == "eco eco eco set"


def test_a_discount_can_fall_to_a_lower_step_of_the_same_fact():
    steps = [
        {"id": name, "percent": percent, "conditions": [{"fact": "rooms", "at_least": rooms}]}
        for name, percent, rooms in (("large", 10, 3), ("small", 5, 1))
    ]
    catalog = catalog_of(tariff(discount=steps, facts={"rooms": {"type": "number"}}))
    inputs = contract("2018-05-15", "flat"), discount("2018-05-15", "large")
    rooms = fact("rooms", "2", "2018-06-01"), fact("rooms", "0", "2018-07-01")
    assert totals(rate(monthly("2018-05", 3), *inputs, *rooms, catalog=catalog)) == [
        3600,
        3800,
        4000,
    ]


def test_a_change_of_capacity_is_prospective():
    units = (
        fact("aircon_kw", "14", "2018-05-15"),
        fact("aircon_kw", "25", "2018-05-20", "2018-06-16"),
    )
    rated = rate(monthly("2018-05", 3), contract("2018-05-15", TOYOOKA, "3"), *units)
    assert totals(rated) == [5608, 5608, 6610]  # the flow charge goes from 1,002 to 2,004
