"""Double entries (仕訳): one for each month, kind of posting and tax class."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from domain.dates import Month
from domain.events.ledger_accounts import LedgerAccount
from domain.messages import term
from projections.read_models.posting_kinds import POSTING_KINDS, PostingKind, TaxedAs
from projections.read_models.source import Source
from projections.reports.definition import Column, Filters
from projections.reports.queries import rate_in
from projections.reports.subsidy import claims
from projections.reports.sums import summed

# The claim is rounded on a month's sum, so it has entries but no postings of its own.
SUBSIDY_CLAIM = "subsidy"
ENTRY_KINDS: dict[str, PostingKind] = {
    **{name: kind for name, kind in POSTING_KINDS.items() if kind.against},
    SUBSIDY_CLAIM: PostingKind(
        term("posting", "Subsidy claim"), "subsidy_income", account="subsidy_receivable"
    ),
}
OUTSIDE = "outside"
TAX_CATEGORY = Column(
    "tax_category",
    term("column", "Tax category"),
    words={
        "taxable_sale": term("tax category", "taxable sale"),
        "sale_reduced": term("tax category", "reduction of a sale"),
        "bad_debt": term("tax category", "bad debt"),
        "bad_debt_recovered": term("tax category", "bad debt recovered"),
        "exempt": term("tax category", "exempt"),
        OUTSIDE: term("tax category", "outside the tax"),
    },
)


def tax_category(tax_class: str, taxed_as: TaxedAs = "taxable_sale") -> str:
    """The category (税区分) of an amount in a stored tax class."""
    return taxed_as if rate_in(tax_class) is not None else tax_class or OUTSIDE


class Part(NamedTuple):
    """An entry's part for one method of payment. `amount` contains `tax`."""

    method: str
    amount: int
    tax: int


class Line(NamedTuple):
    """One line of an entry. A credit is a negative `debit`. One with a `method` is a part's."""

    account: LedgerAccount
    debit: int
    category: str = OUTSIDE
    method: str | None = None


@dataclass(frozen=True, slots=True)
class JournalEntry:
    """One entry. Its `number` counts within its month."""

    month: Month
    number: int
    kind: str
    tax_class: str
    parts: list[Part]

    @property
    def id(self) -> str:
        """What the journal calls it, such as J202603-2."""
        return f"J{self.month.replace('-', '')}-{self.number}"

    @property
    def accounts(self) -> tuple[LedgerAccount, LedgerAccount]:
        """The ledger account that a positive amount debits, and the one that it credits."""
        rule = ENTRY_KINDS[self.kind]
        if rule.against is None:
            raise TypeError(f"The kind {self.kind} moves no money.")
        return rule.account, rule.against

    @property
    def category(self) -> str:
        """The tax category of the account that it is entered against."""
        return tax_category(self.tax_class, ENTRY_KINDS[self.kind].taxed_as)

    def lines(self) -> dict[str, Line]:
        """Debits and then credits, by their ids, such as J202603-2.1."""
        own, against = self.accounts
        found = [
            Line(own, sum(each.amount for each in self.parts)),
            *(Line(against, x.tax - x.amount, self.category, x.method) for x in self.parts),
            Line("output_tax", -sum(each.tax for each in self.parts)),
        ]
        ordered = sorted((line for line in found if line.debit), key=lambda line: line.debit < 0)
        return {f"{self.id}.{place}": line for place, line in enumerate(ordered, 1)}


def journal_entries(source: Source, filters: Filters) -> list[JournalEntry]:
    """The entries in order. A closed month's keep their numbers, since no posting joins it."""
    parts: dict[tuple[Month, str, str], list[Part]] = defaultdict(list)
    sums = summed(source, filters, list(ENTRY_KINDS), "kind", "tax_class", "method")
    for (month, kind, tax_class, method), measures in sums.items():
        if measures["amount"] or measures["tax"]:
            parts[month, kind, tax_class].append(Part(method, measures["amount"], measures["tax"]))
    claimed = Counter[Month]()
    for claim in claims(source, filters):
        claimed[claim.month] += claim.net
    parts |= {
        (month, SUBSIDY_CLAIM, ""): [Part("", net, 0)] for month, net in claimed.items() if net
    }
    order, numbers, entries = list(ENTRY_KINDS), Counter[Month](), []
    for month, kind, tax_class in sorted(parts, key=lambda x: (x[0], order.index(x[1]), x[2])):
        numbers[month] += 1
        entries.append(
            JournalEntry(month, numbers[month], kind, tax_class, parts[month, kind, tax_class])
        )
    return entries
