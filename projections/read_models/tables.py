"""The read models. Dates are ISO text and numbers are integers or text, so no float can enter.

Rows that carry a `position` are only ever appended, so `position <= P` is the past, exactly.
`totals`, `accounts`, `tallies` and `customers` describe the end of the log alone.
"""

from typing import Any

from sqlalchemy import BigInteger, Column, Index, MetaData, PrimaryKeyConstraint, Table, Text

metadata = MetaData()

# Sorts by code point on both databases.
Sorted = Text().with_variant(Text(collation="C"), "postgresql")

# `month` is the month of use and `issued_month` that of issue. An absent value is "".
DIMENSIONS = (
    "kind",
    "month",
    "issued_month",
    "tariff",
    "tariff_class",
    "band",
    "discount",
    "tax_rate",
    "subsidy_rate",
)
# `amount` moves the balance: charges are positive, and payments negative. It contains `tax`.
MEASURES = ("periods", "litres", "discount_amount", "amount", "tax")


def text(*names: str, optional: bool = False) -> list[Column[Any]]:
    return [Column(name, Sorted, nullable=optional) for name in names]


def whole(*names: str) -> list[Column[Any]]:
    return [Column(name, BigInteger, nullable=False, autoincrement=False) for name in names]


def keyed(name: str, key: tuple[str, ...], *columns: Column[Any], on: MetaData = metadata) -> Table:
    return Table(name, on, *columns, PrimaryKeyConstraint(*key), sqlite_with_rowid=False)


# Keyed by month first, so that a monthly run appends instead of touching every page.
bills = keyed(
    "bills",
    ("month", "account", "period_end"),
    *text(*DIMENSIONS),
    *whole(*MEASURES),
    *text("account", "period_start", "period_end", "issued_on", "due_on"),
    *whole("estimated", "position"),
)

# Every other movement. A settlement line reverses the period as it stood (periods = -1) and
# posts it anew (+1). Kinds: settlement, uplift, waiver, interest, late_price, and for money
# payment, return, refund and write_off, whose `document` is the reference.
postings = keyed(
    "postings",
    ("position", "line"),
    *text(*DIMENSIONS),
    *whole(*MEASURES),
    *text("account", "document", "bill", "day", "method"),
    *whole("line", "position"),
)
Index("postings_account", postings.c.account, postings.c.document)
Index("postings_kind", postings.c.kind, postings.c.month)

# Bills and postings, summed.
totals = keyed("totals", DIMENSIONS, *text(*DIMENSIONS), *whole(*MEASURES))

# A waiver's lines have no `settlement`. `billed` is what stood before, `rerated` what is right.
settlement_lines = keyed(
    "settlement_lines",
    ("position", "line"),
    *text("account", "kind", "tariff", "issued_on", "cause"),
    *text("settlement", "due_on", "bill", "period_end", "reason", optional=True),
    *whole("billed", "rerated", "amount", "tax", "waived", "time_barred", "line", "position"),
)
Index("settlement_lines_account", settlement_lines.c.account, settlement_lines.c.period_end)

# Every tariff that a contract has ever named, to find whom a changed tariff or index concerns.
contracts = keyed(
    "contracts", ("tariff", "position"), *text("tariff", "account"), *whole("position")
)

debit_requests = keyed(
    "debit_requests",
    ("request", "account"),
    *text("request", "account", "debit_on", "customer_number"),
    *whole("amount", "position"),
)

# `to_bill` is the earliest day with billing work. `marked` accounts await settlement.
accounts = keyed(
    "accounts",
    ("account",),
    *text("account"),
    *text("tariff", "last_read", "billed_through", "to_bill", "oldest_due", optional=True),
    *whole("closed", "balance", "version", "position", "marked"),
)
_marked = accounts.c.marked == 1
Index("accounts_marked", accounts.c.account, sqlite_where=_marked, postgresql_where=_marked)

# `accounts`, counted. An absent day is "", and so is `oldest_due` where nothing is owed.
_DAYS = ("last_read", "billed_through", "to_bill", "oldest_due")
tallies = keyed(
    "tallies", (*_DAYS, "closed"), *text(*_DAYS), *whole("closed", "accounts", "balance")
)

# `search` holds name and supply point as search_form spells them.
customers = keyed(
    "customers",
    ("account",),
    *text("account", "search"),
    *text("name", "address", "supply_point", optional=True),
)

APPENDED = (bills, postings, settlement_lines, contracts, debit_requests)
