"""The command that records the differences that re-rating has found."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import NamedTuple

from domain.account.aggregate import Account
from domain.catalog.aggregate import DEFAULT_TERMS, Catalog
from domain.events.documents import LinesIssued, PeriodsRerated, SettlementIssued, UnderchargeWaived
from domain.events.settlement_line import SettlementLine
from domain.messages import Message
from domain.tariff.payment import PaymentTerms


class Differences(NamedTuple):
    """What is right less what was billed, and the terms on which a rise falls due.

    The lines leave out the billed periods that cannot be priced for what they `need`, and the
    `unconfirmed` past bills. `rollovers` tells of those whose new usage is hard to believe.
    `may_fall` says that confirming the past bills could lower what is owed.
    """

    lines: Sequence[SettlementLine] = ()
    terms: PaymentTerms = DEFAULT_TERMS
    needs: Sequence[Message] = ()
    unconfirmed: Sequence[date] = ()
    rollovers: Sequence[Message] = ()
    may_fall: bool = False


# Finds an account's differences on a day. projections.settlement has the one that is used.
Rerate = Callable[[Account, Catalog, date], Differences]


def documents_for(
    account: Account,
    lines: Sequence[SettlementLine],
    terms: PaymentTerms,
    on: date,
    issued_with: str | None = None,
) -> list[LinesIssued]:
    """Sorts lines into a settlement, a waiver and a silent re-rating. Any may be absent."""
    # Periods that trade days stand in one document, so that a waiver can follow the days.
    trade_is_charged = any(line.amount for line in lines if line.moves_days)
    rerated: list[SettlementLine] = []
    waived: list[SettlementLine] = []
    charged: list[SettlementLine] = []
    for line in lines:
        if line.amount or (line.waived and line.moves_days and trade_is_charged):
            charged.append(line)
        else:
            (waived if line.waived else rerated).append(line)
    found: list[LinesIssued] = []
    if charged:
        name = f"{account.account_id}-S{account.state.settlements + 1}"
        found.append(
            SettlementIssued(
                settlement=name,
                issued_on=on,
                due_on=terms.due_on(on, on),
                lines=tuple(charged),
                issued_with=issued_with,
            )
        )
    if waived:
        found.append(UnderchargeWaived(issued_on=on, lines=tuple(waived)))
    if rerated:
        found.append(PeriodsRerated(issued_on=on, lines=tuple(rerated)))
    return found


def replaced_lines(lines: Iterable[SettlementLine]) -> list[SettlementLine]:
    """The lines that must go out before a replacement bill, so that no day is asked for twice."""
    return [line for line in lines if line.moves_days and (line.amount < 0 or line.waived)]


def issued_too_early(period_end: date, on: date) -> Message:
    """What holds a document whose period has not yet ended."""
    return Message(
        "period_not_over",
        "The period ends on {end}, after the day of issue, {on}. Issue it on or after that day, "
        "or correct the reading's date.",
        end=period_end,
        on=on,
    )


def below_open_debit(account: Account, change: int = 0) -> Message | None:
    """A warning, if the bank has been asked for more than is owed, or will be after a change."""
    debits = account.state.open_debits
    if not debits:
        return None
    asked, owed = sum(each.amount for each in debits), account.balance + change
    if owed >= asked:
        return None
    return Message(
        "below_open_debit",
        "Account {account} now owes {owed:,} yen, but the open debit {request} asks for "
        "{asked:,}. Have the bank stop it, or refund the difference afterwards.",
        account=account.account_id,
        owed=max(0, owed),
        request=debits[-1].request,
        asked=asked,
    )
