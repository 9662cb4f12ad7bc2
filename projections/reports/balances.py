"""What each account has been charged, what it has paid, and what is left."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace

from sqlalchemy import func, select

from domain.dates import Month
from domain.messages import phrase, term
from projections.read_models.posting_kinds import POSTING_KINDS, BalanceColumn, kinds
from projections.read_models.source import Source
from projections.read_models.tables import accounts, bills, contracts, postings
from projections.reports import definition as d
from projections.reports.definition import Filters, Key, Report, Rows, yen
from projections.reports.holders import names_of
from projections.reports.queries import billed_months, changed_since, matching, pieces
from projections.reports.sums import summed
from projections.reports.walk import latest_tariff

IN_BALANCE = kinds(lambda kind: kind.balance)
# How each column counts in the balance.
SIGNS: dict[BalanceColumn, int] = {
    "taken_over": 1,
    "charged": 1,
    "paid": -1,
    "refunded": 1,
    "written_off": -1,
}
TAKEN_OVER = yen("taken_over", term("column", "Taken over"))


def balance_columns(by_kind: Mapping[str, int]) -> dict[str, int]:
    """The columns of SIGNS and their `balance`, from the amounts of each kind of posting."""
    found: dict[str, int] = dict.fromkeys([*SIGNS, "balance"], 0)
    for name, kind in POSTING_KINDS.items():
        if kind.balance and name in by_kind:
            found[kind.balance] += SIGNS[kind.balance] * by_kind[name]
            found["balance"] += by_kind[name]
    return found


def _rows(source: Source, filters: Filters, after: Key | None) -> Rows:
    months, changed = billed_months(source), changed_since(source)
    query = select(accounts.c.account, changed).where(
        *matching(accounts.c.account, filters.account)
    )
    if filters.tariff:
        query = query.where(changed | (accounts.c.tariff == filters.tariff))
    for piece in pieces(source, query, (accounts.c.account,), after, largest=1024):
        ids = [account_id for account_id, _ in piece]
        sums, names = _sums(source, ids, months), names_of(source, ids)
        unsure = [account_id for account_id, later in piece if later]
        if filters.tariff:
            tariffs = source.work_on(unsure, latest_tariff)
            left_out = set(unsure) - {x.account_id for x, its in tariffs if its == filters.tariff}
        else:
            left_out = _not_yet_open(source, [each for each in unsure if each not in sums])
        for account_id in ids:
            if account_id not in left_out:
                row = {
                    "account": account_id,
                    "name": names.get(account_id),
                    **balance_columns(sums[account_id]),
                }
                yield (account_id,), tuple(row[column.name] for column in BALANCES.columns)


def _sums(source: Source, account_ids: list[str], months: list[Month]) -> dict[str, Counter[str]]:
    sums: dict[str, Counter[str]] = defaultdict(Counter)
    for table, narrowed in ((bills, [bills.c.month.in_(months)]), (postings, [])):
        c = table.c
        query = select(c.account, c.kind, func.sum(c.amount)).group_by(c.account, c.kind)
        query = query.where(c.account.in_(account_ids), c.position <= source.position, *narrowed)
        for account_id, kind, amount in source.connection.execute(query):
            sums[account_id][kind] = int(amount)
    return sums


def _not_yet_open(source: Source, account_ids: list[str]) -> set[str]:
    if not account_ids:
        return set()
    signed = select(contracts.c.account).where(
        contracts.c.account.in_(account_ids), contracts.c.position <= source.position
    )
    return set(account_ids) - set(source.connection.execute(signed).scalars())


def _totals(source: Source, filters: Filters) -> Mapping[str, int] | None:
    if filters.tariff:  # the sums know the tariff of each period, and not that of the contract
        return None
    by_kind = Counter[str]()
    for (_, kind), measures in summed(source, filters, IN_BALANCE, "kind").items():
        by_kind[kind] += measures["amount"]
    return balance_columns(by_kind)


BALANCES = Report(
    "balances",
    term("report", "Balances"),
    phrase("What does each account owe now? A negative balance is a credit."),
    (
        d.ACCOUNT,
        yen("charged", term("column", "Charged")),
        yen("paid", term("column", "Paid")),
        yen("refunded", term("column", "Refunded")),
        yen("written_off", term("column", "Written off")),
        yen("balance", term("column", "Balance")),
        replace(TAKEN_OVER, beside="name"),
        d.NAME,
    ),
    ("tariff", "account"),
    _rows,
    key=(str,),
    totals=_totals,
)
