"""The read models. Dates are ISO text and numbers are integers or text, so no float can enter.

Rows that carry a `position` are only ever appended, so `position <= P` is the past, exactly.
`totals`, `accounts`, `tallies`, `receipts` and those in BY_ACCOUNT describe only the log's end.
"""

from typing import Any

from sqlalchemy import BigInteger, Column, Index, MetaData, PrimaryKeyConstraint, Table, Text

metadata = MetaData()

# Sorts by code point on both databases.
Sorted = Text().with_variant(Text(collation="C"), "postgresql")

# `month` is the month of use, and `booked_month` the one whose books hold the row. `moved_from` is
# the closed month that would have held it. `tax_class` is a rate, "exempt" or "outside", and
# `method` is how money was paid. An absent value is "".
DIMENSIONS = (
    "kind",
    "month",
    "booked_month",
    "moved_from",
    "tariff",
    "tariff_class",
    "band",
    "discount",
    "tax_class",
    "subsidy_rate",
    "method",
)
# `amount` moves the balance: charges are positive, and payments negative. It contains `tax`.
MEASURES = ("periods", "litres", "discount_amount", "amount", "tax")


def text(*names: str, optional: bool = False) -> list[Column[Any]]:
    """Columns of text."""
    return [Column(name, Sorted, nullable=optional) for name in names]


def whole(*names: str, optional: bool = False) -> list[Column[Any]]:
    """Columns of whole numbers."""
    return [Column(name, BigInteger, nullable=optional, autoincrement=False) for name in names]


def keyed(name: str, key: tuple[str, ...], *columns: Column[Any], on: MetaData = metadata) -> Table:
    """A table that is stored in the order of its key."""
    return Table(name, on, *columns, PrimaryKeyConstraint(*key), sqlite_with_rowid=False)


# Keyed by month first, so that a monthly run appends instead of touching every page. The
# measures are those of the gas and of the discount without a group: the rest are postings.
# `total`, `total_tax` and `total_discount` are the whole bill's.
bills = keyed(
    "bills",
    ("month", "account", "period_end"),
    *text(*DIMENSIONS),
    *whole(*MEASURES),
    *text("account", "period_start", "period_end", "issued_on", "due_on"),
    *whole("total", "total_tax", "total_discount", "other_charges", "estimated", "position"),
)

# Every other movement, of the kinds in POSTING_KINDS. A settlement line reverses the period as it
# stood (periods = -1) and posts it anew (+1). The `document` of money is its reference, and
# unmatched money has no `account`.
postings = keyed(
    "postings",
    ("position", "line"),
    *text(*DIMENSIONS),
    *whole(*MEASURES),
    *text("account", "document", "bill", "day"),
    *whole("line", "position"),
)
Index("postings_account", postings.c.account, postings.c.document)
Index("postings_kind", postings.c.kind, postings.c.booked_month)

# Bills and postings, summed.
totals = keyed("totals", DIMENSIONS, *text(*DIMENSIONS), *whole(*MEASURES))

# A waiver's lines have no `settlement`. `billed` is what stood before, `rerated` what is right.
# Those of a re-rating have no `settlement` and waive nothing. `causes` are codes, with spaces
# between them. `litres` is the period's usage now, if it still exists.
settlement_lines = keyed(
    "settlement_lines",
    ("position", "line"),
    *text("account", "kind", "tariff", "issued_on", "booked_month", "causes"),
    *text("settlement", "due_on", "bill", "period_end", "reason", optional=True),
    *whole("litres", optional=True),
    *whole("billed", "rerated", "amount", "tax", "waived", "time_barred", "line", "position"),
)
Index("settlement_lines_account", settlement_lines.c.account, settlement_lines.c.period_end)

# Every tariff that a contract has ever named, to find whom a changed tariff or index concerns.
contracts = keyed(
    "contracts", ("tariff", "position"), *text("tariff", "account"), *whole("position")
)

# Each change of holder. With `contracts` and `corrections`, it tells whose name has changed.
successions = keyed("successions", ("position",), *text("account"), *whole("position"))

