"""The read-model rows that follow from each event, in the order of their table's columns.

A row here lacks its `position`, which only the writer knows.
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from domain.account.aggregate import Account
from domain.account.billing import next_work
from domain.dates import Month, iso, month_of
from domain.events.base import DetailsErased, InputRetracted
from domain.events.documents import (
    BillIssued,
    DebitFailed,
    DebitRequested,
    LateChargeIssued,
    LinesIssued,
    ReminderIssued,
    SettlementIssued,
    TakeoverConfirmed,
)
from domain.events.envelope import Entry
from domain.events.inputs import AccountInput, ContractSigned, ContractSucceeded, PastBillRecorded
from domain.receipt.aggregate import Receipt
from projections.read_models import postings
from projections.read_models.postings import Figures
from projections.read_models.tables import DIMENSIONS, MEASURES, accounts

Row = tuple[Any, ...]
Totals = dict[Row, list[int]]

# All of `accounts` but the position, which only the writer knows.
SUMMARY_COLUMNS = tuple(accounts.columns)[:-1]


class Posted(NamedTuple):
    """A posting, with the document that made it and the bill that it concerns."""

    figures: Figures
    document: str
    bill: str
    day: date


class SettledRow(NamedTuple):
    """A row of `settlement_lines`."""

    account: str
    kind: str
    tariff: str
    issued_on: str
    booked_month: Month
    causes: str
    settlement: str | None
    due_on: str | None
    bill: str | None
    period_end: str | None
    reason: str | None
    litres: int | None
    billed: int
    rerated: int
    amount: int
    tax: int
    waived: int
    time_barred: int
    line: int


class Summary(NamedTuple):
    """A row of `accounts`: the values of SUMMARY_COLUMNS."""

    account: str
    tariff: str | None
    last_read: str | None
    billed_through: str | None
    to_bill: str | None
    oldest_due: str | None
    coming_due: str | None
    unsettled_from: str | None
    closed: int
    balance: int
    version: int


def rows_for(account: Account, entry: Entry, open_month: Month) -> list[tuple[str, Row]]:
    """Pairs of table name and row, for an entry that the account has applied.

    `open_month` is the first month that was open when the entry was recorded.
    """
    data, account_id = entry.data, account.account_id
    rows: list[tuple[str, Row]] = []
    posted: list[Posted] = []
    if type(data) is BillIssued:
        # A bill counts in its reading month whenever it was issued (検針日基準).
        booking = postings.booked(data.period_end, open_month)
        gas, *others = postings.of_price("bill", month_of(data.period_end), booking, data.price)
        rows.append(("bills", _bill_row(account_id, data, gas)))
        posted += [Posted(each, data.bill, data.bill, data.period_end) for each in others]
    elif isinstance(data, AccountInput | InputRetracted):
        rows += _input_rows(account, entry, open_month)
    elif isinstance(data, LinesIssued):
        posted += _amended(account, entry, data, open_month)
        rows += [("settlement_lines", tuple(x)) for x in _settled(account, entry, data, open_month)]
    elif isinstance(data, LateChargeIssued):
        figures = postings.of_late_charge(data, open_month)
        posted.append(Posted(figures, data.late_charge, data.bill, data.issued_on))
    elif isinstance(data, DebitRequested):
        asked = (data.request, account_id, iso(data.debit_on), data.customer_number)
        rows.append(("debit_requests", (*asked, data.bank, data.amount)))
    elif isinstance(data, DebitFailed):
        rows.append(("debit_failures", (data.request, account_id, data.result)))
    elif isinstance(data, ReminderIssued):
        days = (iso(data.issued_on), iso(data.pay_by), _text(data.stop_on))
        rows.append(("reminders", (account_id, data.reminder, data.stage, *days, data.total)))
    elif not isinstance(data, TakeoverConfirmed | DetailsErased):
        raise TypeError(f"The read models have no rule for {data.TYPE}.")
    for moved in account.movements.get(entry.originator_version, ()):
        posted.append(
            Posted(postings.of_movement(moved, open_month), moved.reference, "", moved.day)
        )
    return rows + _posting_rows(account_id, posted) if posted else rows


def _bill_row(account_id: str, bill: BillIssued, gas: Figures) -> Row:
    price = bill.price
    return (
        *gas,
        account_id,
        iso(bill.period_start),
        iso(bill.period_end),
        iso(bill.issued_on),
        iso(bill.due_on),
        price.total,
        price.tax,
        price.discount_given,
        price.other_charges or 0,
        int(bill.estimated),
    )


def _input_rows(account: Account, entry: Entry, open_month: Month) -> Iterator[tuple[str, Row]]:
    data, account_id = entry.data, account.account_id
    old = account.corrected.get(entry.originator_version)
    if isinstance(data, ContractSigned):
        yield "contracts", (data.tariff, account_id)
    elif isinstance(data, ContractSucceeded):
        yield "successions", (account_id,)
    elif isinstance(data, PastBillRecorded):
        yield (
            "past_bills",
            (account_id, iso(data.day), month_of(data.day), data.number, _litres(data.usage)),
        )
    elif isinstance(old, PastBillRecorded):
        yield "past_bills", (account_id, iso(old.day), month_of(old.day), None, None)
    if old:
        yield "corrections", (account_id, old.KIND)
    elif isinstance(data, AccountInput) and entered_after_closing(account, entry, open_month):
        yield "corrections", (account_id, data.KIND)


def entered_after_closing(account: Account, entry: Entry, open_month: Month) -> bool:
    """Did an input that the account has applied move money on a day of a closed month?"""
    moved = account.movements.get(entry.originator_version, ())
    return any(month_of(each.day) < open_month for each in moved)


def _amended(
    account: Account, entry: Entry, issued: LinesIssued, open_month: Month
) -> Iterator[Posted]:
    document = issued.settlement if isinstance(issued, SettlementIssued) else ""
    for amendment in account.amendments[entry.originator_version]:
        for figures in postings.of_amendment(amendment, issued.issued_on, open_month):
            yield Posted(figures, document, amendment.line.bill or "", issued.issued_on)


def _settled(
    account: Account, entry: Entry, issued: LinesIssued, open_month: Month
) -> Iterator[SettledRow]:
    notice = issued if isinstance(issued, SettlementIssued) else None
    for place, amendment in enumerate(account.amendments[entry.originator_version]):
        line = amendment.line
        yield SettledRow(
            account=account.account_id,
            kind=line.kind,
            tariff=postings.tariff_of(amendment),
            issued_on=iso(issued.issued_on),
            booked_month=postings.booked(issued.issued_on, open_month).booked_month,
            causes=" ".join(line.causes),
            settlement=notice.settlement if notice else None,
            due_on=iso(notice.due_on) if notice else None,
            bill=line.bill,
            period_end=_text(line.period_end),
            reason=entry.origin.reason,
            litres=_litres(line.after.usage if line.after else None),
            billed=line.billed,
            rerated=line.rerated,
            amount=line.amount,
            tax=line.tax,
            waived=line.waived,
            time_barred=int(line.time_barred),
            line=place,
        )


def _posting_rows(account_id: str, posted: Iterable[Posted]) -> list[tuple[str, Row]]:
    return [
        ("postings", (*each.figures, account_id, each.document, each.bill, iso(each.day), line))
        for line, each in enumerate(posted)
    ]


def receipt_rows(receipt: Receipt, entry: Entry, open_month: Month) -> list[tuple[str, Row]]:
    """The same as `rows_for`, for an entry that a receipt has applied."""
    posted = [
        Posted(postings.of_unmatched(x.day, x.amount, open_month), receipt.receipt_id, "", x.day)
        for x in receipt.movements.get(entry.originator_version, ())
    ]
    return _posting_rows("", posted)


def receipt_row(receipt: Receipt) -> Row:
    """The receipt's row in `receipts`."""
    recorded = receipt.recorded
    arrived = (receipt.receipt_id, iso(recorded.received_on), recorded.amount)
    return (*arrived, receipt.waiting, receipt.status, recorded.personal)


