"""A clerk who records, corrects and retracts rows, and remembers which of them stand."""

from domain.events.inputs import ACCOUNT_INPUTS
from ledger import Refused
from tests.support.ledgers import CORRECT

KEYS = {kind: ("account", *each.KEY) for kind, each in ACCOUNT_INPUTS.items()}
KEYS["indices"] = ("series", "from", "to")


def key_of(kind, row):
    return tuple(str(row.get(name) or "") for name in KEYS[kind])


class Clerk:
    def __init__(self, ledger):
        self.ledger = ledger
        self.rows = {kind: {} for kind in KEYS}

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
        return max(
            event.position
            for event in self.ledger.history(row.get("account"))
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
