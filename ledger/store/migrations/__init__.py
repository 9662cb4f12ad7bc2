"""The versions of the stored format. Alembic is slow to import, so opening only compares ids."""

from pathlib import Path

from sqlalchemy import Connection

VERSION_TABLE = "gasledger_format"
# Oldest first. Add each new migration's revision here.
REVISIONS = ("1", "2")


def upgrade(connection: Connection) -> None:
    """Changes the tables. It runs in the caller's transaction, and so whole or not at all."""
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    command.upgrade(config, REVISIONS[-1])
