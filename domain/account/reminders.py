"""Reminders (督促), and the two notices before a supply stop."""

from collections import Counter
from collections.abc import Iterable
from datetime import date

from domain.account.aggregate import Account
from domain.dates import DAY, next_bank_day
from domain.events.catalog import OfficeSettingsRecorded
from domain.events.documents import Arrear, ReminderIssued, ReminderStage
from domain.money.allocation import Item
from domain.money.records import Debt

DAYS_TO_PAY = 7


def reminder_for(
    account: Account, settings: OfficeSettingsRecorded, on: date, since: date | None = None
) -> ReminderIssued | None:
    """The gravest document that is due on that day and has not gone out. At most one a day.

    It leaves out the debts of periods up to `since`, which are a former holder's.
    """
    asked = {document for debit in account.state.open_debits for document in debit.documents}
    items = account.state.receivables.open_items()
    overdue = [
        x
        for x in items
        if x.debt.due < on
        and x.debt.document not in asked
        and x.debt.kind != "refund"
        and not (since and x.debt.arose_on <= since)
    ]
    if not overdue:
        return None
    earlier = account.history.events(ReminderIssued)
    if any(each.issued_on >= on for each in earlier):
        return None
    last = {arrear.document: each for each in earlier for arrear in each.arrears}
    for stage, stop_days in _stages(settings, account.closed):
        due = {
            x: day
            for x in overdue
            if (day := _day_of(stage, x.debt, last.get(x.debt.document), settings))
            and day - stop_days * DAY <= on
        }
        if due:
            # A notice that goes out late moves the stop, so that the customer has the full time.
            stop_on = max(min(due.values()), on + stop_days * DAY) if stop_days else None
            return ReminderIssued(
                reminder=f"{account.account_id}-R{len(earlier) + 1}",
                stage=stage,
                issued_on=on,
                arrears=_arrears(due),
                pay_by=stop_on - DAY if stop_on else next_bank_day(on + DAYS_TO_PAY * DAY),
                stop_on=stop_on,
                holder_since=since,
            )
    return None


def _stages(settings: OfficeSettingsRecorded, closed: bool) -> list[tuple[ReminderStage, int]]:
    """Gravest first, each with its days before the stop. Where supply has ended, none can stop."""
    if closed or settings.stop_after_days is None:
        return [("reminder", 0)]
    return [
        ("second_notice", settings.second_notice_days),
        ("first_notice", settings.first_notice_days),
        ("reminder", 0),
    ]


def _day_of(
    stage: ReminderStage, debt: Debt, last: ReminderIssued | None, settings: OfficeSettingsRecorded
) -> date | None:
    """The day of a reminder, or of the stop that a notice is about. None if it is not the next."""
    match stage:
        case "reminder":
            return None if last else debt.due + settings.remind_after_days * DAY
        case "first_notice":
            if last and last.stage != "reminder":
                return None
            return max(debt.day + (settings.stop_after_days or 0) * DAY, debt.due + DAY)
        case "second_notice":
            return last.stop_on if last and last.stage == "first_notice" else None


def _arrears(items: Iterable[Item]) -> tuple[Arrear, ...]:
    sums = Counter[tuple[str, date]]()
    for item in items:
        sums[item.debt.document, item.debt.due] += item.open
    return tuple(Arrear(document=name, due_on=day, amount=yen) for (name, day), yen in sums.items())