def add_to_totals(totals: Totals, rows: Iterable[Row]) -> None:
    """Sums rows of bills or postings."""
    width = len(DIMENSIONS)
    groups: dict[Row, list[Row]] = {}
    for row in rows:
        groups.setdefault(row[:width], []).append(row[width : width + len(MEASURES)])
    for key, measures in groups.items():
        totals[key] = [
            sum(each) for each in zip(*measures, *filter(None, [totals.get(key)]), strict=True)
        ]


def account_row(account: Account) -> Row:
    """The account's summary, as a plain tuple: that crosses from a worker faster."""
    state = account.state
    contracts, (oldest_due, later) = state.agreement.contracts, state.receivables.due_dates()
    return tuple(
        Summary(
            account=account.account_id,
            tariff=contracts[-1].tariff if contracts else None,
            last_read=iso(state.readings[-1].date) if state.readings else None,
            billed_through=iso(state.billed_through) if state.billed_through > date.min else None,
            to_bill=_text(next_work(account)),
            oldest_due=_text(oldest_due),
            coming_due=" ".join([f"{iso(day)}:{yen}" for day, yen in later]) or None,
            unsettled_from=_text(account.unsettled_from),
            closed=int(account.closed),
            balance=account.balance,
            version=account.version,
        )
    )


def summary_after_reading(summary: Sequence[Any], day: date) -> Row:
    """The summary after one more reading that ends a period, and changes nothing else."""
    account_id, tariff, _, billed_through, to_bill, *same, version = summary
    return (account_id, tariff, iso(day), billed_through, to_bill or iso(day), *same, version + 1)


def _text(day: date | None) -> str | None:
    return iso(day) if day else None


def _litres(usage: Decimal | None) -> int | None:
    return None if usage is None else int(usage * 1000)
