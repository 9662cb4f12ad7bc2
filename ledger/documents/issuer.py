"""Checking who issues the invoices."""

from unicodedata import normalize

from stdnum.exceptions import InvalidChecksum, ValidationError
from stdnum.jp import cn

from domain.errors import LedgerError
from domain.events.catalog import IssuerRecorded
from domain.messages import Message, message_of, term
from ledger.files.text import is_blank, parse_name

_LONGEST = 100


def checked_issuer(
    name: str, registration_number: str, address: str | None, phone: str | None
) -> IssuerRecorded:
    """The record, tidied. Raises LedgerError for what a letterhead cannot bear."""
    return IssuerRecorded(
        name=_text(term("issuer", "name"), name),
        registration_number=_number(registration_number),
        address=_optional(term("issuer", "address"), address),
        phone=_optional(term("issuer", "phone number"), phone),
    )


def _optional(what: Message, text: str | None) -> str | None:
    return None if text is None or is_blank(text) else _text(what, text)


def _text(what: Message, text: str) -> str:
    try:
        if len(text) > _LONGEST:
            raise ValueError(
                Message(
                    "letterhead_too_long",
                    "A letterhead has room for {longest} characters. Shorten it.",
                    longest=_LONGEST,
                )
            )
        return parse_name(text)
    except ValueError as error:
        raise LedgerError(
            Message(
                "bad_issuer", "The issuer's {what}: {fault}", what=what, fault=message_of(error)
            )
        ) from None


def _number(text: str) -> str:
    digits = normalize("NFKC", text[:40]).strip().upper().removeprefix("T").replace("ー", "-")
    try:
        return "T" + cn.validate(digits)
    except InvalidChecksum:
        fault = term("issuer", "its check digit does not match, so a digit is mistyped")
    except ValidationError:
        fault = term("issuer", "it must be T and 13 digits")
    raise LedgerError(
        Message(
            "bad_registration_number",
            "{text!r} is no registration number: {fault}. Copy it from the tax office's notice "
            "of registration (登録通知書).",
            text=text[:40],
            fault=fault,
        )
    )
