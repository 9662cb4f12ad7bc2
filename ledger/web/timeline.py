"""Events in the order in which they took effect."""

from dataclasses import dataclass

from domain.dates import JAPAN
from domain.events.catalog import IndexPublished
from domain.events.envelope import EVENT_TYPES
from domain.events.inputs import ACCOUNT_INPUTS
from domain.messages import Message, term
from ledger.application.inputs import KINDS
from projections.views.timeline import LoggedEvent

# The kind of form that records each type of event.
FORMS = {each.TYPE: each.KIND for each in ACCOUNT_INPUTS.values()}
FORMS[IndexPublished.TYPE] = IndexPublished.KIND
GROUPS = {
    "terms": term("timeline", "Contracts and discounts"),
    "facts": term("timeline", "Facts"),
    "readings": term("timeline", "Readings"),
    "bills": term("timeline", "Bills"),
    "settlements": term("timeline", "Settlements"),
    "money": term("timeline", "Payments"),
}
_TYPES = {
    "terms": "ContractSigned ContractSucceeded ContractCancelled DiscountChanged ContactRecorded",
    "facts": "FactRecorded",
    "readings": "MeterRead",
    "bills": "BillIssued LateChargeIssued ChargeRecorded BillExtended PastBillRecorded",
    "settlements": "SettlementIssued UnderchargeWaived PeriodsRerated TakeoverConfirmed",
    "money": "PaymentReceived PaymentReturned RefundPaid DebtWrittenOff MandateGiven "
    "DebitRequested DebitFailed OpeningBalanceRecorded PayerConfirmed ReminderIssued",
}
_DAYS = {each.TYPE: each.DAY for each in ACCOUNT_INPUTS.values()}
_GROUP_OF = {name: group for group, names in _TYPES.items() for name in names.split()}


@dataclass(slots=True)
class TimelineEntry:
    """One event on a timeline. `fate` says so if a later one corrected or withdrew it."""

    day: str
    group: str
    form: str | None
    event: LoggedEvent
    fate: Message | None = None


def timeline(events: list[LoggedEvent]) -> list[TimelineEntry]:
    """The events by their own days, the latest first. A bill stands on its reading day."""
    entries: list[TimelineEntry] = []
    standing: dict[tuple[str, ...], TimelineEntry] = {}
    for event in events:
        data, form = event.data, FORMS.get(event.type)
        fields = (_DAYS.get(event.type, ""), "period_end", "issued_on", "debit_on", "from")
        recorded_on = str(event.recorded_at.astimezone(JAPAN).date())
        day = next((data[name] for name in fields if name in data), recorded_on)
        entries.append(TimelineEntry(day, _GROUP_OF.get(event.type, "other"), form, event))
        if form:
            key = (form, *(str(data[name] or "") for name in KINDS[form].key if name != "account"))
            if key in standing:
                standing[key].fate = term("fate", "Corrected later")
            standing[key] = entries[-1]
        elif event.type == "InputRetracted" and (old := standing.pop(tuple(data["key"]), None)):
            old.fate = term("fate", "Withdrawn")
    return sorted(entries, key=lambda each: (each.day, each.event.position), reverse=True)


def kind_of(event: LoggedEvent) -> str:
    """The kind of input that an event is, such as "payments". It is empty for any other event."""
    return str(getattr(EVENT_TYPES[event.type], "KIND", ""))
