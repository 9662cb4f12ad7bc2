"""Here `db` is each database in turn, and so are `ledger` and `gasledger`."""

from tests.support.postgres import location as db  # noqa: F401
from tests.support.postgres import postgres_url  # noqa: F401
