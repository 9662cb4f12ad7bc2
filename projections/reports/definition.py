"""What a report is: its columns, the filters that it takes, and how its rows are found."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from datetime import date
from typing import Any, Literal

from domain.dates import Month
from domain.errors import LedgerError
from domain.messages import Message, NameKind, term
from projections.read_models.source import Source

# Values are str for text and month, int for yen and count, Decimal, date and bool; or None.
ColumnType = Literal["text", "month", "date", "yen", "count", "decimal", "yes_no"]
# Where a row stands in its report's order. A later page starts after it.
Key = tuple[str | int, ...]
Rows = Iterator[tuple[Key, tuple[Any, ...]]]

MONTHS = ("month_from", "month_to")
BY_ISSUE, BY_USE = "issue", "use"


@dataclass(frozen=True, slots=True)
class Column:
    """One column of a report.

    `words` names its fixed values, and `names` says what kind of id it holds. In a table, a
    `summed` column has a total, and the long text of a `footnote` one goes below.
    """

    name: str
    title: Message
    type: ColumnType = "text"
    summed: bool = False
    footnote: bool = False
    words: Mapping[Any, Message] = field(default_factory=dict)
    names: NameKind | None = None


def yen(name: str, title: Message) -> Column:
    """A column of yen, with a total."""
    return Column(name, title, "yen", summed=True)


ACCOUNT = Column("account", term("column", "Account"))
NAME = Column("name", term("column", "Name"))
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


class Paused(Exception):
    """A report has looked through its share of accounts, and can go on after `key`."""

    def __init__(self, key: Key) -> None:
        self.key = key


@dataclass(frozen=True, slots=True)
class Filters:
    month_from: Month | None = None
    month_to: Month | None = None
    tariff: str | None = None
    account: str | None = None
    on: date | None = None
    by: str | None = None
    # Not a filter: about how many accounts a report may look through before it pauses.
    scan_limit: int | None = None

    def given(self) -> list[str]:
        return [each.name for each in fields(self) if getattr(self, each.name) is not None]

    def covers(self, month: Month) -> bool:
        return (self.month_from or month) <= month <= (self.month_to or month)

    @property
    def day(self) -> date:
        if self.on is None:
            raise RuntimeError("This report depends on the day, and none was given.")
        return self.on


@dataclass(frozen=True, slots=True)
class Report:
    """`filters` names fields of Filters. `by` lists that filter's choices, the default first."""

    name: str
    title: Message
    description: Message
    columns: tuple[Column, ...]
    filters: tuple[str, ...]
    rows: Callable[[Source, Filters, Key | None], Rows]
    key: tuple[type, ...] = (int,)
    by: tuple[str, ...] = ()

    def check(self, filters: Filters) -> None:
        for name in filters.given():
            if name not in self.filters:
                taken = ", ".join(dict.fromkeys(map(_spoken, self.filters)))
                raise LedgerError(
                    f"The report {self.name} has no filter `{_spoken(name)}`. It takes: {taken}."
                )
        if filters.by is not None and filters.by not in self.by:
            raise LedgerError(f"`by` takes {' or '.join(self.by)}, not {filters.by[:40]!r}.")
        if filters.month_from and filters.month_to and filters.month_from > filters.month_to:
            raise LedgerError(
                f"The months run backwards, from {filters.month_from} to {filters.month_to}. "
                "Give the earlier one first."
            )


def _spoken(name: str) -> str:
    return "month" if name in MONTHS else name


def counted_off(rows: list[tuple[Any, ...]], after: Key | None) -> Rows:
    """For a summary, which is short and is worked out whole: the key is the row's number."""
    start = int(after[0]) + 1 if after else 0
    return (((number,), rows[number]) for number in range(start, len(rows)))
