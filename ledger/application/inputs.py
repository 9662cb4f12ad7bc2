"""The kinds of input, and reading what people type into an option or a form."""

import re
from datetime import datetime, time
from pathlib import Path
from unicodedata import normalize

from ledger.files import (
    KINDS,
    UNKNOWN_HEADER_CODES,
    Kind,
    faulty_lines,
    parse_account,
    parse_date,
    parse_decimal,
    parse_month,
    template,
)
from ledger.files.limits import MEGABYTE
from ledger.files.words import METHODS
from ledger.importing.intake import checked_reason

__all__ = [
    "KINDS",
    "MEGABYTE",
    "METHODS",
    "SUBSIDY_FILE",
    "UNKNOWN_HEADER_CODES",
    "Kind",
    "checked_reason",
    "faulty_lines",
    "iso_moment",
    "parse_account",
    "parse_date",
    "parse_decimal",
    "parse_month",
    "template",
]

SUBSIDY_FILE = Path(__file__).parents[1] / "data" / "subsidy.csv"

_POSITION = re.compile(r"#?(\d+|\d{1,3}(,\d{3})+)", re.ASCII)
_DAY_AND_TIME = re.compile(r"(.+[ T日)])(\d\d?)[:時](?:(\d\d?)[:分]?(?:(\d\d?)秒?)?)?", re.ASCII)
_LONGEST_MOMENT = 60


def iso_moment(text: str) -> str:
    """A position, day or time as an office writes it, in the form that `as_known_at` takes.

    Digits alone are a position. Text that is none of these comes back as it is, for the ledger to
    read or refuse.
    """
    if len(text) > _LONGEST_MOMENT:
        return text
    plain = normalize("NFKC", text).strip()
    if position := _POSITION.fullmatch(plain):
        return position[1].replace(",", "")
    try:
        if found := _DAY_AND_TIME.fullmatch(plain):
            hour, minute, second = (int(part or 0) for part in found.groups()[1:])
            day = parse_date(found[1].removesuffix("T"))
            return datetime.combine(day, time(hour, minute, second)).isoformat()
        # The parser of dates drops a midnight, which would turn a day's start into its end.
        return text if ":" in plain else parse_date(plain).isoformat()
    except ValueError:
        return text
