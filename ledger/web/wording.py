"""Values as a page shows them, in the language of the request that is being rendered."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime
from decimal import Decimal
from functools import cache

from babel.dates import format_skeleton
from babel.numbers import format_compact_decimal

from domain.dates import JAPAN, Month
from domain.messages import Message, Name, phrase
from ledger.i18n import LANGUAGES, Language
from ledger.web.remedies import for_the_console

_spoken: ContextVar[Language] = ContextVar("spoken")
# A tariff's file names these in Japanese only, so English keeps their ids.
_NAMED_IN_JAPANESE = ("tariff", "discount", "fact")
_OFFER = re.compile(r"(?:^|,)\s*(en|ja)\b[\w-]*\s*(?:;\s*q=([01](?:\.\d+)?))?")


def preferred(accept_language: str) -> Language:
    """The language that a browser's Accept-Language header ranks highest."""
    offers = _OFFER.findall(accept_language.lower()[:500])
    code, _ = max(offers, key=lambda offer: float(offer[1] or 1), default=("en", ""))
    return LANGUAGES[code]


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    """Words everything within the block in this language."""
    before = _spoken.set(language)
    try:
        yield
    finally:
        _spoken.reset(before)


def worded(value: object) -> object:
    """A message, a name, a day or a time as text. Anything else comes back as it is."""
    if isinstance(value, Message):
        return plain(_spoken.get()(for_the_console(value)))
    if isinstance(value, Name):
        language = _spoken.get()
        by_id = value.kind in _NAMED_IN_JAPANESE and not language.japanese
        return plain(value if by_id else language.name(value))
    if isinstance(value, datetime):
        local = value.astimezone(JAPAN)
        return f"{worded(local.date())} {local:%H:%M}"
    if isinstance(value, date):
        return f"{value:%Y/%m/%d}" if _spoken.get().japanese else value.isoformat()
    return "" if value is None else value


def plain(value: object) -> str:
    """A value as a form or a program takes it: an id stays an id, and a day is ISO."""
    return "" if value is None else str(value)


def day(value: date | str | None) -> object:
    """A day that an event's data holds as ISO text."""
    return worded(date.fromisoformat(value) if isinstance(value, str) else value)


def number(value: int | Decimal | str) -> str:
    """A number with its thousands marked, and a true minus."""
    return f"{Decimal(value):,f}".replace("-", "−")


def yen(amount: int | Decimal, signed: bool = False) -> str:
    """An amount of money. If `signed`, a rise has its plus."""
    sign = "−" if amount < 0 else "+" if signed and amount else ""
    size = abs(Decimal(amount))
    if size.as_tuple().exponent == -1:  # sen are written with two digits
        size = size.quantize(Decimal("0.01"))
    figure = phrase("¥{amount}", amount=number(size))
    return f"{sign}{worded(figure)}"


def month(value: Month, year: bool = True) -> str:
    """A month by its name."""
    return _month(value, year, _spoken.get().code)


@cache
def _month(value: Month, year: bool, code: str) -> str:
    first = datetime(int(value[:4]), int(value[5:7]), 1, tzinfo=JAPAN)
    return format_skeleton("yMMM" if year else "MMM", first, locale=code)


def rounded(value: Decimal) -> str:
    """A round figure in few characters, for the axis of a chart."""
    return format_compact_decimal(value, locale=_spoken.get().code, fraction_digits=2)
