"""From readings to periods and usage. The tariff is 1,000 yen + 100 yen a m³."""

from datetime import timedelta
from decimal import Decimal

import pytest

from domain.metering.periods import Metering
from domain.metering.plausibility import doubt
from tests.support.rating import day, rate_flat, read, tariff, totals

JAN, FEB, MAR, APR, MAY = (f"2024-{month:02}-15" for month in range(1, 6))


def usages(*readings, step=1):
    return [each.usage for each in rate_flat(readings, tariff(usage_step=step))]


@pytest.mark.parametrize(
    ("first", "last", "days", "basic"),
    [
        ("regular", "regular", 24, 800),
        ("regular", "regular", 25, 1000),
        ("regular", "regular", 35, 1000),
        ("regular", "regular", 36, 1200),
        *(
            (*kinds, days, basic)
            for kinds in (("opening", "regular"), ("regular", "closing"), ("opening", "closing"))
            for days, basic in ((1, 33), (29, 966), (30, 1000), (35, 1000), (36, 1200))
        ),
    ],
)
def test_short_and_long_periods_pay_the_basic_charge_by_the_day(first, last, days, basic):
    end = day(JAN) + timedelta(days - (first == "opening"))
    (rated,) = rate_flat([read(JAN, 0, first), read(end, 5, last)])
    assert (rated.period.days, rated.price.total) == (days, basic + 500)


@pytest.mark.parametrize(
    ("usage", "days", "band", "total"),
    [
        (14, 21, "A", 2100),  # 14 × 30 ÷ 21 = 20: 700 + 1,400
        (15, 22, "B", 2216),  # 20.45 is not rounded to 20: 1,466.66 + 750
        (24, 36, "A", 3600),  # 20: 1,200 + 2,400
        (25, 36, "B", 3650),  # 20.8: 2,400 + 1,250
    ],
)
def test_a_prorated_period_takes_the_band_of_its_pace(usage, days, band, total):
    bands = [
        {"name": "A", "up_to": 20, "basic": 1000, "unit": 100},
        {"name": "B", "basic": 2000, "unit": 50},
    ]
    readings = [read(JAN, 0), read(day(JAN) + timedelta(days), usage)]
    (rated,) = rate_flat(readings, tariff(table=[{"bands": bands}]))
    assert (rated.price.band, rated.price.total) == (band, total)


def test_a_tariff_can_set_its_own_limits():
    own = tariff(proration={"short": 26, "short_at_start_or_end": 26, "month_days": 31})
    assert totals(rate_flat([read(JAN, 0), read("2024-02-10", 0)], own)) == [838]  # × 26 ÷ 31


def test_each_reading_is_cut_before_they_are_subtracted():
    readings = read(JAN, "10.99"), read(FEB, "20.01")
    assert usages(*readings) == [10]
    assert usages(*readings, step="0.1") == [Decimal("9.1")]


def test_an_exchange_adds_both_meters_and_ends_no_period():
    exchange = read("2024-02-01", 112, "removed"), read("2024-02-01", 3, "installed")
    assert totals(rate_flat([read(JAN, 100), *exchange, read(FEB, 11)])) == [3000]  # 12 + 8


@pytest.mark.parametrize("shown", [120, 3], ids=["old meter", "new meter"])
def test_an_exchange_on_the_reading_day(shown):
    same_day = [read(FEB, shown), read(FEB, 3, "installed"), read(FEB, 120, "removed")]
    for rows in (same_day, same_day[::-1]):
        assert usages(read(JAN, 100), *rows, read(MAR, 33)) == [20, 30]


def test_a_dial_rolls_over_only_if_the_row_gives_its_digits():
    assert usages(read(JAN, 9990), read(FEB, 15, digits=4), read(MAR, 20, digits=4)) == [25, 5]
    (fault,) = Metering([read(JAN, 9990), read(FEB, 15)]).faults
    assert "is below 9,990" in fault.message
    (fault,) = Metering([read(JAN, 9990), read(FEB, 15, digits=3)]).faults
    assert "3 digits cannot show 9,990" in fault.message


