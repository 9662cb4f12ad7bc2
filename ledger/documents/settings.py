"""Checking a change to the retailer's settings."""

from collections.abc import Mapping
from typing import Any
from unicodedata import east_asian_width, normalize

from domain.errors import Problem, Refused, choose_from
from domain.events.catalog import OfficeSettingsRecorded
from domain.events.ledger_accounts import USUAL_TITLES, LedgerAccount
from domain.messages import Message, message_of, sentences, term
from ledger.files.text import parse_name

SETTING_NAMES = {
    "transfer_to": term("setting", "Bank account for transfers"),
    "debit_day": term("setting", "Day of the month for debits"),
    "note": term("setting", "Note on every bill"),
    "show_next_reading": term("setting", "Print the next reading day"),
    "address_left": term("setting", "Address: mm from the left"),
    "address_top": term("setting", "Address: mm from the top"),
    "remind_after_days": term("setting", "Reminder: days after the due date"),
    "stop_after_days": term("setting", "Supply stop: days after the reading"),
    "first_notice_days": term("setting", "First notice: days before the stop"),
    "second_notice_days": term("setting", "Last notice: days before the stop"),
    "titles": term("setting", "Titles of ledger accounts"),
}
# What accounting programs take, in half-width characters.
_WIDEST_TITLE = 24
_MOST_LINES = 6
_FIELDS = OfficeSettingsRecorded.model_fields
_LIMITS = OfficeSettingsRecorded.model_json_schema()["properties"]


def changed_settings(
    settings: OfficeSettingsRecorded, changes: Mapping[str, object]
) -> OfficeSettingsRecorded:
    """The settings with these changes. None, or empty text, puts one back to its default."""
    values, problems = dict(settings), list[Problem]()
    for name, given in changes.items():
        if name == "titles" and isinstance(given, Mapping):
            values[name] = _titles(settings.titles, given, problems)
            continue
        try:
            values[name] = _value(name, given)
        except ValueError as error:
            problems.append(_problem(error, name, SETTING_NAMES.get(name, name), given))
    if not problems and values["second_notice_days"] >= values["first_notice_days"]:
        said = Message(
            "notices_out_of_order",
            "The last notice must be fewer days before the stop than the first, which is {days}.",
            days=values["first_notice_days"],
        )
        name = "second_notice_days"
        problems.append(Problem(said, column=SETTING_NAMES[name], field=name))
    if problems:
        raise Refused(problems)
    return OfficeSettingsRecorded(**values)


def _problem(error: ValueError, field: str, title: str, given: object) -> Problem:
    return Problem(message_of(error), column=title, field=field, value=str(given)[:40])


def _value(name: str, given: object) -> object:
    if name not in _FIELDS:
        unknown = Message("no_such_setting", "There is no such setting.")
        raise ValueError(sentences(unknown, choose_from(name, _FIELDS)))
    if given is None or (isinstance(given, str) and not given.strip()):
        return _FIELDS[name].get_default(call_default_factory=True)
    limits = _LIMITS[name].get("anyOf", [_LIMITS[name]])[0]
    if limits["type"] == "integer":
        return _whole(given, limits["minimum"], limits["maximum"])
    if limits["type"] == "string" and isinstance(given, str):
        return _lines(given, limits["maxLength"])
    if limits["type"] == "boolean" and isinstance(given, bool):
        return given
    raise ValueError(_wrong_type(given))


def _wrong_type(given: object) -> Message:
    return Message(
        "setting_of_wrong_type",
        "This setting takes no {type}. See the manual for what it takes.",
        type=type(given).__name__,
    )


def _whole(given: object, least: int, most: int) -> int:
    text = normalize("NFKC", str(given)[:40]).strip()
    if not (text.isdecimal() and least <= int(text) <= most):
        raise ValueError(
            Message(
                "setting_out_of_range",
                "Give a whole number from {least} to {most}.",
                least=least,
                most=most,
            )
        )
    return int(text)


def _lines(given: str, longest: int) -> str:
    lines = [line for line in given.strip().splitlines() if line.strip()]
    if len(lines) > _MOST_LINES or len("\n".join(lines)) > longest:
        raise ValueError(
            Message(
                "setting_too_long",
                "A bill has room for {longest} characters on {lines} lines. Shorten it.",
                longest=longest,
                lines=_MOST_LINES,
            )
        )
    return "\n".join(map(parse_name, lines))


def _titles(
    titles: Mapping[LedgerAccount, str], changes: Mapping[Any, object], problems: list[Problem]
) -> dict[LedgerAccount, str]:
    found = dict(titles)
    for account, given in changes.items():
        try:
            if title := _title(account, given):
                found[account] = title
            else:
                found.pop(account, None)
        except ValueError as error:
            problems.append(_problem(error, account, USUAL_TITLES.get(account, account), given))
    return found


def _title(account: str, given: object) -> str | None:
    if account not in USUAL_TITLES:
        unknown = Message("no_such_ledger_account", "The journal has no such account.")
        raise ValueError(sentences(unknown, choose_from(str(account), USUAL_TITLES)))
    if not isinstance(given, str | None):
        raise ValueError(_wrong_type(given))
    title = parse_name(given) if given and given.strip() else ""
    if sum(1 + (east_asian_width(each) in ("W", "F", "A")) for each in title) > _WIDEST_TITLE:
        raise ValueError(
            Message(
                "title_too_wide",
                "A title takes up to {width} half-width characters, or half as many full-width. "
                "Shorten it.",
                width=_WIDEST_TITLE,
            )
        )
    return title
