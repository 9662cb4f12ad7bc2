"""What each bill, settlement, late charge and movement of money adds to the books."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from domain.account.history import Amendment
from domain.account.movements import Movement
from domain.dates import Month, month_of
from domain.events.documents import LateChargeIssued
from domain.pricing.price import Price
from projections.read_models.posting_kinds import Kind

# The method of payment of money that a bank statement brought.
BANK_TRANSFER = "transfer"


class Figures(NamedTuple):
    """The DIMENSIONS and MEASURES with which a row of `bills` or `postings` begins."""

    kind: Kind
    month: Month
    booked_month: Month
    moved_from: Month
    tariff: str = ""
    tariff_class: str = ""
    band: str = ""
    discount: str = ""
    tax_class: str = ""
    subsidy_rate: str = ""
    method: str = ""
    periods: int = 0
    litres: int = 0
    discount_amount: int = 0
    amount: int = 0
    tax: int = 0


class Booking(NamedTuple):
    """The month whose books take something, and the closed one that would have, or ""."""

    booked_month: Month
    moved_from: Month


def booked(day: date, open_month: Month) -> Booking:
    """Something of that day is booked in its own month, or else in the first that is open."""
    month = month_of(day)
    return Booking(month, "") if month >= open_month else Booking(open_month, month)


def of_price(
    kind: Kind, month: Month, booking: Booking, price: Price, sign: int = 1
) -> list[Figures]:
    """A period's gas, and then its other charges and its stacked discounts. -1 reverses them."""
    gas = Figures(
        kind,
        month,
        *booking,
        price.tariff,
        price.tariff_class or "",
        price.band or "",
        price.discount or "",
        str(price.tax_rate),
        str(price.subsidy or ""),
        "",
        sign,
        sign * int(price.usage * 1000),
        sign * price.discount_given,
        sign * price.gas_total,
        sign * price.gas_tax,
    )
    stacked = price.stacked()
    if not stacked and price.other_charges is None:
        return [gas]
    place = Figures(kind, month, *booking, gas.tariff, gas.tariff_class, gas.band)
    charges = [
        place._replace(kind="charge", tax_class=str(tax_class), amount=sign * total, tax=sign * tax)
        for tax_class, total, tax in price.other_charges_by_class()
    ]
    discounts = [
        place._replace(
            kind="discount_billed" if kind == "bill" else "discount_settled",
            discount=line.id or "",
            periods=gas.periods,
            litres=gas.litres,
            discount_amount=-sign * int(line.amount),
        )
        for line in stacked
    ]
    own = gas.discount_amount - sum(each.discount_amount for each in discounts)
    return [gas._replace(discount_amount=own), *charges, *discounts]


def tariff_of(amendment: Amendment) -> str:
    """The tariff that a settlement line counts under: the one that prices its period now."""
    line = amendment.line
    basis = line.after or line.before or line.uplift
    return basis.tariff if basis else ""


def of_amendment(amendment: Amendment, issued_on: date, open_month: Month) -> Iterator[Figures]:
    """A settlement line. A waived difference is settled in full, and then waived."""
    line = amendment.line
    month, booking = month_of(line.period_end or issued_on), booked(issued_on, open_month)
    for price, sign in ((line.before, -1), (line.after, 1)):
        if price:
            yield from of_price("settlement", month, booking, price, sign)
    kind: Kind = "uplift" if line.uplift else "settlement"
    rest = Figures(kind, month, *booking, tariff_of(amendment))
    for tax_class, total, tax in amendment.beyond_price:
        yield rest._replace(tax_class=str(tax_class), amount=total, tax=tax)
    for tax_class, total, tax in amendment.waived:
        yield rest._replace(kind="waiver", tax_class=str(tax_class), amount=-total, tax=-tax)


def of_late_charge(late: LateChargeIssued, open_month: Month) -> Figures:
    """A late price bears tax at its bill's rate. Interest is exempt (非課税)."""
    return Figures(
        late.kind,
        month_of(late.issued_on),
        *booked(late.issued_on, open_month),
        tax_class=str(late.tax_rate or "exempt"),
        amount=late.amount,
        tax=late.tax,
    )


def of_movement(moved: Movement, open_month: Month) -> Figures:
    """Money, a write-off, or a balance that was taken over."""
    return Figures(
        moved.kind,
        month_of(moved.day),
        *booked(moved.day, open_month),
        tax_class=str(moved.tax_class or ""),
        method=moved.method or "",
        amount=moved.amount,
        tax=moved.tax,
    )


def of_unmatched(day: date, arrived: int, open_month: Month) -> Figures:
    """Money that waits for its account. Like a payment, it is negative when it arrives."""
    return Figures(
        "unmatched", month_of(day), *booked(day, open_month), method=BANK_TRANSFER, amount=-arrived
    )
