"""A report's rows, arranged for reading in a terminal or a browser."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from domain.messages import term
from domain.pricing.working import percent
from ledger.i18n.language import Language
from ledger.output.wording import headers, worded
from projections.reports.definition import Column

Items = Sequence[Mapping[str, Any]]


class Table(NamedTuple):
    """A report for a terminal. Long text stands below it, under a mark such as [1]."""

    headers: list[str]
    rows: list[Sequence[Any]]
    footnotes: list[str]


def filled_columns(columns: Sequence[Column], items: Items) -> list[Column]:
    """The columns that are not empty throughout, which saves width."""
    return [c for c in columns if not (items and all(_empty(item[c.name]) for item in items))]


def is_rate(column: Column) -> bool:
    """Whether the column holds a fraction that people read as a percentage."""
    return column.name.endswith("tax_rate")


def table_of(
    columns: Sequence[Column], items: Items, language: Language, with_total: bool
) -> Table:
    """The rows for a terminal. In English they keep the ids and figures that the files have."""
    marks: dict[str, str] = {}

    def cell(column: Column, value: Any) -> Any:
        if _empty(value):
            return None
        if column.footnote:
            return marks.setdefault(language(value), f"[{len(marks) + 1}]")
        return percent(value) if language.japanese and is_rate(column) else value

    shown = filled_columns(columns, items)
    rows = list(worded(shown, [[cell(c, item[c.name]) for c in shown] for item in items], language))
    if with_total and len(items) > 1 and any(column.summed for column in shown):
        sums = [sum(item[c.name] or 0 for item in items) if c.summed else None for c in shown]
        rows.append([language(term("report", "total")), *sums[1:]])
    return Table(headers(shown, language), rows, [f"{mark} {text}" for text, mark in marks.items()])


def _empty(value: Any) -> bool:
    return value is None or value is False
