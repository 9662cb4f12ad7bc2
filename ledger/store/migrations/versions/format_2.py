"""The second format. No event changes: the read models go, to be made again from the events."""

from alembic import op
from sqlalchemy import BigInteger, Column, Integer, PrimaryKeyConstraint, Text

revision = "2"
down_revision = "1"

READ_MODELS = (
    "bills postings totals settlement_lines contracts debit_requests accounts tallies customers"
)


def upgrade() -> None:
    """Drops the read models of format 1, and adds the resume points."""
    text = Text().with_variant(Text(collation="C"), "postgresql")
    whole = BigInteger().with_variant(Integer, "sqlite")
    for table in READ_MODELS.split():
        op.drop_table(table)
    op.create_table(
        "resume_points",
        *(Column(name, text, nullable=False) for name in ("month", "account", "billed_through")),
        *(Column(name, whole, nullable=False) for name in ("version", "position", "schema")),
        Column("state", text, nullable=False),
        PrimaryKeyConstraint("month", "account"),
    )
