"""Events in the order in which they took effect."""

from dataclasses import dataclass

from domain.dates import JAPAN
from domain.events.inputs import ACCOUNT_INPUTS, IndexPublished
from ledger.files import KINDS
from projections.views.timeline import LoggedEvent

# The kind of form that records each type of event.
FORMS = {each.TYPE: each.KIND for each in ACCOUNT_INPUTS.values()}
FORMS[IndexPublished.TYPE] = IndexPublished.KIND
GROUPS = {
    "terms": ("ContractSigned", "ContractSucceeded", "ContractCancelled", "DiscountChanged"),
    "facts": ("FactRecorded",),
    "readings": ("MeterRead",),
    "bills": ("BillIssued", "LateChargeIssued"),
    "settlements": ("SettlementIssued", "UnderchargeWaived"),
    "money": (
        *("PaymentReceived", "PaymentReturned", "RefundPaid", "DebtWrittenOff"),
        *("MandateGiven", "DebitRequested", "DebitFailed"),
    ),
}
_DAYS = {each.TYPE: each.DAY for each in ACCOUNT_INPUTS.values()}
_GROUP_OF = {name: group for group, names in GROUPS.items() for name in names}


@dataclass(slots=True)
class Moment:
    """`fate` is "corrected" or "withdrawn" once a later event has replaced this one."""

    day: str
    group: str
    form: str | None
    event: LoggedEvent
    fate: str | None = None


def timeline(events: list[LoggedEvent]) -> list[Moment]:
    """The latest first. A bill stands on its reading day."""
    moments: list[Moment] = []
    standing: dict[tuple[str, ...], Moment] = {}
    for event in events:
        data, form = event.data, FORMS.get(event.type)
        fields = (_DAYS.get(event.type, ""), "period_end", "issued_on", "debit_on", "from")
        recorded_on = str(event.recorded_at.astimezone(JAPAN).date())
        day = next((data[name] for name in fields if name in data), recorded_on)
        moments.append(Moment(day, _GROUP_OF.get(event.type, "other"), form, event))
        if form:
            key = (form, *(str(data[name] or "") for name in KINDS[form].key if name != "account"))
            if key in standing:
                standing[key].fate = "corrected"
            standing[key] = moments[-1]
        elif event.type == "InputRetracted" and (old := standing.pop(tuple(data["key"]), None)):
            old.fate = "withdrawn"
    return sorted(moments, key=lambda each: (each.day, each.event.position), reverse=True)
