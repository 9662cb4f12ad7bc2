"""Amounts worked from the five texts, on both sides of each band, season, class and tier."""

from decimal import Decimal

import pytest

from domain.errors import Held
from domain.rating.quoting import Enquiry, quote_period
from tests.support.rating import SHIPPED, catalog_of

HEATING, TAKIKAWA, SUWA = "home-heating", "takikawa-ecohot24", "suwa-seasonal"
OTA, TOYOOKA = "ota-cogeneration", "toyooka-summer-aircon"
CATALOG = catalog_of(*SHIPPED.values())

# Import prices whose average is the base price, so that unit prices stand as printed.
AT_BASE = {
    HEATING: {"lng": 40000, "lpg": 10000},  # 39,084 + 474 = 39,558
    SUWA: {"lng": 39000, "propane": 17000},  # 38,106.9 + 805.8 = 38,912.7
    OTA: {"lng": 85000, "lpg": 110000, "propane": 91000},  # 65,620 + 3,905 + 773.5 = 70,298.5
    TOYOOKA: {"lng": 68000, "propane": 80000},  # 67,116 + 1,120 = 68,236
    # 49,000 + 18,000 + 15,700 = 82,700
    TAKIKAWA: {"cp": 700, "tts": 100, "mb": 500, "mb_cost": 100, "expenses": 15700},
}


def priced(tariff, month, usage, kind=None, discount=None, facts=None, days=None, **indices):
    values = {name: Decimal(value) for name, value in (AT_BASE[tariff] | indices).items()}
    ask = Enquiry(
        month, Decimal(usage), kind, [discount] if discount else [], facts or {}, values, days
    )
    return quote_period(CATALOG, tariff, ask)


@pytest.mark.parametrize(
    ("months", "usage", "band", "total"),
    [
        ("05 11", 0, "A", 745),
        ("05 11", 25, "A", 3893),  # 745.20 + 125.95 × 25 = 3,893.95
        ("05 11", 26, "B", 4011),  # 945.05 + 117.95 × 26 = 4,011.75
        ("05 11", 76, "B", 9909),  # 945.05 + 117.95 × 76 = 9,909.25
        ("05 11", 77, "C", 10024),  # 1,453.07 + 111.32 × 77 = 10,024.71
        ("05 11", 512, "C", 58448),  # 1,453.07 + 111.32 × 512 = 58,448.91
        ("05 11", 513, "D", 58552),  # 6,954.99 + 100.58 × 513 = 58,552.53
        ("05 11", 4, "A", 1249),  # 745.20 + 125.95 × 4 = 1,249.00
        ("12 04", 4, "A", 1248),  # 745.20 + 125.94 × 4 = 1,248.96
        ("12 04", 25, "A", 3893),  # 745.20 + 125.94 × 25 = 3,893.70
        ("12 04", 26, "B", 4010),  # 970.03 + 116.93 × 26 = 4,010.21
        ("12 04", 76, "B", 9856),  # 970.03 + 116.93 × 76 = 9,856.71
        ("12 04", 77, "C", 9970),  # 2,006.83 + 103.42 × 77 = 9,970.17
        ("12 04", 513, "C", 55061),  # 2,006.83 + 103.42 × 513 = 55,061.29
    ],
)
def test_home_heating_bands_at_both_ends_of_each_season(months, usage, band, total):
    for month in months.split():
        quote = priced(HEATING, f"2018-{month}", usage)
        assert (quote.band, quote.total) == (band, total)


@pytest.mark.parametrize(
    ("discount", "usage", "off", "total", "tax"),
    [
        ("bath", 77, 200, 9824, 727),  # 10,024 × 2% = 200.48; 9,824 × 8 ÷ 108 = 727.7
        ("eco", 77, 200, 9824, 727),
        ("set", 77, 400, 9624, 712),  # 10,024 × 4% = 400.96; 9,624 × 8 ÷ 108 = 712.9
        ("set", 1, 34, 837, 62),  # 871 × 4% = 34.84; 837 × 8 ÷ 108 = 62 exactly
        ("set", 0, 0, 745, 55),
    ],
)
def test_home_heating_discounts(discount, usage, off, total, tax):
    quote = priced(HEATING, "2018-06", usage, discount=discount)
    assert (quote.discount, quote.discount_amount) == (discount, off)
    assert (quote.total, quote.tax) == (total, tax)


