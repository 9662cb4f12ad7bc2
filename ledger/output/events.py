"""An event's content in words, for the command and the console alike.

An input is shown by its own fields, under the titles of its file's columns. Every other type of
event has an entry in `_CHOSEN`, which says what is worth showing of it.
"""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from domain.events.base import Input
from domain.events.debit_results import WITHDRAWN, result_in_words
from domain.events.envelope import EVENT_TYPES
from domain.messages import Name, phrase, term
from ledger.output.counts import counted
from ledger.output.titles import column_title, value_in_words
from ledger.store.roles import ROLE_NAMES
from projections.read_models.posting_kinds import POSTING_KINDS
from projections.views.timeline import LoggedEvent

Data = dict[str, Any]


class Detail(NamedTuple):
    """One thing that an event says. A `change` is yen with a sign, and a `document` an id."""

    value: Any
    shape: Literal["text", "yen", "change", "document"] = "text"
    title: str | None = None
    field: str | None = None


def details_of(event: LoggedEvent) -> list[Detail]:
    """What to show of an event, beside its type and its account."""
    return list(describer_of(event.type)(event.data))


def describer_of(event_type: str) -> Callable[[Data], Iterable[Detail]]:
    """How one type of event is shown. It is an error if nothing says how."""
    if event_type in _CHOSEN:
        return _CHOSEN[event_type]
    stored = EVENT_TYPES[event_type]
    if issubclass(stored, Input):
        return lambda data: _by_field(
            data, [name for name in data if name != "account"], stored.KIND
        )
    raise LookupError(f"Add {event_type} to _CHOSEN, to say what people are shown of it.")


def _by_field(data: Data, names: Iterable[str], kind: str | None = None) -> Iterator[Detail]:
    for name in names:
        value, title = data[name], column_title(name, kind)
        if isinstance(value, int) and name in ("amount", "total", "unpaid"):
            yield Detail(value, "yen", title, name)
        elif isinstance(value, str | int):
            yield Detail(value_in_words(name, value, data), "text", title, name)


def _fields(*names: str) -> Callable[[Data], Iterable[Detail]]:
    return lambda data: _by_field(data, names)


def _bill(data: Data) -> Iterator[Detail]:
    yield Detail(data["bill"], "document")
    yield Detail(f"{Decimal(data['price']['usage']):,f} m³")
    yield Detail(data["price"]["total"], "yen")


def _settlement(data: Data) -> Iterator[Detail]:
    yield Detail(data["settlement"], "document")
    yield Detail(counted(len(data["lines"]), "line"))
    yield Detail(sum(line["amount"] for line in data["lines"]), "change")


def _waiver(data: Data) -> Iterator[Detail]:
    yield Detail(counted(len(data["lines"]), "line"))
    yield Detail(sum(line["waived"] for line in data["lines"]), "yen")


def _late_charge(data: Data) -> Iterator[Detail]:
    yield Detail(POSTING_KINDS[data["kind"]].title)
    yield Detail(data["bill"], "document")
    yield Detail(data["amount"], "yen")


def _failed_debit(data: Data) -> Iterator[Detail]:
    yield from _by_field(data, ["request"])
    result = data["result"]
    cause = term("debit request", "withdrawn") if result == WITHDRAWN else result_in_words(result)
    yield Detail(cause, "text", column_title("result"), "result")


def _tariff(data: Data) -> Iterator[Detail]:
    tariff = data["tariff"]
    yield Detail(tariff["name"])
    yield from _by_field(tariff, ["id", "effective_from"])


def _retraction(data: Data) -> Iterator[Detail]:
    kind, *key = data["key"]
    yield Detail(data["retracts"], "text", column_title("position"), "position")
    yield Detail(Name("kind", kind))
    withdrawn = next(each for each in EVENT_TYPES.values() if getattr(each, "KIND", None) == kind)
    # A key may leave out its last part, as that of a discount without a group does.
    given = dict(zip(_OWN_KEYS.get(kind) or getattr(withdrawn, "KEY", ()), key, strict=False))
    yield from (Detail(value_in_words(name, part, given)) for name, part in given.items() if part)


def _rerating(data: Data) -> Iterator[Detail]:
    yield Detail(counted(len(data["lines"]), "period"))


def _reminder(data: Data) -> Iterator[Detail]:
    yield Detail(data["reminder"])
    yield Detail(_STAGES[data["stage"]])
    yield Detail(sum(each["amount"] for each in data["arrears"]), "yen")


def _takeover(data: Data) -> Iterator[Detail]:
    yield Detail(counted(len(data["bills"]), "bill"))
    accepted = sum(each["accepted"] for each in data["bills"])
    yield Detail(accepted, "change", term("event field", "Difference accepted"), "accepted")


def _settings(data: Data) -> Iterator[Detail]:
    for name, title in _SETTINGS.items():
        if data[name] is not None:
            yield Detail(data[name], "text", title, name)


def _layout(data: Data) -> Iterator[Detail]:
    yield Detail(data["layout"]["name"])
    yield from (Detail(Name("kind", kind)) for kind in data["layout"]["kinds"])


def _receipt(data: Data) -> Iterator[Detail]:
    yield Detail(data["received_on"])
    yield Detail(data["amount"], "yen")
    if data["payer"]:
        yield Detail(data["payer"])


def _set_aside(data: Data) -> Iterator[Detail]:
    yield Detail(data["set_aside_on"])
    if data["cancelled"]:
        yield Detail(phrase("cancelled by the bank"))


def _grant(data: Data) -> Iterator[Detail]:
    yield Detail(data["name"])
    if role := data.get("role"):
        yield Detail(ROLE_NAMES.get(role, role))


# The kinds whose key is not made of their event's fields.
_OWN_KEYS = {
    "tariffs": ("tariff", "effective_from"),
    "collector": ("bank_code",),
    "layouts": ("name",),
}
_STAGES = {
    "reminder": term("event field", "reminder"),
    "first_notice": term("event field", "first notice of a supply stop"),
    "second_notice": term("event field", "second notice of a supply stop"),
}
_SETTINGS = {
    "transfer_to": term("event field", "Transfer to"),
    "debit_day": term("event field", "Debit day"),
    "remind_after_days": term("event field", "Days to a reminder"),
    "stop_after_days": term("event field", "Days to a supply stop"),
}
_CHOSEN: dict[str, Callable[[Data], Iterable[Detail]]] = {
    "PeriodsRerated": _rerating,
    "ReminderIssued": _reminder,
    "TakeoverConfirmed": _takeover,
    "MonthClosed": _fields("month"),
    "OfficeSettingsRecorded": _settings,
    "LayoutSaved": _layout,
    "ReceiptRecorded": _receipt,
    "ReceiptAssigned": _fields("amount"),
    "ReceiptSetAside": _set_aside,
    "ReceiptReleased": _fields(),
    "AccessGranted": _grant,
    "AccessRevoked": _grant,
    "BillIssued": _bill,
    "SettlementIssued": _settlement,
    "UnderchargeWaived": _waiver,
    "LateChargeIssued": _late_charge,
    "DebitRequested": _fields("request", "debit_on", "customer_number", "amount"),
    "DebitFailed": _failed_debit,
    "TariffPublished": _tariff,
    "InputRetracted": _retraction,
    "DetailsErased": _fields(),
}
