"""The tables that are not read models. Any change here needs a migration."""

from sqlalchemy import BigInteger, Column, Index, Integer, MetaData, PrimaryKeyConstraint, Table

from projections.read_models.tables import Sorted, keyed, text, whole

metadata = MetaData()

# The log is bound in volumes, and its index sorts by volume first. A run then writes to the
# last volume's pages alone, however long the history has grown.
VOLUME_BITS = 18
# Reading an account looks into every volume, so they thicken: 2**5 to each doubling of the log.
DOUBLING_BITS = 5


def volume_of(position: int) -> int:
    doublings = max(0, position.bit_length() - 1 - VOLUME_BITS - DOUBLING_BITS)
    return (doublings << DOUBLING_BITS) + (position >> (VOLUME_BITS + doublings))


events = Table(
    "events",
    metadata,
    # SQLite makes only an INTEGER key the row id.
    Column(
        "position",
        BigInteger().with_variant(Integer, "sqlite"),
        primary_key=True,
        autoincrement=False,
    ),
    *text("stream"),
    *whole("version"),
    *text("type"),
    *whole("schema"),
    *text("recorded_at", "origin", "data", "hash"),
    *whole("volume"),
)
Index("events_stream", events.c.volume, events.c.stream, events.c.version, unique=True)

# Where the log ended at the last write, so that verify notices a missing last event.
head = keyed("head", ("id",), *whole("id", "position"), *text("hash"), on=metadata)

personal = keyed(
    "personal", ("digest",), *text("digest", "account", "salt", "details"), on=metadata
)
Index("personal_account", personal.c.account)

snapshots = Table(
    "snapshots",
    metadata,
    Column("account", Sorted, primary_key=True),
    *whole("version", "schema"),
    *text("state"),
)

# The snapshot that followed each recent bill. `month` is that of `billed_through`, and stands
# first in the key so that a monthly run appends, and old months go in one sweep.
resume_points = Table(
    "resume_points",
    metadata,
    *text("month", "account", "billed_through"),
    *whole("version", "position", "schema"),
    *text("state"),
    # With a row id, or SQLite would give a page of its own to each state of over 1,000 bytes.
    PrimaryKeyConstraint("month", "account"),
)

# Access to the console and the API. These are no events, and are not exported.
tokens = keyed(
    "tokens",
    ("digest",),
    *text("digest", "name", "role", "created_at"),
    *text("revoked_at", optional=True),
    on=metadata,
)
sessions = keyed(
    "sessions", ("digest",), *text("digest", "kind", "token", "expires_at"), on=metadata
)
api_requests = keyed(
    "api_requests",
    ("actor", "key"),
    *text("actor", "key", "fingerprint", "created_at"),
    *text("response", optional=True),
    on=metadata,
)
