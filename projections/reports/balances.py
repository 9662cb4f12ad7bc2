"""What each account has been charged, what it has paid, and what is left."""

from collections import Counter, defaultdict

from sqlalchemy import func, select

from domain.dates import Month
from domain.messages import phrase, term
from projections.read_models.source import Source
from projections.read_models.tables import accounts, bills, contracts, postings
from projections.reports import definition as d
from projections.reports.definition import Filters, Key, Report, Rows, yen
from projections.reports.queries import billed_months, changed_since, matching, pieces


def _rows(source: Source, filters: Filters, after: Key | None) -> Rows:
    months, changed = billed_months(source), changed_since(source)
    query = select(accounts.c.account, changed).where(
        *matching(accounts.c.account, filters.account)
    )
    if filters.tariff:
        query = query.where(changed | (accounts.c.tariff == filters.tariff))
    for piece in pieces(source, query, (accounts.c.account,), after, largest=1024):
        sums = _sums(source, [number for number, _ in piece], months)
        unsure = [number for number, later in piece if later]
        if filters.tariff:
            left_out = set(unsure) - _holders(source, unsure, filters.tariff)
        else:
            left_out = _not_yet_open(source, [number for number in unsure if number not in sums])
        for number, _ in piece:
            if number not in left_out:
                yield (number,), (number, *_figures(sums[number]))


def _figures(by_kind: Counter[str]) -> tuple[int, ...]:
    balance, paid = by_kind.total(), -by_kind["payment"] - by_kind["return"]
    refunded, written_off = by_kind["refund"], -by_kind["write_off"]
    return balance + paid - refunded + written_off, paid, refunded, written_off, balance


def _sums(source: Source, numbers: list[str], months: list[Month]) -> dict[str, Counter[str]]:
    sums: dict[str, Counter[str]] = defaultdict(Counter)
    for table, narrowed in ((bills, [bills.c.month.in_(months)]), (postings, [])):
        c = table.c
        query = select(c.account, c.kind, func.sum(c.amount)).group_by(c.account, c.kind)
        query = query.where(c.account.in_(numbers), c.position <= source.position, *narrowed)
        for number, kind, amount in source.connection.execute(query):
            sums[number][kind] = int(amount)
    return sums


def _holders(source: Source, numbers: list[str], tariff: str) -> set[str]:
    return {
        account.account_id
        for account in source.replay(numbers)
        if any(each.tariff == tariff for each in account.state.agreement.contracts[-1:])
    }


def _not_yet_open(source: Source, numbers: list[str]) -> set[str]:
    if not numbers:
        return set()
    signed = select(contracts.c.account).where(
        contracts.c.account.in_(numbers), contracts.c.position <= source.position
    )
    return set(numbers) - set(source.connection.execute(signed).scalars())


BALANCES = Report(
    "balances",
    term("report", "Balances"),
    phrase("What each account has been charged and has paid. A negative balance is a credit."),
    (
        d.ACCOUNT,
        yen("charged", term("column", "Charged")),
        yen("paid", term("column", "Paid")),
        yen("refunded", term("column", "Refunded")),
        yen("written_off", term("column", "Written off")),
        yen("balance", term("column", "Balance")),
    ),
    ("tariff", "account"),
    _rows,
    key=(str,),
)
