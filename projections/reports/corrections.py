"""For the auditor: what was changed, from what to what, by whom, why, and with what result."""

from collections.abc import Iterator, Mapping
from typing import Any

from sqlalchemy import exists

from domain.dates import JAPAN, month_of
from domain.events.base import Details, Input, WithDetails
from domain.events.catalog import TariffPublished
from domain.messages import Message, Name, NameKind, joined, phrase, term
from projections.read_models.customers import customer_on
from projections.read_models.source import Source
from projections.read_models.tables import accounts, corrections, settlement_lines
from projections.reports import definition as d
from projections.reports import walk
from projections.reports.consequences import Change, account_changes, catalog_changes
from projections.reports.definition import Column, Filters, Key, Report, Rows, yen

BY_RECORDED, BY_CONCERNED = "recorded", "concerned"
ACTIONS = {
    "corrected": term("correction", "corrected"),
    "withdrawn": term("correction", "withdrawn"),
    "late": term("correction", "entered late"),
}
# The causes that no change to the account's own inputs lies behind.
_NOT_ITS_OWN = ("index_changed", "tariff_revised")
# The fields that hold an id with a name, or a fixed word.
_NAMED: dict[str, NameKind] = {
    **dict.fromkeys(("kind", "method", "tax", "account_type", "value"), "value"),
    "tariff": "tariff",
    "discount": "discount",
    "fact": "fact",
    "series": "series",
}
_ERASED = phrase("personal details, since erased")


def _flattened(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Every value within a tariff or a setting, under its place there, such as table.1.basic."""
    if isinstance(value, dict | list):
        for name, each in value.items() if isinstance(value, dict) else enumerate(value, 1):
            yield from _flattened(each, f"{path}.{name}" if path else str(name))
    elif value is not None:
        yield path, value


def _fields(data: Input | None, details: Details) -> dict[str, Any]:
    if data is None:
        return {}
    source = data.tariff if isinstance(data, TariffPublished) else data
    found = dict(_flattened(source.model_dump(mode="json", by_alias=True)))
    if isinstance(data, WithDetails) and data.personal in details:
        del found["personal"]
        found |= details[data.personal]
    return found


def _worded(fields: Mapping[str, Any], names: list[str]) -> Message | None:
    parts: list[Message] = []
    for name in filter(fields.__contains__, names):
        value = fields[name]
        if isinstance(value, bool):
            value = Name("value", "yes" if value else "no")
        elif name == "account_number":
            value = "*" * (len(value) - 3) + value[-3:]
        elif name in _NAMED:
            value = Name(_NAMED[name], str(value), fields.get("fact") if name == "value" else None)
        said = phrase("{field} {value}", field=Name("column", name), value=value)
        parts.append(_ERASED if name == "personal" else said)
    return joined(parts) if parts else None


def _described(change: Change, details: Details) -> tuple[Message | None, ...]:
    """Which input it is, and the values before and after. Of a correction, those that differ."""
    about = change.about
    old, new = _fields(change.old, details), _fields(change.new, details)
    if isinstance(about, TariffPublished):
        key = {"tariff": about.tariff.id, "since": about.tariff.effective_from}
        differing = [name for name in old | new if old and new and old.get(name) != new.get(name)]
        return _worded(key, list(key)), _worded(old, differing), _worded(new, differing)
    keys = [type(about).model_fields[name].alias or name for name in getattr(about, "KEY", ())]
    differing = [x for x in old | new if x not in keys and old.get(x) != new.get(x)]
    return _worded(old | new, keys), _worded(old, differing), _worded(new, differing)


def _is_wanted(change: Change, filters: Filters) -> bool:
    recorded = change.entry.timestamp.astimezone(JAPAN).date()
    day = (change.day or recorded) if filters.by == BY_CONCERNED else recorded
    own = (getattr(each, "amount", None) for each in (change.old, change.new))
    sizes = [abs(each) for each in (change.amount, *own) if each is not None]
    least, most = (
        filters.amount_from or 0,
        max(sizes) if filters.amount_to is None else filters.amount_to,
    )
    return (
        filters.covers(month_of(day))
        and (filters.date_from or day) <= day <= (filters.date_to or day)
        and any(least <= size <= most for size in sizes)
    )


def _values(change: Change, details: Details) -> tuple[Any, ...]:
    entry = change.entry
    recorded = entry.timestamp.astimezone(JAPAN).date()
    return (
        *(recorded, change.about.KIND, change.action, *_described(change, details)),
        *(change.day, (recorded - change.day).days if change.day else None),
        *(entry.origin.actor, entry.origin.reason, change.amount, change.waived, entry.position),
    )


def _rows(source: Source, filters: Filters, after: Key | None) -> Rows:
    if filters.account is None and not (after and after[0]):
        for change in catalog_changes(source):
            if _is_wanted(change, filters) and (not after or ("", change.entry.position) > after):
                yield ("", change.entry.position), (None, None, *_values(change, {}))
    lines, its = settlement_lines.c, accounts.c.account
    likely = exists().where(corrections.c.account == its) | exists().where(
        lines.account == its, lines.causes.not_in(_NOT_ITS_OWN)
    )
    for ids in walk.account_pieces(source, filters, after, likely):
        details = source.details(ids)
        for account in sorted(source.replay(ids), key=lambda each: each.account_id):
            who = (account.account_id, customer_on(account, details).name)
            for change in account_changes(account, source.catalog):
                key = (account.account_id, change.entry.position)
                if _is_wanted(change, filters) and (not after or key > after):
                    yield key, (*who, *_values(change, details))


CORRECTIONS = Report(
    "corrections",
    term("report", "Corrections"),
    phrase("What was changed after it was recorded, by whom and why, and how many yen followed?"),
    (
        d.ACCOUNT,
        d.NAME,
        Column("recorded_on", term("column", "Recorded on"), "date"),
        Column("kind", term("column", "Kind of input"), names="kind"),
        Column("action", term("column", "Kind"), words=ACTIONS),
        Column("subject", term("column", "Subject")),
        Column("before", term("column", "Before")),
        Column("after", term("column", "After")),
        Column("concerns", term("column", "Day concerned"), "date"),
        Column("days_after", term("column", "Days after"), "count"),
        Column("actor", term("column", "Recorded by")),
        Column("reason", term("column", "Reason given")),
        yen("amount", term("column", "Yen that followed")),
        yen("waived", term("column", "Waived")),
        d.POSITION,
    ),
    (*d.MONTHS, *d.DATES, *d.AMOUNTS, "account", "by"),
    _rows,
    key=walk.KEY,
    by=(BY_RECORDED, BY_CONCERNED),
)
