"""Dates and months as Japanese offices write them. The year always comes first or in full."""

import re
from datetime import date, timedelta
from functools import lru_cache

from domain.messages import Message
from ledger.files import limits
from ledger.files.text import fold

_SHOWA = (date(1926, 12, 25), date(1989, 1, 7))
_HEISEI = (date(1989, 1, 8), date(2019, 4, 30))
_REIWA = (date(2019, 5, 1), date.max)
_ERAS = {
    **dict.fromkeys(("昭和", "昭", "s"), _SHOWA),
    **dict.fromkeys(("平成", "平", "h"), _HEISEI),
    **dict.fromkeys(("令和", "令", "r"), _REIWA),
}
_ENGLISH = "january february march april may june july august september october november december"
_MONTH_NAMES = {
    name[:length]: number for number, name in enumerate(_ENGLISH.split(), 1) for length in (3, 4, 9)
}

_ERA = rf"(?P<era>{'|'.join(_ERAS)})[ .]?"
_YEAR = rf"(?:{_ERA}(?P<era_year>元|\d\d?)|(?P<year>\d{{4}}))"
_YEAR_MONTH = rf"{_YEAR} ?[-/.年] ?(?P<month>\d\d?)"
_NAMED = rf"(?P<month>{'|'.join(_MONTH_NAMES)})\.?"


def _forms(*patterns: str) -> list[re.Pattern[str]]:
    return [re.compile(pattern, re.ASCII) for pattern in patterns]


_DATE_FORMS = _forms(
    rf"{_YEAR_MONTH} ?[-/.月] ?(?P<day>\d\d?) ?日?",
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
    rf"{_ERA}(?P<era_year>\d\d)(?P<month>\d\d)(?P<day>\d\d)",
    rf"(?P<day>\d\d?)[- ]{_NAMED}[- ](?P<year>\d{{4}})",
    rf"{_NAMED} (?P<day>\d\d?),? (?P<year>\d{{4}})",
)
_MONTH_FORMS = _forms(
    rf"{_YEAR_MONTH} ?(?:月分?)?",
    r"(?P<year>\d{4})(?P<month>\d\d)",
    rf"{_NAMED}[- ](?P<year>\d{{4}})",
    # Japanese Excel saves a typed 2024-01 as Jan-24.
    rf"{_NAMED}-(?P<short_year>\d\d)",
)
_WEEKDAY = re.compile(r" ?(\([月火水木金土日](曜日?)?\)|[月火水木金土日]曜日?)")
_TIME = re.compile(
    r"(?:[ t_]|(?<=日)) ?(?P<half>午前|午後)? ?(?P<hour>[01]?\d|2[0-3])"
    r"(?::(?P<minute>[0-5]\d)(?::[0-5]\d(?:\.\d+)?)?|時(?:[0-5]?\d分(?:[0-5]?\d秒)?)?)"
    r" ?(?P<english_half>[ap]m)? ?(?:jst|(?P<zone>z|utc|[-+][01]\d(?::?[0-5]\d)?))?$",
    re.ASCII,
)
_COMPACT_TIME = re.compile(r"(\d{8})[ t_]?(?:[01]\d|2[0-3])(?:[0-5]\d){1,2}", re.ASCII)
_JAPAN_OFFSET_MINUTES = 9 * 60
_ANY_ORDER = re.compile(r"\d\d?[-/.年]\d\d?[-/.月](\d\d?|\d{4})日?|\d{6}")
_EXCEL_EPOCH = date(1899, 12, 30)


