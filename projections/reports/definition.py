"""What a report is: its columns, the filters that it takes, and how its rows are found."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from datetime import date
from decimal import Decimal
from typing import Any, Literal

from domain.dates import Month
from domain.errors import LedgerError
from domain.messages import Message, NameKind, joined, term
from projections.read_models.source import Source

# Values are str for text and month, int for yen and count, Decimal, date and bool; or None.
ColumnType = Literal["text", "month", "date", "yen", "count", "decimal", "yes_no"]
# Where a row stands in its report's order. A later page starts after it.
Key = tuple[str | int, ...]
Rows = Iterator[tuple[Key, tuple[Any, ...]]]

MONTHS = ("month_from", "month_to")
DATES, AMOUNTS = ("date_from", "date_to"), ("amount_from", "amount_to")
BY_ISSUE, BY_USE = "issue", "use"


@dataclass(frozen=True, slots=True)
class Column:
    """One column of a report.

    `words` names its fixed values, and `names` says what kind of id it holds. In a table, a
    `summed` column has a total, and the long text of a `footnote` one goes below.
    A new column goes last, where it moves no other in a file. A page shows it `beside` another.
    """

    name: str
    title: Message
    type: ColumnType = "text"
    summed: bool = False
    footnote: bool = False
    words: Mapping[Any, Message] = field(default_factory=dict)
    names: NameKind | None = None
    beside: str | None = None


def yen(name: str, title: Message) -> Column:
    """A column of yen, with a total."""
    return Column(name, title, "yen", summed=True)


ACCOUNT = Column("account", term("column", "Account"))
NAME = Column("name", term("column", "Name"), beside="account")
MONTH = Column("month", term("column", "Month"), "month")
TARIFF = Column("tariff", term("column", "Tariff"), names="tariff")
CLASS = Column("class", term("column", "Class"))
BAND = Column("band", term("column", "Band"))
DISCOUNT = Column("discount", term("column", "Discount"), names="discount")
BILL = Column("bill", term("column", "Bill"))
PERIOD_START = Column("period_start", term("column", "Period start"), "date")
PERIOD_END = Column("period_end", term("column", "Period end"), "date")
ISSUED_ON = Column("issued_on", term("column", "Issued on"), "date")
DUE_ON = Column("due_on", term("column", "Due on"), "date")
PERIODS = Column("periods", term("column", "Periods"), "count", summed=True)
USAGE = Column("usage", term("column", "Usage"), "decimal", summed=True)
TAX_RATE = Column("tax_rate", term("column", "Tax rate"), "decimal")
TAX = yen("tax", term("column", "Tax"))
POSITION = Column("position", term("column", "Position"), "count")
NET = yen("net", term("column", "Net"))
AMOUNT = yen("amount", term("column", "Amount"))
TOTAL_WITH_TAX = yen("total", term("column", "Total with tax"))
OTHER_CHARGES = yen("other_charges", term("column", "Other charges"))


class Paused(Exception):
    """A report has looked through its share of accounts, and can go on after `key`."""

    def __init__(self, key: Key) -> None:
        self.key = key


@dataclass(frozen=True, slots=True)
class Filters:
    """What a report is narrowed to. None is no limit, and both ends of a span are included."""

    month_from: Month | None = None
    month_to: Month | None = None
    tariff: str | None = None
    account: str | None = None
    on: date | None = None
    by: str | None = None
    entry: str | None = None
    date_from: date | None = None
    date_to: date | None = None
    amount_from: int | None = None
    amount_to: int | None = None
    # Not a filter: about how many accounts a report may look through before it pauses.
    scan_limit: int | None = None

    def given(self) -> list[str]:
        """The names of those that are set."""
        return [each.name for each in fields(self) if getattr(self, each.name) is not None]

    def covers(self, month: Month) -> bool:
        """Is the month within the span of months?"""
        return (self.month_from or month) <= month <= (self.month_to or month)

    @property
    def day(self) -> date:
        """The day to judge by."""
        if self.on is None:
            raise RuntimeError("This report depends on the day, and none was given.")
        return self.on


@dataclass(frozen=True, slots=True)
class Report:
    """One report. Its description says which question it answers.

    `filters` names fields of Filters, and `by` lists that filter's choices, the default first. A
    report with `latest` is read a month at a time, and a page opens on that month. `totals` sums
    its columns without reading every row, or gives None where it cannot.
    """

    name: str
    title: Message
    description: Message
    columns: tuple[Column, ...]
    filters: tuple[str, ...]
    rows: Callable[[Source, Filters, Key | None], Rows]
    key: tuple[type, ...] = (int,)
    by: tuple[str, ...] = ()
    latest: Callable[[Source], Month | None] | None = None
    totals: Callable[[Source, Filters], Mapping[str, int | Decimal] | None] | None = None

    def check(self, filters: Filters) -> None:
        """Refuses a filter that this report does not take, and a span that runs backwards."""
        for name in filters.given():
            if name not in self.filters:
                taken = joined(dict.fromkeys(map(_spoken, self.filters)))
                raise LedgerError(
                    Message(
                        "no_such_filter",
                        "The report {report} has no filter `{name}`. It takes: {taken}.",
                        report=self.name,
                        name=_spoken(name),
                        taken=taken,
                    )
                )
        if filters.by is not None and filters.by not in self.by:
            raise LedgerError(
                Message(
                    "bad_by",
                    "`by` takes {choices}, not {given}.",
                    choices=joined(self.by, " or "),
                    given=repr(filters.by[:40]),
                )
            )
        if filters.month_from and filters.month_to and filters.month_from > filters.month_to:
            raise LedgerError(
                Message(
                    "months_backwards",
                    "The months run backwards, from {first} to {last}. Give the earlier one first.",
                    first=filters.month_from,
                    last=filters.month_to,
                )
            )
        for first, last in ([getattr(filters, each) for each in span] for span in (DATES, AMOUNTS)):
            if first is not None and last is not None and first > last:
                raise LedgerError(
                    Message(
                        "span_backwards",
                        "The span runs backwards, from {first} to {last}. Swap its ends.",
                        first=first,
                        last=last,
                    )
                )


def _spoken(name: str) -> str:
    return name.removesuffix("_from").removesuffix("_to")


def counted_off(rows: list[tuple[Any, ...]], after: Key | None) -> Rows:
    """For a summary, which is short and is worked out whole: the key is the row's number."""
    start = int(after[0]) + 1 if after else 0
    return (((number,), rows[number]) for number in range(start, len(rows)))
