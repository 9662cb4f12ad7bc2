"""Gas that has been supplied and not yet read, estimated by tariff. It is no posting."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from sqlalchemy import func

from domain.account.aggregate import Account
from domain.amounts import ONE, ZERO, cut
from domain.dates import DAY, iso
from domain.errors import NeedsHistory
from domain.messages import Message, phrase, sentences, term
from domain.metering.periods import Metering
from projections.read_models.source import Source, Start
from projections.read_models.tables import accounts
from projections.reports import definition as d
from projections.reports.definition import Column, Filters, Key, Report, Rows, counted_off
from projections.reports.queries import changed_since
from projections.reports.walk import account_pieces

# An account that is read monthly has a whole billed period after a bill that is this old.
_LOOK_BACK = 35 * DAY


class Pace(NamedTuple):
    """What one day of supply brings: m³, and yen with and of tax."""

    usage: Decimal
    total: Decimal
    tax: Decimal


class Unread(NamedTuple):
    """One account's days since its last reading, and its pace if it has a billed period."""

    tariff: str
    days: int
    pace: Pace | None


@dataclass(slots=True)
class _Sum:
    """The accounts of one tariff. The figures are those of the `paced_days` alone."""

    accounts: int = 0
    days: int = 0
    paced_accounts: int = 0
    paced_days: int = 0
    usage: Decimal = ZERO
    total: Decimal = ZERO
    tax: Decimal = ZERO

    def add(self, unread: Unread) -> None:
        self.accounts, self.days = self.accounts + 1, self.days + unread.days
        if pace := unread.pace:
            self.paced_accounts += 1
            self.paced_days += unread.days
            self.usage += pace.usage * unread.days
            self.total += pace.total * unread.days
            self.tax += pace.tax * unread.days


def _unread(account: Account, on: date) -> Unread | None:
    """None if the account was out of supply on that day, or was read on it."""
    readings = [each for each in account.state.readings if each.date <= on]
    billed = [x for x in account.since_resumed.bills.values() if x.end <= on and x.price]
    if not (billed or account.complete):
        raise NeedsHistory
    metering, contracts = Metering(readings), account.state.agreement.contracts
    if not (metering.supplying and contracts):
        return None
    read = metering.periods[-1].end if metering.periods else readings[0].date
    # The day of an opening reading is itself a day of supply.
    opened = [each.date - DAY for each in readings if each.kind == "opening" and each.date >= read]
    days = (on - (opened[-1] if opened else read)).days
    if days <= 0:
        return None
    last = max(billed, key=lambda each: each.end, default=None)
    if last is None or (price := last.price) is None:
        signed = [each for each in contracts if each.day <= on] or contracts[:1]
        return Unread(signed[-1].tariff, days, None)
    length = Decimal((last.end - last.start).days + 1)
    pace = Pace(price.usage / length, price.gas_total / length, price.gas_tax / length)
    return Unread(price.tariff, days, pace)


def _rows(source: Source, filters: Filters, after: Key | None) -> Rows:
    c, on = accounts.c, filters.day
    in_supply = c.last_read.is_not(None) & (
        (c.closed == 0) | (func.coalesce(c.last_read, "") > iso(on))
    )
    sums: dict[str, _Sum] = defaultdict(_Sum)
    whole = Filters(account=filters.account)  # with no limit: a sum cannot pause
    for ids in account_pieces(source, whole, None, in_supply | changed_since(source)):
        for _, unread in source.work_on(
            ids, partial(_unread, on=on), Start(before=on - _LOOK_BACK)
        ):
            if unread and filters.tariff in (None, unread.tariff):
                sums[unread.tariff].add(unread)
    return counted_off([_row(tariff, sums[tariff]) for tariff in sorted(sums)], after)


def _row(tariff: str, found: _Sum) -> tuple[Any, ...]:
    head = (tariff, found.accounts, found.days)
    if not found.paced_days:
        why = Message(
            "accrual_unknown", "No estimate: none of these accounts has a billed period to go by."
        )
        return *head, None, None, None, None, why
    # Rounded first to a thousandth, so that a sum that is whole is not cut to just below it.
    usage, total, tax = (
        (each * found.days / found.paced_days).quantize(ONE / 1000)
        for each in (found.usage, found.total, found.tax)
    )
    method = Message(
        "accrual_by_last_period",
        "Each account's days since its last reading × the usage and gas charge of a day in its "
        "last billed period, as settled.",
    )
    if others := found.accounts - found.paced_accounts:
        averaged = phrase(
            "The others' average day stands in for accounts with no billed period: {count:,}.",
            count=others,
        )
        method = sentences(method, averaged)
    return *head, cut(usage, ONE / 10), int(total), int(tax), int(total) - int(tax), method


ACCRUAL = Report(
    "accrual",
    term("report", "Accrual"),
    phrase(
        "How much gas had been supplied and not yet read on a day? It is an estimate, and "
        "changes no balance."
    ),
    (
        d.TARIFF,
        Column("accounts", term("column", "Accounts"), "count", summed=True),
        Column("unread_days", term("column", "Unread days"), "count", summed=True),
        d.USAGE,
        d.TOTAL_WITH_TAX,
        d.TAX,
        d.NET,
        Column("method", term("column", "Method of estimate"), footnote=True),
    ),
    ("tariff", "account", "on"),
    _rows,
)