@pytest.mark.parametrize(
    ("usage", "band", "total", "tax"),
    [
        ("20", "A", 9155, 832),  # 2,584 + 286.99 × 20 = 8,323.8
        ("20.1", "B", 9181, 834),  # 3,554 + 238.49 × 20.1 = 8,347.649
        ("60", "B", 19649, 1786),  # 3,554 + 238.49 × 60 = 17,863.4
        ("60.1", "C", 19671, 1788),  # 5,624 + 203.99 × 60.1 = 17,883.799
    ],
)
def test_takikawa_adds_tax_to_the_cut_charge(usage, band, total, tax):
    quote = priced(TAKIKAWA, "2021-06", usage)
    assert (quote.band, quote.total, quote.tax) == (band, total, tax)


@pytest.mark.parametrize(
    ("usage", "band", "total"),
    [
        (15, "A", 3922),  # 824.48 + 206.53 × 15 = 3,922.43
        (16, "B", 4092),  # 1,374.48 + 169.85 × 16 = 4,092.08
        (38, "B", 7828),  # 1,374.48 + 169.85 × 38 = 7,828.78
        (39, "C", 7947),  # 3,322 + 118.61 × 39 = 7,947.79
    ],
)
def test_ota_bands(usage, band, total):
    quote = priced(OTA, "2021-06", usage)
    assert (quote.band, quote.total) == (band, total)


@pytest.mark.parametrize(
    ("kind", "summer", "winter"),
    [
        ("1", 29700 + 92570, 29700 + 99530),
        ("2", 14300 + 95780, 14300 + 102750),
        ("3", 4950 + 102560, 4950 + 109520),
    ],
)
def test_suwa_classes_and_seasons(kind, summer, winter):
    found = [priced(SUWA, f"2021-{month:02}", 1000, kind).total for month in (3, 4, 11, 12)]
    assert found == [winter, summer, summer, winter]


def test_the_basic_charge_is_per_meter_except_at_suwa():
    two = {"meters": "2"}
    assert priced(SUWA, "2021-06", 0, "3", facts=two).total == 4950
    assert priced(OTA, "2021-06", 0, facts=two).total == 1648  # 824.48 × 2
    # 1,944 × 2 + 1,002.24 × 1, cut
    assert priced(TOYOOKA, "2018-06", 0, "3", facts=two | {"aircon_kw": "14"}).total == 4890


# 1,250 kW × 3.6 ÷ 45 is a capacity of 100, so each 12.5 kW is 1%.
@pytest.mark.parametrize(
    ("kind", "total", "off"),
    [
        ("1", 30240 + 131868 + 70160, (1470, 2460, 3520)),
        ("2", 7776 + 116100 + 81210, (1810, 3020, 4320)),
        ("3", 1944 + 100224 + 88760, (2040, 3400, 4860)),
    ],
)
def test_toyooka_classes_seasons_and_tiers(kind, total, off):
    def found(month, discount=None, hpe_kw="1"):
        facts = {"aircon_kw": "1250", "hpe_kw": hpe_kw}
        return priced(TOYOOKA, f"2018-{month:02}", 1000, kind, discount, facts).total

    assert found(4) == found(11) == total
    # The example general tariff: 3,757.20 + 173.60 × 1,000, and no discount.
    assert found(3, "hpe") == found(12, "hpe") == 177357
    for hpe_kw, tier in {"12.5": 0, "437.5": 0, "450": 1, "875": 1, "887.5": 2, "1250": 2}.items():
        assert found(7, "hpe", hpe_kw) == total - off[tier], hpe_kw


def test_toyooka_rounds_the_ratio_up():
    # 87.5 kW gives 7 and 162.5 kW gives 13: exactly 35%. 6 in 17 is 35.3%, which counts as 36%.
    for units, hpe, unit_price in (("87.5+162.5", "87.5", "86.72"), ("75+137.5", "75", "85.36")):
        quote = priced(TOYOOKA, "2018-07", 1, "3", "hpe", {"aircon_kw": units, "hpe_kw": hpe})
        assert quote.unit_price == Decimal(unit_price)  # 88.76 − 2.04, and 88.76 − 3.40


