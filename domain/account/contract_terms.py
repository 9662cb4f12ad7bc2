"""Contract terms (契約期間), their renewal, and when a retailer may turn an application down."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from domain.account.aggregate import Account
from domain.catalog.aggregate import Catalog
from domain.dates import DAY, Month, add_months, add_years, first_day, month_of, months_between
from domain.events.inputs import ContractSigned
from domain.messages import Message, Name, as_written, phrase
from domain.tariff.schema import Tariff


@dataclass(frozen=True, slots=True)
class ContractTerm:
    """The term that a contract is in. It `ends` with a month's reading, or with that month."""

    ends: Month
    ends_with_reading: bool
    renewals: int


def first_reading_from(account: Account, day: date) -> date:
    """The reading at which a change of that day takes effect; the day itself until it is read."""
    boundaries = (r.date for r in account.state.readings if r.kind not in ("removed", "installed"))
    return next((each for each in boundaries if each >= day), day)


def _read_before_the_ledger(account: Account, contract: ContractSigned, since: date) -> bool:
    """A contract that was brought over from another system began long before its baseline."""
    first = account.state.readings[0] if account.state.readings else None
    late = months_between(month_of(contract.accepted_on), month_of(since)) > 2
    return late and first is not None and first.date == since and first.kind != "opening"


def term_on(
    account: Account, contract: ContractSigned, tariff: Tariff, day: date
) -> ContractTerm | None:
    """The term that holds a day, if the tariff has terms."""
    if tariff.term is None:
        return None
    since = first_reading_from(account, contract.accepted_on)
    if _read_before_the_ledger(account, contract, since):
        since = contract.accepted_on
    length = tariff.term.months or 12
    if tariff.term.ends_with_month:
        opened = any(r.date == since and r.kind == "opening" for r in account.state.readings)
        start = since if opened else since + DAY
        first = add_months(month_of(start), (tariff.term.ends_with_month - start.month) % 12)
    else:
        first = add_months(month_of(since), length)
    renewals = max(0, -(-months_between(first, month_of(day)) // length))
    return ContractTerm(add_months(first, renewals * length), bool(tariff.term.months), renewals)


def _mid_term(account: Account, contract: ContractSigned, tariff: Tariff, day: date) -> bool:
    effective = first_reading_from(account, day)
    term = term_on(account, contract, tariff, effective)
    return term is not None and term.ends != month_of(effective)


def _first_day(account: Account, tariff: Tariff, accepted_on: date) -> date:
    if tariff.starts == "next_period":
        return first_reading_from(account, accepted_on) + DAY
    month = first_day(month_of(accepted_on))
    before = [
        r.date + DAY for r in account.state.readings if r.date < month and r.kind == "regular"
    ]
    # The previous month's reading may not be in yet.
    return before[-1] if before and before[-1] > month - 31 * DAY else month


def grounds_to_refuse(account: Account, catalog: Catalog, new: ContractSigned) -> Iterator[Message]:
    """The reasons for which the tariffs let the retailer turn this application down."""
    agreement, day = account.state.agreement, new.accepted_on
    wanted = catalog.nearest(new.tariff, day)
    if wanted is None or wanted.general_id == wanted.id:
        return
    starts = _first_day(account, wanted, day)
    earlier = [each for each in agreement.contracts if each.accepted_on < day]
    for old, following in zip(earlier, [*earlier[1:], new], strict=False):
        tariff = catalog.nearest(old.tariff, day)
        if tariff is None:
            continue
        rule, cancelled = tariff.may_refuse, agreement.cancelled(old, following.accepted_on)
        left_on = cancelled.notified_on if cancelled else following.accepted_on
        mid_term = _mid_term(account, old, tariff, left_on)
        clause = (
            phrase(
                " ({tariff} {clause})",
                tariff=Name("tariff", old.tariff),
                clause=as_written(rule.clause),
            )
            if rule.clause
            else ""
        )
        if cancelled or following.tariff == tariff.general_id:
            counts = rule.within_a_year_of and (
                mid_term or rule.within_a_year_of == "any_cancellation"
            )
            if counts and starts < add_years(first_reading_from(account, left_on), 1):
                yield Message(
                    "within_a_year",
                    "it starts within a year of the cancellation of {day}{clause}",
                    day=left_on,
                    clause=clause,
                )
        elif following is new and rule.mid_term_switch and mid_term and old.tariff != new.tariff:
            yield Message(
                "mid_term_switch", "it changes the plan in mid-term{clause}", clause=clause
            )
    if wanted.may_refuse.arrears:
        items = account.state.receivables.allocate(day).items
        arrears = sum(x.open for x in items if x.debt.due < day and x.debt.kind != "refund")
        if arrears:
            yield Message(
                "in_arrears", "the customer is {arrears:,} yen in arrears", arrears=arrears
            )
