"""Reading months, and the bank calendar that deadlines follow."""

import calendar
from datetime import date, timedelta, timezone
from functools import cache, lru_cache

JAPAN = timezone(timedelta(hours=9), "JST")
DAY = timedelta(days=1)

# "YYYY-MM", which sorts as it reads.
Month = str


@cache
def iso(day: date) -> str:
    """The day as YYYY-MM-DD."""
    return day.isoformat()


@cache
def month_of(day: date) -> Month:
    """The month that holds the day."""
    return day.isoformat()[:7]


def add_months(month: Month, count: int) -> Month:
    """The month that many later, or earlier if negative."""
    year, index = divmod(int(month[:4]) * 12 + int(month[5:]) - 1 + count, 12)
    return f"{year:04}-{index + 1:02}"


def months_between(first: Month, last: Month) -> int:
    """How many months `last` is after `first`."""
    return (int(last[:4]) - int(first[:4])) * 12 + int(last[5:]) - int(first[5:])


def first_day(month: Month) -> date:
    """The month's first day."""
    return date(int(month[:4]), int(month[5:]), 1)


def last_day(month: Month) -> date:
    """The month's last day."""
    year, number = int(month[:4]), int(month[5:])
    return date(year, number, calendar.monthrange(year, number)[1])


def months_later(day: date, count: int) -> date:
    """The same day of another month, or that month's last if it is shorter."""
    end = last_day(add_months(month_of(day), count))
    return end.replace(day=min(day.day, end.day))


@lru_cache(maxsize=4096)
def add_years(day: date, count: int) -> date:
    """The same day of another year."""
    return months_later(day, 12 * count)


@cache
def _holidays(year: int) -> frozenset[date]:
    import holidays  # slow to import, and many commands never need it

    return frozenset(holidays.country_holidays("JP", years=year, categories=("public", "bank")))


@cache
def next_bank_day(day: date) -> date:
    """That day itself, unless it is a weekend, a national holiday or 31 December to 3 January."""
    while day.weekday() >= 5 or day in _holidays(day.year):
        day += DAY
    return day