debit_requests = keyed(
    "debit_requests",
    ("request", "account"),
    *text("request", "account", "debit_on", "customer_number"),
    *text("bank", optional=True),
    *whole("amount", "position"),
)

# Each line of a debit request that was answered as not paid. `result` is the bank's code.
debit_failures = keyed(
    "debit_failures",
    ("request", "account", "position"),
    *text("request", "account", "result"),
    *whole("position"),
)

# `debit_requests`, summed by `outcome`: "paid", "unanswered", or the last failure's `result`.
debit_totals = keyed(
    "debit_totals", ("request", "outcome"), *text("request", "outcome"), *whole("debits", "amount")
)

# Every past bill that was ever recorded, with the `number` that the old system gave it. The last
# row for a period holds, and a retraction adds one that has neither number nor usage.
past_bills = keyed(
    "past_bills",
    ("account", "position"),
    *text("account", "period_end", "month"),
    *text("number", optional=True),
    *whole("litres", optional=True),
    *whole("position"),
)
_numbered = past_bills.c.number.is_not(None)
Index("past_bills_number", past_bills.c.number, sqlite_where=_numbered, postgresql_where=_numbered)

reminders = keyed(
    "reminders",
    ("issued_on", "position"),
    *text("account", "reminder", "stage", "issued_on", "pay_by"),
    *text("stop_on", optional=True),
    *whole("amount", "position"),
)
Index("reminders_account", reminders.c.account)

# Each event that corrected or withdrew an account's input, or brought money for a closed month.
corrections = keyed(
    "corrections", ("account", "position"), *text("account", "kind"), *whole("position")
)

# Money that arrived at the bank. So much of it as is `waiting` is unmatched money.
receipts = keyed(
    "receipts",
    ("receipt",),
    *text("receipt", "received_on"),
    *whole("amount", "waiting"),
    *text("status"),
    *text("personal", optional=True),
    *whole("position"),
)
Index("receipts_status", receipts.c.status, receipts.c.received_on)
Index("receipts_received_on", receipts.c.received_on)

# `to_bill` is the earliest day with billing work. One with `unsettled_from` awaits settlement.
# `coming_due` is what falls due after `oldest_due` and after the last billed reading, as day:yen.
accounts = keyed(
    "accounts",
    ("account",),
    *text("account"),
    *text("tariff", "last_read", "billed_through", "to_bill", "oldest_due", optional=True),
    *text("coming_due", "unsettled_from", optional=True),
    *whole("closed", "balance", "version", "position"),
)
_marked = accounts.c.unsettled_from.is_not(None)
Index("accounts_marked", accounts.c.account, sqlite_where=_marked, postgresql_where=_marked)

# `accounts`, counted. An absent day is "", and so is `oldest_due` where nothing is owed.
# A row with a `due` counts them a second time: its `balance` is their `coming_due` of that day.
_DAYS = ("last_read", "billed_through", "to_bill", "oldest_due", "due")
tallies = keyed(
    "tallies", (*_DAYS, "closed"), *text(*_DAYS), *whole("closed", "accounts", "balance")
)

# `search` holds all that the account can be found by, as `folded` spells it.
customers = keyed(
    "customers",
    ("account",),
    *text("account", "search"),
    *text("name", "address", "supply_point", optional=True),
)

# Each supply point and meter that an account has named. `kind` is "supply_point" or "meter".
supplies = keyed("supplies", ("account", "kind", "label"), *text("account", "kind", "label"))
Index("supplies_label", supplies.c.label)

# The names under which an account's bank transfers may arrive, as payer_key spells them. One that
# is not `confirmed` is a contact's kana or a mandate's holder, and only serves to suggest.
payers = keyed("payers", ("account", "payer"), *text("payer", "account"), *whole("confirmed"))
Index("payers_payer", payers.c.payer)

APPENDED = (
    bills,
    postings,
    settlement_lines,
    contracts,
    successions,
    debit_requests,
    debit_failures,
    past_bills,
    reminders,
    corrections,
)
# An account's rows in these are replaced together, whenever its details or its meters change.
BY_ACCOUNT = (customers, supplies, payers)