@pytest.mark.parametrize(
    ("units", "total"),
    [
        ("10", 1944 + 1002 + 88),  # 0.8 counts as 1
        ("24.9", 1944 + 1002 + 88),
        ("25", 1944 + 2004 + 88),
        ("56+71", 1944 + 9020 + 88),  # 4.48 and 5.68 give 9, though 127 kW would give 10
        ("50", 1944 + 4008 + 88),  # 4,008.96 and 88.76 are cut apart; together they give 4,097
    ],
)
def test_toyooka_cuts_each_unit_and_each_charge(units, total):
    assert priced(TOYOOKA, "2018-07", 1, "3", facts={"aircon_kw": units}).total == total


def test_toyooka_prorates_the_fixed_and_the_flow_charge():
    # (1,944 + 4,008) × 17 ÷ 30 = 3,372.80; 88.76 is cut to 88 before it is added
    assert priced(TOYOOKA, "2018-07", 1, "3", facts={"aircon_kw": "50"}, days=17).total == 3460


@pytest.mark.parametrize(("facts", "missing"), [({}, "aircon_kw"), ({"aircon_kw": "56"}, "hpe_kw")])
def test_toyooka_is_held_without_a_list_that_it_needs(facts, missing):
    with pytest.raises(Held, match=missing):
        priced(TOYOOKA, "2018-07", 1, "3", "hpe", facts)


@pytest.mark.parametrize(
    ("tariff", "month", "kind", "indices", "average", "change", "unit_price"),
    [
        # 34,198.5 + 2,133 = 36,331.5; 125.95 − 0.071 × 32 × 1.08 = 123.49624
        (HEATING, "2018-06", None, {"lng": 35000, "lpg": 45000}, 36330, -3200, "123.49"),
        # Each series is rounded first: 40,094 to 40,090, and 40,095 to 40,100.
        (HEATING, "2018-06", None, {"lng": 40094}, 39650, 0, "125.95"),
        (HEATING, "2018-06", None, {"lng": 40095}, 39660, 100, "126.02"),  # + 0.07668
        (HEATING, "2018-06", None, {"lng": 39910}, 39470, 0, "125.95"),
        (HEATING, "2018-06", None, {"lng": 39900}, 39460, -100, "125.87"),  # − 0.07668
        # 58,626 + 3,318 = 61,944; 102.56 + 0.077 × 230 × 1.1 = 122.041
        (SUWA, "2021-06", "3", {"lng": 60000, "propane": 70000}, 61940, 23000, "122.04"),
        # 46,320 + 3,905 + 773.5 = 50,998.5; 206.53 − 0.080 × 193 × 1.1 = 189.546
        (OTA, "2021-06", None, {"lng": 60000}, 51000, -19300, "189.54"),
        # 53,900 + 19,800 + 15,700; 286.99 + 0.220 × 67, with no tax
        (TAKIKAWA, "2021-06", None, {"tts": 110}, 89400, 6700, "301.73"),
        (TAKIKAWA, "2021-06", None, {"expenses": 15794}, 82790, 0, "286.99"),
        (TAKIKAWA, "2021-06", None, {"expenses": 15795}, 82800, 100, "287.21"),
    ],
)
def test_fuel_adjustment(tariff, month, kind, indices, average, change, unit_price):
    quote = priced(tariff, month, 1, kind, **indices)
    assert (quote.fuel.average_price, quote.fuel.price_change) == (average, change)
    assert quote.unit_price == Decimal(unit_price)


def test_toyooka_takes_its_fuel_terms_from_the_general_tariff():
    # 49,350 + 1,120 = 50,470; (88.76 − 4.86) − 0.081 × 177 × 1.08 = 68.41604
    facts = {"aircon_kw": "56", "hpe_kw": "56"}
    quote = priced(TOYOOKA, "2018-07", 1, "3", "hpe", facts, lng=50000)
    assert (quote.unit_price, quote.fuel.adjustment) == (Decimal("68.41"), Decimal("-15.49"))


def test_the_subsidy_comes_off_the_cut_price_and_loses_its_tax_first():
    assert priced(OTA, "2023-06", 1, lng=60000, subsidy="7.5").unit_price == Decimal("182.04")
    # 30 ÷ 1.1 = 27.2727, rounded up
    assert priced(TAKIKAWA, "2023-06", 1, subsidy=30).unit_price == Decimal("259.71")
