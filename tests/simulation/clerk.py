"""A clerk who records, corrects and retracts rows, and remembers which of them stand."""

from collections import defaultdict, namedtuple

from domain.events.inputs import ACCOUNT_INPUTS
from ledger import Refused
from tests.support.ledgers import CORRECT

KEYS = {kind: ("account", *each.KEY) for kind, each in ACCOUNT_INPUTS.items()}
KEYS["indices"] = ("series", "from", "to")


Event = namedtuple("Event", "position type data")


def key_of(kind, row):
    return tuple(str(row.get(name) or "") for name in KEYS[kind])


class Clerk:
    def __init__(self, ledger):
        self.ledger = ledger
        self.rows = {kind: {} for kind in KEYS}
        self._streams, self._read_to = defaultdict(list), 0

    def read_log(self):
        """Catches up with the log, and returns its last position."""
        with self.ledger._store.view() as view:
            for entry in (
                view.entries(self._read_to + 1, 10_000) if view.position > self._read_to else ()
            ):
                data = entry.data.model_dump(mode="json")
                self._streams[entry.originator_id].append(
                    Event(entry.position, entry.data.TYPE, data)
                )
            self._read_to = view.position
        return self._read_to

    def events(self, account):
        """An account's events, or with None the catalog's, as of the last `read_log`."""
        return self._streams[f"account/{account}" if account else "catalog"]

    def put(self, kind, *rows):
        """Was it taken? A refusal is a fair answer to a random row."""
        try:
            self.ledger.record(kind, rows, **CORRECT)
        except Refused:
            return False
        self.note(kind, *rows)
        return True

    def note(self, kind, *rows):
        """Remembers rows that stand, however they came into the ledger."""
        for row in rows:
            self.rows[kind][key_of(kind, row)] = {k: v for k, v in row.items() if k != "replaces"}

    def forget(self, kind, row):
        del self.rows[kind][key_of(kind, row)]

    def of(self, kind, account=None):
        return [row for row in self.rows[kind].values() if row.get("account") == account]

    def position(self, kind, row):
        stored = ACCOUNT_INPUTS[kind].TYPE if "account" in row else "IndexPublished"
        self.read_log()
        return max(
            event.position
            for event in self.events(row.get("account"))
            if event.type == stored
            and key_of(kind, event.data | {"account": row.get("account")}) == key_of(kind, row)
        )

    def retract(self, kind, row):
        self.ledger.retract(self.position(kind, row), reason="never happened")
        self.forget(kind, row)

    def move(self, kind, *rows, **changes):
        """Corrects a part of these rows' keys."""
        moved = [row | changes | {"replaces": self.position(kind, row)} for row in rows]
        taken = any(key_of(kind, each) in self.rows[kind] for each in moved)
        if not taken and self.put(kind, *moved):
            for row in rows:
                self.forget(kind, row)
