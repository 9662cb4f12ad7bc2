"""A report's rows, arranged for reading on a screen."""

from collections.abc import Mapping, Sequence
from typing import Any

from ledger.output.wording import headers, worded
from projections.reports.definition import Column


def table_of(
    columns: Sequence[Column], items: Sequence[Mapping[str, Any]], japanese: bool, with_total: bool
) -> tuple[list[str], list[Sequence[Any]]]:
    """Headers and rows. Columns that are empty throughout are left out, to save width."""
    shown = [c for c in columns if not items or any(_says(item[c.name]) for item in items)]
    values = [[item[c.name] if _says(item[c.name]) else None for c in shown] for item in items]
    rows = list(worded(shown, values, japanese))
    if with_total and len(items) > 1 and any(column.summed for column in shown):
        sums = [sum(item[c.name] or 0 for item in items) if c.summed else None for c in shown]
        rows.append(["合計" if japanese else "total", *sums[1:]])
    return headers(shown, japanese), rows


def _says(value: Any) -> bool:
    return value is not None and value is not False
