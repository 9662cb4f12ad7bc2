"""Makes the stored ledger of the current format: python -m tests.formats.make

Run it once for each new format. The folder of a released format is never made again.
"""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

from ledger import Ledger
from ledger.store.migrations import REVISIONS
from tests.support import every_event, later_events


def make(folder):
    folder.mkdir(exist_ok=True)
    with (
        TemporaryDirectory() as scratch,
        Ledger(Path(scratch, "ledger.db"), create=True, actor="clerk") as ledger,
    ):
        every_event.play(ledger, Path(scratch))
        later_events.play(ledger, Path(scratch))
        every_event.assert_amounts(ledger)
        later_events.assert_amounts(ledger)
        found = ledger.verify()
        assert found.ok, found.findings
        (folder / "ledger.sqlite").unlink(missing_ok=True)
        ledger.backup(folder / "ledger.sqlite")
        ledger.export(folder / "export.jsonl")
    head = {"position": found.position, "head": found.head}
    (folder / "head.json").write_text(json.dumps(head, indent=2) + "\n")


if __name__ == "__main__":
    make(Path(__file__).with_name(REVISIONS[-1]))
