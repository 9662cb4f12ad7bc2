"""An office that imports its own files, in Shift_JIS, on the flat tariff: 90 m³ is 10,000 yen."""

from datetime import date
from itertools import count

import pytest

from ledger import Refused
from tests.support.households import publish


class Office:
    """Account 1, the invented 見本 一郎's, whose meter stood at 0 on 2025-01-10."""

    def __init__(self, ledger, folder):
        self.ledger, self.folder, self._numbers = ledger, folder, count(1)
        publish(ledger)
        self.open("1", name="見本 一郎")

    def open(self, account, **contract):
        self.put("contracts", account=account, accepted_on="2018-01-10", tariff="flat", **contract)
        self.put("readings", account=account, date="2025-01-10", reading=0)

    def put(self, kind, how=(), /, **row):
        return self.ledger.record(kind, [{"account": "1"} | row], **dict(how))

    def write(self, *lines, name=None):
        path = self.folder / (name or f"file{next(self._numbers)}.csv")
        path.write_bytes("".join(f"{line}\r\n" for line in lines).encode("cp932"))
        return path

    def load(self, *lines, name=None, **how):
        return self.ledger.import_files(self.write(*lines, name=name), **how)

    def refused(self, *lines, **how):
        before = self.ledger.position()
        with pytest.raises(Refused) as refusal:
            self.load(*lines, **how)
        assert self.ledger.position() == before
        return list(refusal.value.problems)

    def bill(self, day):
        return self.ledger.bill(date.fromisoformat(day), on=date.fromisoformat(day)).total

    def balance(self, account="1"):
        return self.ledger.statement(account).balance

    def last(self, event_type, account="1"):
        return [each for each in self.ledger.history(account) if each.type == event_type][-1]


def codes(problems):
    """The codes of a list of problems, or of an import's warnings."""
    return [each.code for each in getattr(problems, "warnings", problems)]
