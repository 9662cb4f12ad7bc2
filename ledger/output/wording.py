"""Headers and fixed words, in English or Japanese."""

from collections.abc import Iterable, Sequence
from typing import Any

from projections.reports.definition import Column

Values = Iterable[Sequence[Any]]


def headers(columns: Sequence[Column], japanese: bool) -> list[str]:
    return [column.japanese if japanese else column.name for column in columns]


def worded(columns: Sequence[Column], rows: Values, japanese: bool) -> Values:
    if not japanese:
        return rows
    return ([_japanese(*pair) for pair in zip(columns, row, strict=True)] for row in rows)


def _japanese(column: Column, value: Any) -> Any:
    if isinstance(value, bool):
        return "はい" if value else "いいえ"
    return column.words.get(value, value) if column.words else value
