"""Double entries (仕訳) for the accounts department: one for each month, kind and tax rate."""

from collections import Counter
from decimal import Decimal
from typing import Any, NamedTuple

from domain.dates import last_day
from domain.events.ledger_accounts import USUAL_TITLES
from domain.messages import phrase, term
from projections.read_models.posting_kinds import POSTING_KINDS
from projections.read_models.source import Source
from projections.reports import definition as d
from projections.reports.definition import Column, Filters, Key, Report, Rows, counted_off, yen
from projections.reports.sums import summed


class Rule(NamedTuple):
    """Every kind moves receivables. `against` takes the other side, less any tax."""

    japanese: str
    against: str


RULES = {
    "bill": Rule("ガス料金", "gas_sales"),
    "settlement": Rule("精算差額", "gas_sales"),
    "uplift": Rule("割増精算", "gas_sales"),
    "waiver": Rule("請求免除", "sales_allowances"),
    "late_price": Rule("遅収加算額", "gas_sales"),
    "interest": Rule("延滞利息", "interest_income"),
    "payment": Rule("入金", "cash"),
    "return": Rule("入金取消", "cash"),
    "refund": Rule("返金", "cash"),
    "write_off": Rule("貸倒償却", "bad_debts"),
}


def _rows(source: Source, filters: Filters, after: Key | None) -> Rows:
    sums = summed(source, filters, list(RULES), "kind", "tax_rate")
    rows: list[tuple[Any, ...]] = []
    entries: Counter[str] = Counter()
    for month, kind, rate in sorted(sums, key=lambda g: (g[0], list(RULES).index(g[1]), g[2])):
        amount, tax = (sums[month, kind, rate][name] for name in ("amount", "tax"))
        debits = {"receivables": amount, RULES[kind].against: tax - amount, "output_tax": -tax}
        entries[month] += bool(amount or tax)
        entry = (f"J{month.replace('-', '')}-{entries[month]}", month, last_day(month), kind)
        for title, debit in sorted(debits.items(), key=lambda line: line[1] < 0):
            if debit:
                sides = max(debit, 0), max(-debit, 0)
                rows.append((*entry, title, Decimal(rate) if rate else None, *sides))
    return counted_off(rows, after)


JOURNAL = Report(
    "journal",
    term("report", "Journal"),
    phrase("Balanced double entries for the accounts department, by month."),
    (
        Column("entry", term("column", "Entry")),
        d.MONTH,
        Column("date", term("column", "Date"), "date"),
        Column(
            "kind",
            term("column", "Description"),
            words={kind: each.title for kind, each in POSTING_KINDS.items()},
        ),
        Column("ledger_account", term("column", "Ledger account"), words=USUAL_TITLES),
        d.TAX_RATE,
        yen("debit", term("column", "Debit")),
        yen("credit", term("column", "Credit")),
    ),
    (*d.MONTHS, "account", "by"),
    _rows,
    by=(d.BY_ISSUE, d.BY_USE),
)
