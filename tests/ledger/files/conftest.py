from dataclasses import dataclass, field

import pytest

from ledger.files import read_rows


@dataclass
class Outcome:
    rows: list = field(default_factory=list)
    refusals: list = field(default_factory=list)
    warnings: list = field(default_factory=list)

    @property
    def values(self):
        """The rows of a file that must have been read without a fault."""
        assert self.refusals == []
        return [(row.kind, row.values) for row in self.rows]

    @property
    def refusal(self):
        [only] = self.refusals
        return only


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Read text, bytes or a path."""
    scratch = tmp_path_factory.mktemp("files") / "input.csv"

    def read(content, **options):
        path = content
        if isinstance(content, str | bytes):
            path = scratch
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        outcome = Outcome()
        outcome.rows += read_rows(
            path, refuse=outcome.refusals.append, warn=outcome.warnings.append, **options
        )
        return outcome

    return read
