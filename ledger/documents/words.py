"""A document's words and figures. The words come from the catalogue, always in Japanese."""

from datetime import date
from decimal import Decimal
from functools import lru_cache

from domain.amounts import figure, plain
from domain.events.names import VALUE_NAMES
from domain.messages import phrase
from domain.tax import TaxClass
from ledger.documents.marks import KEPT
from ledger.i18n import JAPANESE


@lru_cache(KEPT, typed=True)
def _(template: str, /, **values: str | int | date) -> str:
    """The Japanese for an English template, under gettext's usual name."""
    return JAPANESE(phrase(template, **values))


@lru_cache(KEPT)
def yen(amount: int, signed: bool = False) -> str:
    """Whole yen."""
    return _money(f"{amount:{'+' if signed and amount else ''},}")


@lru_cache(KEPT)
def sen(amount: Decimal, signed: bool = False) -> str:
    """Yen with at least two places, and never rounded."""
    places = max(2, len(f"{plain(amount):f}".partition(".")[2]))
    return _money(f"{amount:{'+' if signed and amount else ''},.{places}f}")


def _money(number: str) -> str:
    return _("{amount} yen", amount=number.replace("-", "−"))


@lru_cache(KEPT)
def volume(usage: Decimal) -> str:
    """Cubic metres."""
    return f"{figure(usage)}m³".replace("-", "−")


def per_cent(rate: Decimal) -> str:
    """A rate such as 0.1 as 10%."""
    return f"{figure(rate * 100)}%"


def tax_class(of: TaxClass) -> str:
    """A rate, or why there is none."""
    return per_cent(of) if isinstance(of, Decimal) else JAPANESE(VALUE_NAMES[of])


def subject_to(of: TaxClass) -> str:
    """What heads the sum of a tax class."""
    rate = tax_class(of)
    return _("Taxed at {rate}", rate=rate) if isinstance(of, Decimal) else rate


def day(when: date) -> str:
    """A date."""
    return JAPANESE.day(when)


@lru_cache(KEPT)
def deadline(when: date) -> str:
    """A date with its day of the week."""
    from babel.dates import format_date

    weekday = format_date(when, "E", locale=JAPANESE.code)
    return _("{weekday}, {day}", day=when, weekday=weekday)


def month(when: date) -> str:
    """The reading month that holds a day."""
    return _("Month {month} of {year}", year=when.year, month=when.month)
