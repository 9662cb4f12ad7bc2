"""Who issues the invoices."""

from unicodedata import normalize

from stdnum.exceptions import InvalidChecksum, ValidationError
from stdnum.jp import cn

from domain.errors import LedgerError
from domain.events.catalog import IssuerRecorded
from ledger.files.text import is_blank, parse_name

_LONGEST = 100


def checked_issuer(
    name: str, registration_number: str, address: str | None, phone: str | None
) -> IssuerRecorded:
    return IssuerRecorded(
        name=_text("name", name),
        registration_number=_number(registration_number),
        address=None if address is None or is_blank(address) else _text("address", address),
        phone=None if phone is None or is_blank(phone) else _text("phone number", phone),
    )


def _text(what: str, text: str) -> str:
    try:
        if len(text) > _LONGEST:
            raise ValueError(f"A letterhead has room for {_LONGEST} characters. Shorten it.")
        return parse_name(text)
    except ValueError as error:
        raise LedgerError(f"The issuer's {what}: {error}") from None


def _number(text: str) -> str:
    digits = normalize("NFKC", text[:40]).strip().upper().removeprefix("T").replace("ー", "-")
    try:
        return "T" + cn.validate(digits)
    except InvalidChecksum:
        fault = "its check digit does not match, so a digit is mistyped"
    except ValidationError:
        fault = "it must be T and 13 digits"
    raise LedgerError(
        f"{text[:40]!r} is no registration number: {fault}. "
        "Copy it from the tax office's notice of registration (登録通知書)."
    )
