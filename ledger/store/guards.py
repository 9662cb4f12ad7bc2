"""The triggers that keep events from being changed or deleted."""

from sqlalchemy import Connection

_REFUSAL = "Events are immutable. Record a correction instead."
_ABORT = f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
_SQLITE = {
    "events_no_update": f"BEFORE UPDATE ON events {_ABORT}",
    "events_no_delete": f"BEFORE DELETE ON events {_ABORT}",
    "events_no_replace": "BEFORE INSERT ON events "
    f"WHEN NEW.position <= (SELECT max(position) FROM events) {_ABORT}",
}
_POSTGRES = "events_immutable"
_RAISE = f" BEGIN RAISE EXCEPTION '{_REFUSAL}'; END "
# pg_trigger's bits for BEFORE, DELETE, UPDATE and TRUNCATE.
_BEFORE_EVERY_CHANGE = 2 | 8 | 16 | 32


def missing_guards(connection: Connection) -> list[str]:
    """The names of the triggers that were dropped, switched off or altered."""
    run = connection.exec_driver_sql
    if connection.dialect.name == "sqlite":
        found = set(run("SELECT sql FROM sqlite_master WHERE type = 'trigger'").scalars())
        return [name for name, rest in _SQLITE.items() if _created(name, rest) not in found]
    in_force = run(
        "SELECT 1 FROM pg_trigger JOIN pg_proc ON pg_proc.oid = tgfoid "
        "WHERE tgrelid = 'events'::regclass AND tgenabled IN ('O', 'A') AND tgqual IS NULL "
        "AND tgattr = ''::int2vector AND tgname = %s AND tgtype = %s AND prosrc = %s",
        (_POSTGRES, _BEFORE_EVERY_CHANGE, _RAISE),
    )
    return [] if in_force.first() else [_POSTGRES]


def drop_guards(connection: Connection) -> None:
    """Drops them. Put them back in the same transaction."""
    if connection.dialect.name == "sqlite":
        for name in _SQLITE:
            connection.exec_driver_sql(f"DROP TRIGGER IF EXISTS {name}")
    else:
        connection.exec_driver_sql(f"DROP TRIGGER IF EXISTS {_POSTGRES} ON events")


def put_back_guards(connection: Connection) -> None:
    """Makes them anew, if any is missing."""
    if not missing_guards(connection):
        return
    drop_guards(connection)
    run = connection.exec_driver_sql
    if connection.dialect.name == "sqlite":
        for name, rest in _SQLITE.items():
            run(_created(name, rest))
        return
    run(
        "CREATE OR REPLACE FUNCTION events_refuse() RETURNS trigger LANGUAGE plpgsql "
        f"AS $${_RAISE}$$"
    )
    when = "BEFORE UPDATE OR DELETE OR TRUNCATE ON events FOR EACH STATEMENT"
    run(_created(_POSTGRES, f"{when} EXECUTE FUNCTION events_refuse()"))


def _created(name: str, rest: str) -> str:
    return f"CREATE TRIGGER {name} {rest}"
