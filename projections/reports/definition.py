"""What a report is: its columns, the filters that it takes, and how its rows are found."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from datetime import date
from typing import Any, Literal

from domain.dates import Month
from domain.errors import LedgerError
from projections.source import Source

# Values are str for text and month, int for yen and count, Decimal, date and bool; or None.
ColumnType = Literal["text", "month", "date", "yen", "count", "decimal", "yes_no"]
# Where a row stands in its report's order. A later page starts after it.
Key = tuple[str | int, ...]
Rows = Iterator[tuple[Key, tuple[Any, ...]]]

MONTHS = ("month_from", "month_to")
BY_ISSUE, BY_USE = "issue", "use"


@dataclass(frozen=True, slots=True)
class Column:
    """`words` holds the Japanese for a column's fixed values.

    In a table, a `summed` column has a total, and the long text of a `footnote` one goes below.
    """

    name: str
    japanese: str
    type: ColumnType = "text"
    summed: bool = False
    footnote: bool = False
    words: Mapping[str, str] = field(default_factory=dict)


def yen(name: str, japanese: str) -> Column:
    return Column(name, japanese, "yen", summed=True)


ACCOUNT = Column("account", "お客さま番号")
NAME = Column("name", "氏名")
MONTH = Column("month", "年月", "month")
TARIFF = Column("tariff", "料金プラン")
CLASS = Column("class", "種別")
BAND = Column("band", "料金表")
DISCOUNT = Column("discount", "割引")
BILL = Column("bill", "請求番号")
PERIOD_START = Column("period_start", "使用開始日", "date")
PERIOD_END = Column("period_end", "検針日", "date")
ISSUED_ON = Column("issued_on", "発行日", "date")
DUE_ON = Column("due_on", "支払期限", "date")
PERIODS = Column("periods", "件数", "count", summed=True)
USAGE = Column("usage", "使用量", "decimal", summed=True)
TAX_RATE = Column("tax_rate", "税率", "decimal")
TAX = yen("tax", "内消費税")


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
    title: str
    japanese_title: str
    description: str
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