@pytest.mark.parametrize(
    ("dial", "step", "expected"),
    [
        (80, 1, "30 30 20"),
        (60, 1, "30 30 0"),
        (59, 1, "30 14 15"),  # 29 is left for two periods, and the later half is rounded up
        (59, "0.1", "30 14.5 14.5"),
        ("30.1", "0.1", "30 0 0.1"),
    ],
)
def test_an_estimate_repeats_the_last_usage_and_is_trued_up(dial, step, expected):
    readings = read(JAN, 0), read(FEB, 30), read(MAR, kind="estimated"), read(APR, dial)
    assert usages(*readings[:3], step=step) == [30, 30]
    assert usages(*readings, step=step) == [*map(Decimal, expected.split())]


def test_a_real_reading_replaces_an_estimate_of_its_day():
    assert usages(read(JAN, 0), read(FEB, kind="estimated"), read(FEB, 12)) == [12]


def test_an_estimate_with_no_period_before_it_is_nothing():
    assert usages(read(JAN, 0), read(FEB, kind="estimated"), read(MAR, 50)) == [0, 50]


@pytest.mark.parametrize(
    ("dial", "expected"), [(100, [30, 30, 10]), (71, [30, 5, 6]), (50, [6, 7, 7])]
)
def test_a_run_of_estimates_gives_way_from_the_latest(dial, expected):
    unread = read(MAR, kind="estimated"), read(APR, kind="estimated")
    assert usages(read(JAN, 0), read(FEB, 30), *unread, read(MAY, dial)) == [30, *expected]


def test_an_exchange_within_an_estimated_period_is_counted_once():
    exchange = read("2024-03-01", 45, "removed"), read("2024-03-01", 0, "installed")
    readings = read(JAN, 0), read(FEB, 30), *exchange, read(MAR, kind="estimated"), read(APR, 40)
    assert usages(*readings) == [30, 30, 25]


def test_several_meters_are_summed_and_all_must_be_read():
    rows = [(JAN, 0, "a"), (JAN, 50, "b"), (FEB, 10, "a"), (FEB, 55, "b"), (MAR, 20, "a")]
    whole, half = rate_flat([read(on, dial, meter=meter) for on, dial, meter in rows])
    assert whole.price.total == 2 * 1000 + 15 * 100
    assert half.price is None
    assert "meter b for 2024-03-15" in half.needs[0]


def test_nothing_is_billed_between_a_closing_and_the_next_opening():
    closed = [read(JAN, 0), read("2024-01-30", 10, "closing")]
    rated = rate_flat([*closed, read("2024-03-10", 12, "opening"), read(MAR, kind="estimated")])
    assert [str(each.period.start) for each in rated] == ["2024-01-16", "2024-03-10"]
    assert totals(rated) == [500 + 1000, 200]  # 15 days, and 6 days with nothing to repeat
    (fault,) = Metering([*closed, read(FEB, 12)]).faults
    assert "Supply ended on 2024-01-30" in fault.message


def test_supply_can_close_and_reopen_on_one_day():
    turn = read(FEB, 30, "opening"), read(FEB, 30, "closing")
    assert usages(read(JAN, 0), *turn, read(MAR, 35)) == [30, 5]


@pytest.mark.parametrize(
    ("start", "end", "digits", "recent", "doubted"),
    [
        (0, 90, None, [20, 30], False),
        (0, 91, None, [20, 30], True),
        (0, 32, None, [2], False),
        (0, 33, None, [2], True),
        (0, 0, None, [11, 20, 30], True),
        (0, 0, None, [10, 20, 30], False),
        (0, 5000, None, [], False),
        (9990, 20, 4, [20, 30], False),
        (1006, 1000, 4, [], True),
        # A reading was keyed 4,000 too high and billed, and the next is taken for a rollover.
        (5030, 1060, 4, [30, 4030], True),
        (7000, 3000, 4, [5500, 6500], False),
    ],
)
def test_usage_is_judged_against_the_accounts_own_months(start, end, digits, recent, doubted):
    (rated,) = rate_flat([read(APR, start), read(MAY, end, digits=digits)])
    assert bool(doubt(rated.period, rated.usage, recent)) == doubted
