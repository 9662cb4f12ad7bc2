"""Many rows at once. SQLAlchemy writes the statement, and the driver gets plain tuples."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, Literal, TypeVar

from sqlalchemy import Connection, Table
from sqlalchemy.dialects import postgresql, sqlite

T = TypeVar("T")
Conflict = Literal["fail", "replace", "add"]
_statements: dict[tuple[str, str, Conflict, str], str] = {}


def insert_rows(
    connection: Connection,
    table: Table,
    rows: Sequence[tuple[Any, ...]],
    known: Conflict = "fail",
    keep: str = "",
) -> None:
    """Rows follow the table's column order.

    `known` says what to do where the key exists, and `keep` names a column to leave as it is.
    """
    if not rows:
        return
    key = (connection.dialect.name, table.name, known, keep)
    if key not in _statements:
        _statements[key] = _statement(connection.dialect.name, table, known, keep)
    connection.exec_driver_sql(_statements[key], list(rows))


def _statement(dialect_name: str, table: Table, known: Conflict, keep: str) -> str:
    module: Any = sqlite if dialect_name == "sqlite" else postgresql
    statement = module.insert(table)
    if known != "fail":
        new = statement.excluded
        statement = statement.on_conflict_do_update(
            index_elements=list(table.primary_key),
            set_={
                column.name: new[column.name] + column if known == "add" else new[column.name]
                for column in table.columns
                if not column.primary_key and column.name != keep
            },
        )
    style = "qmark" if dialect_name == "sqlite" else "format"
    return str(statement.compile(dialect=module.dialect(paramstyle=style)))


def chunks(items: Iterable[T], size: int) -> Iterator[list[T]]:
    source = iter(items)
    while chunk := list(islice(source, size)):
        yield chunk
