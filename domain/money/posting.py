"""What each document does to an account's receivables."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date

from msgspec.structs import replace

from domain.dates import next_bank_day
from domain.errors import NeedsHistory
from domain.events.documents import BillIssued, LateChargeIssued, SettlementIssued
from domain.events.settlement_line import SettlementLine
from domain.money.receivables import Receivables
from domain.money.records import Credit, Debt, Fall, Lateness
from domain.pricing.price import Price


def post_bill(
    receivables: Receivables, bill: BillIssued, billed_through: date, format_1: int
) -> None:
    """Adds a bill's debt. `format_1` is its event's version, if the first release issued it.

    A bill for days that were billed before is a rise: it runs from its issue, with no late charge.
    """
    price, end = bill.price, bill.period_end
    untaxed = 0 if price.other_charges is None else _untaxed(price)
    if bill.since < billed_through:
        day = max(bill.issued_on, billed_through, end)
        receivables.bill_again(bill.period_start, end, day)
        # The first release counted such a bill's due date from its reading.
        pay_by = max(bill.due_on, bill.issued_on + (bill.due_on - end)) if format_1 else bill.due_on
        debt = Debt(
            bill.bill,
            "replacement",
            day,
            bill.due_on,
            pay_by,
            max(0, price.total),
            price.tax_rate,
            period_end=end,
            untaxed=max(0, untaxed),
        )
    else:
        lateness = Lateness(
            price.tariff, price.version, price.gas_total, price.gas_tax, bill.issued_on
        )
        pay_by = bill.early_until or bill.due_on
        debt = Debt(
            bill.bill,
            "bill",
            end,
            bill.due_on,
            pay_by,
            max(0, price.total),
            price.tax_rate,
            lateness,
            untaxed=max(0, untaxed),
        )
    receivables.add_debt(debt)
    if price.total < 0:
        receivables.add_credit(
            Credit(debt.day, bill.bill, -price.total, exempt=True, kind="document")
        )
    if end > billed_through:
        receivables.late_through = max(receivables.late_through, end)
        # The first release's late charges stay in view until they are checked by the present rules.
        if not (format_1 and any(each.kind == "late_charge" for each in receivables.debts)):
            receivables.checked_before = end
        if bill.unsettled_from:
            receivables.changing(min(end, bill.unsettled_from))
        if format_1:
            receivables.assessed_in_format_1 = (format_1, end)


def post_lines(receivables: Receivables, lines: Sequence[SettlementLine], day: date) -> list[Debt]:
    """Applies the falls and the new terms of settlement lines. A fall counts as if it always had.

    Returns the debts that were lowered.
    """
    falling = {line.subject: line for line in lines if line.amount < 0}
    falls = {subject: -line.amount for subject, line in falling.items()}
    prices = {line.subject: line.after for line in lines if line.period_end and not line.past_bill}
    lowered = _lower(receivables, falls, prices)
    for debt, amount in lowered:
        days = _days_moved(falling[debt.subject or debt.document])
        receivables.add_fall(Fall(debt.day, amount, day, days))
    for subject, line in falling.items():
        if left := falls[subject]:
            since = line.period_end or day
            receivables.add_credit(
                Credit(since, subject, left, (subject,), exempt=True, kind="document")
            )
            receivables.add_fall(Fall(since, left, day))
    return [debt for debt, _ in lowered]


def _days_moved(line: SettlementLine) -> tuple[date, date] | None:
    """The days of a period before and after a line, if the line makes it lose or gain any."""
    if not (line.moves_days and line.period_start and line.period_end):
        return None
    return min(line.period_start, line.start_before or date.max), line.period_end


def _lower(
    receivables: Receivables, falls: dict[str, int], prices: dict[str, Price | None]
) -> list[tuple[Debt, int]]:
    """Takes each fall off its subject's debts, latest first. What is left over stays in `falls`.

    Returns each debt that fell, and by how much.
    """
    lowered, debts, left = [], receivables.debts, sum(falls.values())
    for at in reversed(range(len(debts))):
        if not (left or prices):
            break
        debt = debts[at]
        subject = debt.subject or debt.document
        if subject not in falls and debt.document not in prices:
            continue
        # A past bill's debt is only what was left unpaid of it, so its fall becomes a credit.
        taken = 0 if debt.kind == "taken_over" else min(debt.amount, falls.get(subject, 0))
        if taken:
            falls[subject] -= taken
            left, debt = left - taken, replace(debt, amount=debt.amount - taken)
            lowered.append((debt, taken))
        if debt.document in prices:
            now = prices.pop(debt.document)
            debt = replace(debt, lateness=debt.lateness and _rerated(debt.lateness, now))
        if debt is not debts[at]:
            receivables.changing(debt.day)
            debts[at] = debt
    if prices or (left and (receivables.unlisted or receivables.listed_from > date.min)):
        receivables.changing(date.min)  # raises, if the list is not whole
    return lowered


def _rerated(lateness: Lateness, now: Price | None) -> Lateness:
    """The terms become those of the tariff that now prices the period. The base never rises."""
    if now is None:
        return replace(lateness, base=0, tax=0)
    lateness = replace(lateness, tariff=now.tariff, version=now.version)
    if now.gas_total < lateness.base:
        return replace(lateness, base=now.gas_total, tax=now.gas_tax)
    return lateness


def post_settlement(
    receivables: Receivables, settlement: SettlementIssued, billed_through: date
) -> None:
    """Applies a settlement's falls, and adds a debt for each rise."""
    day = max(settlement.issued_on, billed_through)
    lowered = post_lines(receivables, settlement.lines, day)
    offsets = tuple(dict.fromkeys(each.document for each in lowered))
    # The notice asks only for the net, so no rise may claim money sooner than what fell for it.
    pay_by = max([settlement.due_on, *(each.deadline for each in lowered)])
    for line in settlement.lines:
        if line.amount > 0:
            if days := _days_moved(line):
                receivables.bill_again(*days, day)
            was, now = (_untaxed(each) for each in (line.before, line.after))
            receivables.add_debt(
                Debt(
                    settlement.settlement,
                    "settlement",
                    day,
                    settlement.due_on,
                    pay_by,
                    line.amount,
                    line.tax_rate,
                    subject=line.subject,
                    period_end=line.period_end,
                    untaxed=max(0, now - was),
                    offsets=offsets,
                )
            )


