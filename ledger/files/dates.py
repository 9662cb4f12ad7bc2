"""Dates and months as Japanese offices write them. The year always comes first or in full."""

import re
from datetime import date, timedelta
from functools import lru_cache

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
_MIDNIGHT = re.compile(
    r"[ t](00?:00(:00(\.0+)?)?|12:00(:00)? ?am|00?時00?分(00?秒)?) ?(z|\+09(:?00)?|\+00:00)?$"
)
_ANY_ORDER = re.compile(r"\d\d?[-/.年]\d\d?[-/.月](\d\d?|\d{4})日?|\d{6}")
_EXCEL_EPOCH = date(1899, 12, 30)


@lru_cache(maxsize=16384)
def parse_date(text: str) -> date:
    text = _without_time(text)
    if found := _match(_DATE_FORMS, text):
        return _build(found)
    if _ANY_ORDER.fullmatch(text):
        raise ValueError(
            "This date is ambiguous: its year, month and day can be read in more than one way. "
            "Write the year first and in full, as in 2024-01-05 or R6.1.5."
        )
    if re.fullmatch(r"[2-6]\d{4}", text):
        raise ValueError(
            f"This looks like Excel's day number for {_EXCEL_EPOCH + timedelta(int(text))}. "
            "Format the column as a date and save again."
        )
    if ":" in text:
        raise ValueError("This has a time of day. Write the date alone, as in 2024-01-05.")
    raise ValueError("This is not a date. Write it as 2024-01-05, 2024/1/5 or 令和6年1月5日.")


@lru_cache(maxsize=4096)
def parse_month(text: str) -> str:
    """A month as "YYYY-MM". Its first or last day stands for it, as Excel has no month cells."""
    text = _without_time(text)
    if re.fullmatch(r"\d{4}\.1", text):
        raise ValueError(
            "This is ambiguous: January, or October without its zero. Write it as 2024-01."
        )
    if found := _match(_MONTH_FORMS, text):
        return f"{_build(found):%Y-%m}"
    if found := _match(_DATE_FORMS, text):
        day = _build(found)
        if 1 in (day.day, (day + timedelta(1)).day):
            return f"{day:%Y-%m}"
        raise ValueError(f"This is a day within a month. Write the month alone: {day:%Y-%m}.")
    raise ValueError("This is not a month. Write it as 2024-01, 2024/1 or 令和6年1月.")


def _without_time(text: str) -> str:
    return _MIDNIGHT.sub("", _WEEKDAY.sub("", fold(text).lower())).strip()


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
            f"The year {year} is outside {limits.FIRST_YEAR} to {limits.LAST_YEAR}. Check it."
        )
    month = _MONTH_NAMES.get(parts["month"]) or int(parts["month"])
    try:
        day = date(year, month, int(parts.get("day", 1)))
    except ValueError:
        raise ValueError("The calendar has no such date. Check the month and the day.") from None
    if not (first if "day" in parts else first.replace(day=1)) <= day <= last:
        raise ValueError(f"That era does not include {day}. Check the era and its year.")
    return day
