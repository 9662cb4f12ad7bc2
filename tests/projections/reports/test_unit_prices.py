from datetime import date
from decimal import Decimal
from operator import itemgetter

from tests.support.households import FLAT, household, publish
from tests.support.tariff_files import shipped_text

# Toho Gas's published figures for October 2016, band B.
PUBLISHED = FLAT.replace("unit = 100", "unit = 165.96") + (
    "[fuel]\nweights = { lng = 0.9576, lpg = 0.0466 }\nbase_price = 83350\ncoefficient = 0.081\n"
)


def prices(ledger, month, columns, **filters):
    rows = ledger.report("unit-prices", month_from=month, month_to=month, **filters)
    return list(map(itemgetter(*columns.split()), rows))


def index(ledger, series, first, last, value):
    ledger.record("indices", [{"series": series, "from": first, "to": last, "value": value}])


def test_a_published_adjustment_and_what_is_missing_before_it(ledger):
    publish(ledger, PUBLISHED)
    index(ledger, "lng", "2016-05", "2016-07", 33420)
    assert prices(ledger, "2016-10", "unit_price missing") == [
        (None, "Import the index lpg from 2016-05 to 2016-07.")
    ]
    index(ledger, "lpg", "2016-05", "2016-07", 39230)
    assert prices(ledger, "2016-10", "average_price price_change adjustment unit_price") == [
        (33830, -49500, Decimal("-43.31"), Decimal("122.65"))
    ]
    [working] = prices(ledger, "2016-10", "working")
    assert "33,420 × 0.9576 + 39,230 × 0.0466" in working
    assert "0.081 × -49,500 ÷ 100 × 1.08 = -43.3026" in working


def test_prices_without_tax_lose_the_subsidy_without_tax(ledger):
    publish(ledger, FLAT.replace("included = true", "included = false"))
    index(ledger, "subsidy", "2023-02", "2023-09", 30)
    # 30 ÷ 1.1, rounded up.
    assert prices(ledger, "2023-02", "subsidy unit_price") == [(Decimal("27.28"), Decimal("72.72"))]


def test_each_class_has_the_table_of_its_season(ledger):
    household(ledger, "001", [], "suwa-seasonal", **{"class": "1"})
    # 39,820 × 0.9771 = 38,908.12 and 100 × 0.0474 round to the base price of 38,910.
    index(ledger, "lng", "2023-08", "2023-10", 39820)
    index(ledger, "propane", "2023-08", "2023-10", 100)
    assert prices(ledger, "2024-01", "class basic unit_price") == [
        ("1", 29700, Decimal("99.53")),
        ("2", 14300, Decimal("102.75")),
        ("3", 4950, Decimal("109.52")),
    ]


def test_a_month_with_a_new_version_or_a_change_of_tax_has_two_tables(ledger):
    publish(ledger)
    publish(ledger, FLAT.replace("2010-01-01", "2024-03-10").replace("unit = 100", "unit = 110"))
    assert prices(ledger, "2024-03", "version unit_price") == [
        (date(2010, 1, 1), 100),
        (date(2024, 3, 10), 110),
    ]
    assert prices(ledger, "2024-04", "unit_price") == [110]
    assert prices(ledger, "2019-10", "tax_rate") == [Decimal("0.08"), Decimal("0.1")]


def test_a_tariff_not_yet_in_force_is_left_out_unless_it_is_asked_for(ledger):
    publish(ledger)
    assert prices(ledger, "2009-12", "tariff") == []
    assert "in force before 2010-01-01" in prices(ledger, "2009-12", "missing", tariff="flat")[0]


def test_a_month_that_belongs_to_an_unpublished_general_tariff_names_it(ledger):
    household(ledger, "001", [], "toyooka-summer-aircon", "2018-01", **{"class": "1"})
    assert "Publish the tariff toyooka-general" in prices(ledger, "2018-01", "missing")[0]


def test_the_months_run_to_that_of_the_day(ledger):
    publish(ledger)
    on = date(2024, 3, 5)
    assert [row["month"] for row in ledger.report("unit-prices", on=on)] == ["2024-03"]
    rows = ledger.report("unit-prices", month_from="2024-02", on=on)
    assert [row["month"] for row in rows] == ["2024-02", "2024-03"]


def test_blocks_with_an_announced_adjustment_and_no_subsidy(ledger):
    publish(ledger, shipped_text("example-lp-gas").replace("# [fuel]\n# ", "[fuel]\n"))
    index(ledger, "lp_adjustment", "2024-03", "2024-04", "-12.5")
    index(ledger, "subsidy", "2024-03", "2024-04", 15)
    assert prices(ledger, "2024-04", "block_above up_to basic unit_price subsidy") == [
        (0, 5, 1800, Decimal("607.5"), None),
        (5, 20, 1800, Decimal("547.5"), None),
        (20, None, 1800, Decimal("487.5"), None),
    ]


def test_the_table_of_amounts_by_usage(ledger):
    publish(ledger, shipped_text("example-lp-gas"))
    amounts = dict(prices(ledger, "2024-04", "usage total", by="usage"))
    # (1,800 + 620 × 5 + 560 × 0.1) × 1.1, and (1,800 + 3,100 + 8,400 + 500 × 280) × 1.1
    assert [amounts[Decimal(m3)] for m3 in ("0", "5.1", "300")] == [1980, 5451, 168_630]
    assert len(amounts) == 300 + 70 + 21


def test_contracted_quantities_have_their_prices_and_no_table_by_usage(ledger):
    publish(ledger, shipped_text("example-commercial"))
    for series in ("lng", "lpg"):
        index(ledger, series, "2023-11", "2024-01", 85000)
    assert prices(ledger, "2024-04", "quantities") == ["1,045.50 × max_hourly + 2.75 × peak_volume"]
    assert "depends on each contract" in prices(ledger, "2024-04", "missing", by="usage")[0]