@lru_cache(maxsize=16384)
def parse_date(text: str) -> date:
    """A day. A time of day is dropped, once one in another zone is moved to Japan's."""
    text, days_on = _split_time(text)
    if found := _match(_DATE_FORMS, text):
        return _build(found) + timedelta(days_on)
    if _ANY_ORDER.fullmatch(text):
        raise ValueError(
            Message(
                "ambiguous_date",
                "This date is ambiguous: its year, month and day can be read in more than one "
                "way. Write the year first and in full, as in 2024-01-05 or R6.1.5.",
            )
        )
    if re.fullmatch(r"[2-6]\d{4}", text):
        raise ValueError(
            Message(
                "excel_day_number",
                "This looks like Excel's day number for {day}. Format the column as a date and "
                "save again.",
                day=_EXCEL_EPOCH + timedelta(int(text)),
            )
        )
    if ":" in text:
        raise ValueError(
            Message(
                "bad_time_of_day",
                "This has a time of day that cannot be read. Write the date alone, as in "
                "2024-01-05.",
            )
        )
    raise ValueError(
        Message(
            "not_a_date", "This is not a date. Write it as 2024-01-05, 2024/1/5 or 令和6年1月5日."
        )
    )


@lru_cache(maxsize=4096)
def parse_month(text: str) -> str:
    """A month as "YYYY-MM". Its first or last day stands for it, as Excel has no month cells."""
    text, _ = _split_time(text)
    if re.fullmatch(r"\d{4}\.1", text):
        raise ValueError(
            Message(
                "ambiguous_month",
                "This is ambiguous: January, or October without its zero. Write it as 2024-01.",
            )
        )
    if found := _match(_MONTH_FORMS, text):
        return f"{_build(found):%Y-%m}"
    if found := _match(_DATE_FORMS, text):
        day = _build(found)
        if 1 in (day.day, (day + timedelta(1)).day):
            return f"{day:%Y-%m}"
        raise ValueError(
            Message(
                "day_for_month",
                "This is a day within a month. Write the month alone: {month}.",
                month=day.isoformat()[:7],
            )
        )
    raise ValueError(
        Message("not_a_month", "This is not a month. Write it as 2024-01, 2024/1 or 令和6年1月.")
    )


def _split_time(text: str) -> tuple[str, int]:
    """The text without its weekday and time, and how many days later it then is in Japan."""
    text = _WEEKDAY.sub("", fold(text).lower())
    if found := _COMPACT_TIME.fullmatch(text):
        return found[1], 0
    if not (found := _TIME.search(text)):
        return text.strip(), 0
    days_on = 0
    if zone := found["zone"]:
        hour, half = int(found["hour"]), found["half"] or found["english_half"]
        if half:
            hour = hour % 12 + 12 * (half in ("午後", "pm"))
        digits = re.sub(r"\D", "", zone).ljust(4, "0")
        offset = (int(digits[:2]) * 60 + int(digits[2:])) * (-1 if zone[0] == "-" else 1)
        minutes = hour * 60 + int(found["minute"] or 0) - offset + _JAPAN_OFFSET_MINUTES
        days_on = minutes // (24 * 60)
    return text[: found.start()].strip(), days_on


def _match(forms: list[re.Pattern[str]], text: str) -> dict[str, str] | None:
    return next((found.groupdict() for form in forms if (found := form.fullmatch(text))), None)


def _build(parts: dict[str, str]) -> date:
    first, last = _ERAS.get(parts.get("era", ""), (date.min, date.max))
    if parts.get("era"):
        year = first.year - 1 + int(parts["era_year"].replace("元", "1"))
    elif "short_year" in parts:
        year = limits.FIRST_YEAR + (int(parts["short_year"]) - limits.FIRST_YEAR) % 100
    else:
        year = int(parts["year"])
    if not limits.FIRST_YEAR <= year <= limits.LAST_YEAR:
        raise ValueError(
            Message(
                "year_not_plausible",
                "The year {year} is outside {first} to {last}. Check it.",
                year=year,
                first=limits.FIRST_YEAR,
                last=limits.LAST_YEAR,
            )
        )
    month = _MONTH_NAMES.get(parts["month"]) or int(parts["month"])
    try:
        day = date(year, month, int(parts.get("day", 1)))
    except ValueError:
        raise ValueError(
            Message("no_such_date", "The calendar has no such date. Check the month and the day.")
        ) from None
    if not (first if "day" in parts else first.replace(day=1)) <= day <= last:
        raise ValueError(
            Message(
                "date_outside_era",
                "That era does not include {day}. Check the era and its year.",
                day=day,
            )
        )
    return day
