"""A report's headers and values in one language. English keeps the ids that programs read."""

from collections.abc import Iterable, Sequence
from typing import Any

from domain.messages import Message, Name, term
from ledger.i18n.language import Language
from projections.reports.definition import Column

Values = Iterable[Sequence[Any]]
_YES, _NO = term("answer", "yes"), term("answer", "no")


def headers(columns: Sequence[Column], language: Language) -> list[str]:
    """The columns' names, or in Japanese their titles."""
    return [language(column.title) if language.japanese else column.name for column in columns]


def worded(columns: Sequence[Column], rows: Values, language: Language) -> Values:
    """The rows, with every id and message in Japanese if that is the language."""
    if not language.japanese:
        return rows
    return ([in_words(*pair, language) for pair in zip(columns, row, strict=True)] for row in rows)


def in_words(column: Column, value: Any, language: Language) -> Any:
    """One value as people read it. Numbers and dates stay as they are."""
    if isinstance(value, bool):
        return language(_YES if value else _NO)
    if not isinstance(value, str):
        return value
    if column.names and type(value) is str:
        return language(Name(column.names, value))
    return language(value if isinstance(value, Message) else column.words.get(value, value))
