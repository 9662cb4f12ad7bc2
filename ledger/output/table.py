"""A report's rows, arranged for reading on a screen."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from domain.messages import term
from ledger.i18n.language import Language
from ledger.output.wording import headers, worded
from projections.reports.definition import Column


class Table(NamedTuple):
    headers: list[str]
    rows: list[Sequence[Any]]
    footnotes: list[str]


def table_of(
    columns: Sequence[Column],
    items: Sequence[Mapping[str, Any]],
    language: Language,
    with_total: bool,
) -> Table:
    """To save width, columns that are empty throughout are left out."""
    marks: dict[str, str] = {}

    def cell(column: Column, value: Any) -> Any:
        if _empty(value):
            return None
        return (
            marks.setdefault(language(value), f"[{len(marks) + 1}]") if column.footnote else value
        )

    shown = [c for c in columns if not (items and all(_empty(item[c.name]) for item in items))]
    rows = list(worded(shown, [[cell(c, item[c.name]) for c in shown] for item in items], language))
    if with_total and len(items) > 1 and any(column.summed for column in shown):
        sums = [sum(item[c.name] or 0 for item in items) if c.summed else None for c in shown]
        rows.append([language(term("report", "total")), *sums[1:]])
    return Table(headers(shown, language), rows, [f"{mark} {text}" for text, mark in marks.items()])


def _empty(value: Any) -> bool:
    return value is None or value is False
