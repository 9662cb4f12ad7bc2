"""Many rows at once. The driver gets plain tuples, with no work by SQLAlchemy on each."""

import json
from collections.abc import Iterable, Iterator, Sequence
from importlib import import_module
from itertools import islice
from operator import itemgetter
from typing import Any, Literal, TypeVar

from sqlalchemy import Column, Connection, Table

T = TypeVar("T")
Conflict = Literal["fail", "replace", "add"]
_statements: dict[tuple[str, str, Conflict], str] = {}
_FEW_ROWS = 4


def insert_rows(
    connection: Connection,
    table: Table,
    rows: Sequence[tuple[Any, ...]],
    known: Conflict = "fail",
) -> None:
    """Inserts rows in the table's column order. `known` says what to do where the key exists."""
    if not rows:
        return
    if connection.dialect.name == "postgresql" and len(rows) > _FEW_ROWS:
        if known == "fail":
            _copy(connection, table, rows)
            return
        if _keys_differ(table, rows):  # one statement may not change a row twice
            _merge(connection, table, rows, known)
            return
    key = (connection.dialect.name, table.name, known)
    if key not in _statements:
        _statements[key] = _statement(connection.dialect.name, table, known)
    connection.exec_driver_sql(_statements[key], list(rows))


def _copy(connection: Connection, table: Table, rows: Sequence[tuple[Any, ...]]) -> None:
    driver: Any = connection.connection.driver_connection
    statement = f"COPY {table.name} ({_names(table.columns)}) FROM STDIN"
    with driver.cursor() as cursor, cursor.copy(statement) as copy:
        for row in rows:
            copy.write_row(row)


def _merge(
    connection: Connection,
    table: Table,
    rows: Sequence[tuple[Any, ...]],
    known: Conflict,
) -> None:
    """COPY cannot update, so the rows cross as one JSON array."""
    values = ", ".join(
        f"(given ->> {at})::{'bigint' if column.type.python_type is int else 'text'}"
        for at, column in enumerate(table.columns)
    )
    changes = ", ".join(
        f'"{c.name}" = excluded."{c.name}"' + (f' + old."{c.name}"' if known == "add" else "")
        for c in table.columns
        if not c.primary_key
    )
    connection.exec_driver_sql(
        f"INSERT INTO {table.name} AS old ({_names(table.columns)}) "
        f"SELECT {values} FROM jsonb_array_elements(%s::jsonb) AS given "
        f"ON CONFLICT ({_names(table.primary_key)}) DO UPDATE SET {changes}",
        (json.dumps(rows, ensure_ascii=False),),
    )


def _names(columns: Iterable[Column[Any]]) -> str:
    return ", ".join(f'"{column.name}"' for column in columns)


def _keys_differ(table: Table, rows: Sequence[tuple[Any, ...]]) -> bool:
    key = itemgetter(*(at for at, column in enumerate(table.columns) if column.primary_key))
    return len(set(map(key, rows))) == len(rows)


def _statement(dialect_name: str, table: Table, known: Conflict) -> str:
    module: Any = import_module(f"sqlalchemy.dialects.{dialect_name}")  # only the one in use
    statement = module.insert(table)
    if known != "fail":
        new = statement.excluded
        statement = statement.on_conflict_do_update(
            index_elements=list(table.primary_key),
            set_={
                column.name: new[column.name] + column if known == "add" else new[column.name]
                for column in table.columns
                if not column.primary_key
            },
        )
    style = "qmark" if dialect_name == "sqlite" else "format"
    return str(statement.compile(dialect=module.dialect(paramstyle=style)))


def select_by_key(
    connection: Connection, table: Table, names: Sequence[str], keys: Sequence[str]
) -> Iterator[Sequence[Any]]:
    """Those columns of the rows with these keys, in a table whose key is one column."""
    mark = "?" if connection.dialect.name == "sqlite" else "%s"
    query = f"SELECT {', '.join(names)} FROM {table.name} WHERE {_names(table.primary_key)} IN"
    for some in chunks(keys, 2000):
        marks = ", ".join([mark] * len(some))
        yield from connection.exec_driver_sql(f"{query} ({marks})", tuple(some)).all()


def chunks(items: Iterable[T], size: int) -> Iterator[list[T]]:
    """The items in lists of up to that size."""
    source = iter(items)
    while chunk := list(islice(source, size)):
        yield chunk
