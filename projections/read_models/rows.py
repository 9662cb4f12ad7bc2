"""The read-model rows that follow from each event, in the order of their table's columns.

A row here lacks its `position`, which only the writer knows.
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any

from domain.account.aggregate import Account
from domain.account.billing import next_work
from domain.dates import iso, month_of
from domain.events.documents import (
    BillIssued,
    DebitRequested,
    LateChargeIssued,
    SettlementIssued,
    SettlementLine,
    UnderchargeWaived,
)
from domain.events.envelope import Entry
from domain.events.inputs import ContractSigned, PaymentReceived
from domain.pricing.price import Price
from projections.read_models.tables import DIMENSIONS, MEASURES, accounts

Row = tuple[Any, ...]
Totals = dict[Row, list[int]]

# All of `accounts` but the position and the mark, which only the writer knows.
SUMMARY_COLUMNS = tuple(accounts.columns)[:-2]

MONEY_KINDS = {
    "payments": "payment",
    "returns": "return",
    "refunds": "refund",
    "write_offs": "write_off",
}


def rows_for(account: Account, entry: Entry) -> list[tuple[str, Row]]:
    """Pairs of table name and row, for an entry that the account has applied."""
    data, number = entry.data, account.account_id
    if type(data) is BillIssued:
        priced = _priced("bill", data.period_end, data.issued_on, data.price, 1)
        days = (data.period_start, data.period_end, data.issued_on, data.due_on)
        return [("bills", (*priced, number, *map(iso, days), int(data.estimated)))]
    if account.movements and entry.originator_version in account.movements:
        return _numbered("postings", _money(account, entry.originator_version))
    if isinstance(data, SettlementIssued | UnderchargeWaived):
        return _settled(number, data, entry.origin.reason)
    if isinstance(data, LateChargeIssued):
        rate, day = str(data.tax_rate or ""), data.issued_on
        figures = _unpriced(data.kind, day, day, "", rate, data.amount, data.tax)
        return [("postings", (*figures, number, data.late_charge, data.bill, str(day), "", 0))]
    if isinstance(data, ContractSigned):
        return [("contracts", (data.tariff, number))]
    if isinstance(data, DebitRequested):
        row = (data.request, number, str(data.debit_on), data.customer_number, data.amount)
        return [("debit_requests", row)]
    return []


def _numbered(table: str, rows: Iterable[Row]) -> list[tuple[str, Row]]:
    return [(table, (*row, line)) for line, row in enumerate(rows)]


def _priced(kind: str, end: date, issued_on: date, price: Price, sign: int) -> Row:
    return (
        kind,
        month_of(end),
        month_of(issued_on),
        price.tariff,
        price.tariff_class or "",
        price.band or "",
        price.discount or "",
        str(price.tax_rate),
        str(price.subsidy or ""),
        sign,
        sign * int(price.usage * 1000),
        sign * price.discount_given,
        sign * price.total,
        sign * price.tax,
    )


def _unpriced(kind: str, day: date, on: date, tariff: str, rate: str, amount: int, tax: int) -> Row:
    return (kind, month_of(day), month_of(on), tariff, "", "", "", rate, "", 0, 0, 0, amount, tax)


def _money(account: Account, version: int) -> Iterator[Row]:
    for data, amount in account.movements[version]:
        figures = _unpriced(MONEY_KINDS[data.KIND], data.day, data.day, "", "", amount, 0)
        method = data.method if isinstance(data, PaymentReceived) else None
        yield (*figures, account.account_id, data.reference, "", str(data.day), method or "")


def _settled(
    number: str, data: SettlementIssued | UnderchargeWaived, reason: str | None
) -> list[tuple[str, Row]]:
    document, due_on = None, None
    if isinstance(data, SettlementIssued):
        document, due_on = data.settlement, str(data.due_on)
    on, lines, postings = data.issued_on, [], []
    for line in data.lines:
        basis = line.after or line.before or line.uplift
        tariff = basis.tariff if basis else ""
        end = str(line.period_end) if line.period_end else None
        words = (number, line.kind, tariff, str(on), line.cause, document, due_on, line.bill, end)
        amounts = (line.billed, line.rerated, line.amount, line.tax, line.waived)
        lines.append((*words, reason, *amounts, int(line.time_barred)))
        tail = (number, document or "", line.bill or "", str(on), "")
        postings += [(*figures, *tail) for figures in _line_figures(line, on, tariff)]
    return _numbered("settlement_lines", lines) + _numbered("postings", postings)


def _line_figures(line: SettlementLine, on: date, tariff: str) -> Iterator[Row]:
    day, rate = line.period_end or on, str(line.tax_rate)
    if line.uplift:
        amount, tax = line.amount + line.waived, line.tax + line.waived_tax
        yield _unpriced("uplift", day, on, tariff, rate, amount, tax)
    for price, sign in ((line.before, -1), (line.after, 1)):
        if price:
            yield _priced("settlement", day, on, price, sign)
    if line.waived or line.waived_tax:
        yield _unpriced("waiver", day, on, tariff, rate, -line.waived, -line.waived_tax)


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
    """The account's summary: its values for SUMMARY_COLUMNS."""
    state = account.state
    contracts, due = state.agreement.contracts, state.receivables.oldest_due()
    work = next_work(account)
    return (
        account.account_id,
        contracts[-1].tariff if contracts else None,
        iso(state.readings[-1].date) if state.readings else None,
        iso(state.billed_through) if state.billed_through > date.min else None,
        iso(work) if work else None,
        iso(due) if due else None,
        int(account.closed),
        state.receivables.balance,
        account.version,
    )


def summary_after_reading(summary: Sequence[Any], day: date) -> Row:
    """The summary after one more reading that ends a period, and changes nothing else."""
    number, tariff, _, billed_through, to_bill, *money, version = summary
    return (number, tariff, iso(day), billed_through, to_bill or iso(day), *money, version + 1)
