"""The first format. It is written out here, and never follows later changes to the schema."""

from alembic import op
from sqlalchemy import BigInteger, Column, Integer, PrimaryKeyConstraint, Text, column

revision = "1"
down_revision = None

FIGURES = (
    "kind month issued_month tariff tariff_class band discount tax_rate subsidy_rate "
    "#periods #litres #discount_amount #amount #tax"
)
# Name: (key, columns). # marks an integer, and ? a text that may be null.
TABLES = {
    "events": (
        "position",
        "#position stream #version type #schema recorded_at origin data hash #volume",
    ),
    "head": ("id", "#id #position hash"),
    "personal": ("digest", "digest account salt details"),
    "snapshots": ("account", "account #version #schema state"),
    "tokens": ("digest", "digest name role created_at ?revoked_at"),
    "sessions": ("digest", "digest kind token expires_at"),
    "api_requests": ("actor key", "actor key fingerprint created_at ?response"),
    "bills": (
        "month account period_end",
        f"{FIGURES} account period_start period_end issued_on due_on #estimated #position",
    ),
    "postings": ("position line", f"{FIGURES} account document bill day method #line #position"),
    "totals": (FIGURES.partition(" #")[0], FIGURES),
    "settlement_lines": (
        "position line",
        "account kind tariff issued_on cause ?settlement ?due_on ?bill ?period_end ?reason "
        "#billed #rerated #amount #tax #waived #time_barred #line #position",
    ),
    "contracts": ("tariff position", "tariff account #position"),
    "debit_requests": (
        "request account",
        "request account debit_on customer_number #amount #position",
    ),
    "accounts": (
        "account",
        "account ?tariff ?last_read ?billed_through ?to_bill ?oldest_due "
        "#closed #balance #version #position #marked",
    ),
    "tallies": (
        "last_read billed_through to_bill oldest_due closed",
        "last_read billed_through to_bill oldest_due #closed #accounts #balance",
    ),
    "customers": ("account", "account search ?name ?address ?supply_point"),
}
INDEXES = {
    "personal_account": ("personal", "account"),
    "postings_account": ("postings", "account document"),
    "postings_kind": ("postings", "kind month"),
    "settlement_lines_account": ("settlement_lines", "account period_end"),
}
REFUSAL = "Events are immutable. Record a correction instead."


def upgrade() -> None:
    text = Text().with_variant(Text(collation="C"), "postgresql")
    whole = BigInteger().with_variant(Integer, "sqlite")
    for table, (key, columns) in TABLES.items():
        op.create_table(
            table,
            *(
                Column(
                    name.lstrip("#?"),
                    whole if name[0] == "#" else text,
                    nullable=name[0] == "?",
                    autoincrement=False,
                )
                for name in columns.split()
            ),
            PrimaryKeyConstraint(*key.split()),
            sqlite_with_rowid=table in ("events", "snapshots"),
        )
    op.create_index("events_stream", "events", ["volume", "stream", "version"], unique=True)
    for name, (table, columns) in INDEXES.items():
        op.create_index(name, table, columns.split())
    marked = column("marked") == 1
    op.create_index(
        "accounts_marked", "accounts", ["account"], sqlite_where=marked, postgresql_where=marked
    )
    if op.get_bind().dialect.name == "sqlite":
        refuse = f"BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END"
        op.execute(f"CREATE TRIGGER events_no_update BEFORE UPDATE ON events {refuse}")
        op.execute(f"CREATE TRIGGER events_no_delete BEFORE DELETE ON events {refuse}")
        # INSERT OR REPLACE deletes a row without firing the delete trigger.
        op.execute(
            "CREATE TRIGGER events_no_replace BEFORE INSERT ON events "
            f"WHEN NEW.position <= (SELECT max(position) FROM events) {refuse}"
        )
    else:
        op.execute(
            "CREATE FUNCTION events_refuse() RETURNS trigger LANGUAGE plpgsql "
            f"AS $$ BEGIN RAISE EXCEPTION '{REFUSAL}'; END $$"
        )
        op.execute(
            "CREATE TRIGGER events_immutable BEFORE UPDATE OR DELETE OR TRUNCATE ON events "
            "FOR EACH STATEMENT EXECUTE FUNCTION events_refuse()"
        )
