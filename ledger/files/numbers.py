"""Numbers as they are typed and exported, read exactly."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

from domain.messages import Message
from ledger.files import limits
from ledger.files.text import fold

_NUMBER = re.compile(
    r"(?P<whole>\d*|[1-9]\d{0,2}(?:(?:,\d{3})+|(?: \d{3})+))(?:\.(?P<fraction>\d+))?", re.ASCII
)
# Shift_JIS has the yen sign where ASCII has the backslash.
_YEN_SIGN = re.compile(r"^([-+▲△]?) ?[¥\\] ?(.*?)(?:\.?-)?$")
_YEN_UNIT = re.compile(r" ?(円|yen|jpy)$", re.IGNORECASE)
_VOLUME_UNIT = re.compile(r" ?(m3|立方メートル)$", re.IGNORECASE)
_EITHER_MARK = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_DECIMAL_COMMA = re.compile(r"(\d+|[1-9]\d{0,2}([. ]\d{3})+),\d+")


def parse_decimal(text: str) -> Decimal:
    """A volume, price or other quantity: not negative, and without trailing zeros."""
    return _quantity(_without_yen(_VOLUME_UNIT.sub("", _figures(text))), limits.NUMBER_DIGITS)


def parse_reading(text: str) -> Decimal:
    """A meter's figure or a usage, in cubic metres."""
    # This runs for every account every month, so plain figures take a short cut.
    whole, point, fraction = text.partition(".")
    if whole.isdigit() and text.isascii() and len(whole) <= limits.NUMBER_DIGITS:
        if not point:
            return Decimal(text)
        if fraction.isdigit() and len(fraction) <= limits.DECIMAL_PLACES:
            return Decimal(text.rstrip("0"))
    return _quantity(_VOLUME_UNIT.sub("", _figures(text)), limits.NUMBER_DIGITS)


def parse_index_value(text: str) -> Decimal:
    """A price, a rate or an adjustment, of either sign."""
    return _signed(_with_leading_minus(_figures(text)), limits.INDEX_DIGITS)


def parse_total(text: str) -> int:
    """Whole yen of either sign."""
    if text.isdigit() and text.isascii() and len(text) <= limits.YEN_DIGITS:
        return int(text)
    text = _with_leading_minus(_figures(text))
    number = _signed(text, limits.YEN_DIGITS)
    # 1.000 is a thousand to some programs, and must not pass as one yen.
    if number != int(number) or re.search(r"\.\d{3}$", text):
        raise ValueError(
            Message("not_whole_yen", "This is not whole yen. Write it without a decimal point.")
        )
    return int(number)


def parse_amount(text: str) -> int:
    """Whole yen, above zero."""
    amount = parse_total(text)
    if amount <= 0:
        raise ValueError(
            Message(
                "amount_not_positive",
                "An amount must be above zero. Money that goes back is a refund or a return.",
            )
        )
    return amount


def parse_billed(text: str) -> int:
    """Whole yen, and not negative."""
    amount = parse_total(text)
    if amount < 0:
        raise ValueError(
            Message(
                "negative_bill",
                "This cannot be negative. Bring a credit over as an opening balance.",
            )
        )
    return amount


def parse_charge(text: str) -> int:
    """Whole yen of either sign, and not zero."""
    if amount := parse_total(text):
        return amount
    raise ValueError(
        Message(
            "zero_charge", "A charge cannot be zero. Give its amount, with a minus for a credit."
        )
    )


@lru_cache(maxsize=64)
def parse_digits(text: str) -> int:
    """How many whole-number digits a meter's dial has."""
    found = re.fullmatch(r"0*([1-9])(\.0+)? ?桁?", fold(text))
    if not found:
        raise ValueError(
            Message(
                "bad_digits", "A dial has 1 to 9 whole-number digits. Write how many, or nothing."
            )
        )
    return int(found[1])


def parse_position(text: str) -> int:
    """A position in the log."""
    found = re.fullmatch(r"#?0*([1-9][0-9]{0,17})(\.0)?", fold(text).replace(",", ""))
    if not found:
        raise ValueError(
            Message(
                "not_a_position",
                "This is not a log position. Give the number that the history shows.",
            )
        )
    return int(found[1])


def with_decimal_point(text: str) -> str:
    """A number from a semicolon file, whose writer may use the comma as its decimal mark."""
    figures = _without_yen(_VOLUME_UNIT.sub("", _figures(text)))
    if _EITHER_MARK.fullmatch(figures):
        whole, fraction = figures[:-4], figures[-3:]
        raise ValueError(
            Message(
                "ambiguous_number",
                "In a file with semicolons this is ambiguous: {whole}{fraction} or "
                "{whole}.{fraction}. Save the file with commas or tabs, or as a workbook.",
                whole=whole,
                fraction=fraction,
            )
        )
    if _DECIMAL_COMMA.fullmatch(figures):
        return figures.replace(".", "").replace(",", ".")
    return text


def _figures(text: str) -> str:
    folded = fold(text)
    # Folding would turn 10² into 102.
    if not text.isascii() and "No" in map(unicodedata.category, text.replace("m³", "")):
        raise ValueError(
            Message(
                "not_plain_digits",
                "This has a raised, circled or fraction sign. Write plain digits.",
            )
        )
    return folded


def _without_yen(text: str) -> str:
    return _YEN_SIGN.sub(r"\1\2", _YEN_UNIT.sub("", text))


def _with_leading_minus(text: str) -> str:
    """Figures without a yen sign, and with (120) and 120- as -120. ¥120- is a receipt's 120."""
    text = _without_yen(text)
    if text.startswith("(") and text.endswith(")"):
        return "-" + _without_yen(text[1:-1])
    return "-" + text[:-1].rstrip() if text.endswith("-") else text


def _quantity(text: str, digits: int) -> Decimal:
    number = _signed(text, digits)
    if number < 0:
        raise ValueError(Message("negative_number", "This cannot be negative. Check the sign."))
    return number


def _signed(text: str, digits: int) -> Decimal:
    sign = "-" if text.startswith(("-", "▲", "△")) else ""
    found = _NUMBER.fullmatch(text[1:].lstrip() if sign else text.removeprefix("+"))
    if not found or not found[0]:
        raise ValueError(_why_not_a_number(text))
    whole = found["whole"].replace(",", "").replace(" ", "").lstrip("0")
    fraction = (found["fraction"] or "").rstrip("0")
    if len(whole) > digits:
        raise ValueError(
            Message(
                "number_too_large",
                "This is too large: the limit is {digits} whole digits. Check it.",
                digits=digits,
            )
        )
    if len(fraction) > limits.DECIMAL_PLACES:
        raise ValueError(
            Message(
                "too_many_decimals",
                "This has more than {places} decimal places. Round it.",
                places=limits.DECIMAL_PLACES,
            )
        )
    return Decimal(f"{sign}{whole}.{fraction}") if whole or fraction else Decimal(0)


def _why_not_a_number(text: str) -> Message:
    if re.fullmatch(r"-?[\d.]+e[-+]?\d+", text, re.IGNORECASE):
        return Message(
            "scientific_number",
            "Scientific notation may have lost digits. Write the number in full.",
        )
    if re.fullmatch(r"-?[\d.]*,[\d.,]*", text):
        return Message(
            "misplaced_comma",
            "A comma may only separate thousands. Write decimals with a point, as in 1234.5.",
        )
    return Message(
        "not_a_number", "This is not a number. Write it in digits, as in 1234 or 1,234.5."
    )