def _untaxed(price: Price | None) -> int:
    return sum(int(each.amount) for each in price.lines if each.untaxed) if price else 0


def late_subject(bill: str) -> str:
    """What the late charges on one bill share, so that a reversal finds them."""
    return f"late {bill}"


def lower_late_charges(receivables: Receivables, falls: Mapping[str, int]) -> None:
    """Takes these amounts off the late charges on these bills."""
    _lower(receivables, {late_subject(bill): amount for bill, amount in falls.items()}, {})


def post_late_charge(
    receivables: Receivables, late: LateChargeIssued, billed_through: date, format_1: bool
) -> None:
    """Adds a late charge's debt, or lowers an earlier one, and notes it on the bill."""
    if format_1:
        receivables.changing(date.min)
    at = receivables.find(late.bill)
    if at is None:
        receivables.changing(date.min)  # raises, if the list is not whole
    elif was := (bill := receivables.debts[at]).lateness or _replaced_in_format_1(bill):
        charged = was.charged + late.amount
        now = replace(
            was,
            kind=late.kind,
            charged=charged,
            charged_tax=was.charged_tax + late.tax,
            charged_in_format_1=charged if format_1 else was.charged_in_format_1,
        )
        receivables.debts[at] = replace(bill, lateness=now)
    for credit in reversed(receivables.credits):
        if credit.day <= receivables.late_through:
            break
        if credit.reference in late.payments:  # after supply has ended, no bill carries it
            receivables.late_through = credit.day
    if late.amount < 0:
        checked_before = receivables.checked_before
        lower_late_charges(receivables, {late.bill: -late.amount})
        if late.issued_with:  # the bill that carries it has allowed for the money that it frees
            receivables.checked_before = checked_before
    elif late.amount:
        day = billed_through if late.issued_with else max(late.issued_on, billed_through)
        receivables.add_debt(
            Debt(
                late.late_charge,
                "late_charge",
                day,
                late.due_on,
                late.due_on,
                late.amount,
                late.tax_rate,
                subject=late_subject(late.bill),
            )
        )


def _replaced_in_format_1(bill: Debt) -> Lateness | None:
    """The first release put late charges on replacement bills. On a base of 0 they are reversed."""
    return Lateness("", date.min, 0, 0) if bill.kind == "replacement" else None


def post_attempt(receivables: Receivables, documents: Collection[str], count: int) -> None:
    """Counts a debit request for these documents, or with -1 takes it back."""
    if receivables.unlisted:
        raise NeedsHistory
    debts, left = receivables.debts, set(documents)
    for at in reversed(range(len(debts))):
        if debts[at].document in left and debts[at].kind == "bill":
            debts[at] = replace(debts[at], attempts=debts[at].attempts + count)
            left.remove(debts[at].document)
            if not left:
                return


def post_extension(receivables: Receivables, document: str, extended_to: date | None) -> None:
    """Moves a document's deadlines to at least that day, past holidays. None puts them back.

    A rise that was set against a fall of it claims no money sooner, and is not put back.
    """
    if receivables.find(document) is None:
        receivables.changing(date.min)  # raises, if the list is not whole
    day, documents = extended_to and next_bank_day(extended_to), {document}
    for at, debt in enumerate(receivables.debts):
        if debt.document == document:
            receivables.changing(debt.day)
            receivables.debts[at] = replace(debt, extended_to=day)
        elif day and not documents.isdisjoint(debt.offsets):
            receivables.changing(debt.day)
            receivables.debts[at] = replace(debt, pay_by=max(debt.pay_by, day))
            documents.add(debt.document)
