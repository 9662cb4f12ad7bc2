"""The one table of the kinds of posting. The journal, revenue, balances and the overview follow it.

The order is that of the journal's entries within a month, so a new kind goes at the end.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from domain.events.ledger_accounts import LedgerAccount
from domain.messages import Message, term

BalanceColumn = Literal["charged", "paid", "refunded", "written_off", "taken_over"]
RevenueColumn = Literal["billed", "settled", "late_charges", "other_charges"]
# How the consumption tax return counts a taxed amount (税区分).
TaxedAs = Literal["taxable_sale", "sale_reduced", "bad_debt", "bad_debt_recovered"]
Kind = Literal[
    "bill",
    "settlement",
    "uplift",
    "waiver",
    "late_price",
    "interest",
    "payment",
    "return",
    "refund",
    "write_off",
    "charge",
    "recovery",
    "write_off_lapsed",
    "taken_over",
    "unmatched",
    "discount_billed",
    "discount_settled",
]


@dataclass(frozen=True, slots=True)
class PostingKind:
    """How one kind of posting is booked and reported.

    The journal debits `account` with its amount, and credits `against` with the amount less tax.
    A kind with no `against` moves no money, and only carries figures for a report.
    """

    title: Message
    against: LedgerAccount | None
    balance: BalanceColumn | None = None
    revenue: RevenueColumn | None = None
    account: LedgerAccount = "receivables"
    # The column of the discounts report that its discounts count in.
    discounts: Literal["billed", "settled"] | None = None
    # Whether it carries a period's tariff, usage and subsidy.
    priced: bool = False
    taxed_as: TaxedAs = "taxable_sale"


POSTING_KINDS: dict[Kind, PostingKind] = {
    "bill": PostingKind(
        term("posting", "Bill"), "gas_sales", "charged", "billed", discounts="billed", priced=True
    ),
    "settlement": PostingKind(
        term("posting", "Settlement"),
        "gas_sales",
        "charged",
        "settled",
        discounts="settled",
        priced=True,
    ),
    "uplift": PostingKind(term("posting", "Uplift"), "gas_sales", "charged", "settled"),
    "waiver": PostingKind(
        term("posting", "Waiver"), "sales_allowances", "charged", "settled", taxed_as="sale_reduced"
    ),
    "late_price": PostingKind(
        term("posting", "Late price"), "gas_sales", "charged", "late_charges"
    ),
    "interest": PostingKind(
        term("posting", "Late interest"), "interest_income", "charged", "late_charges"
    ),
    "payment": PostingKind(term("posting", "Payment"), "cash", "paid"),
    "return": PostingKind(term("posting", "Returned payment"), "cash", "paid"),
    "refund": PostingKind(term("posting", "Refund"), "cash", "refunded"),
    "write_off": PostingKind(
        term("posting", "Write-off"), "bad_debts", "written_off", taxed_as="bad_debt"
    ),
    "charge": PostingKind(
        term("posting", "Other charge"), "other_sales", "charged", "other_charges"
    ),
    "recovery": PostingKind(
        term("posting", "Bad debt recovered"),
        "bad_debts_recovered",
        "written_off",
        taxed_as="bad_debt_recovered",
    ),
    "write_off_lapsed": PostingKind(
        term("posting", "Write-off taken back"), "bad_debts", "written_off", taxed_as="bad_debt"
    ),
    "taken_over": PostingKind(term("posting", "Taken over"), "takeover_clearing", "taken_over"),
    "unmatched": PostingKind(term("posting", "Unmatched money"), "cash", account="unmatched_money"),
    # A bill's own row has room for one discount. These carry those that stack on it.
    "discount_billed": PostingKind(term("posting", "Discount as billed"), None, discounts="billed"),
    "discount_settled": PostingKind(
        term("posting", "Discount as settled"), None, discounts="settled"
    ),
}


def kinds(test: Callable[[PostingKind], object]) -> list[Kind]:
    """The kinds that pass a test, in the table's order."""
    return [name for name, kind in POSTING_KINDS.items() if test(kind)]
