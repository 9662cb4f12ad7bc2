"""docs/format.md is true: its checker works, and it names every table, event and field."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from domain.events.envelope import EVENT_TYPES
from ledger.store import schema
from projections.read_models import tables

PAGE = (Path(__file__).parents[2] / "docs" / "format.md").read_text(encoding="utf-8")
STORED = Path(__file__).with_name("1")
EXPORT = (STORED / "export.jsonl").read_text(encoding="utf-8")


def check(text, tmp_path):
    (program,) = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
    (tmp_path / "log.jsonl").write_text(text, encoding="utf-8")
    # -I -S: with none of our code, or any library, within reach.
    command = [sys.executable, "-I", "-S", "-c", program, "log.jsonl"]
    return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)


def test_the_checker_finds_the_recorded_head(tmp_path):
    recorded = json.loads((STORED / "head.json").read_text())
    assert check(EXPORT, tmp_path).stdout.split() == [str(recorded["position"]), recorded["head"]]


def without(line):
    kept = EXPORT.splitlines(keepends=True)
    del kept[line]
    return "".join(kept)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (EXPORT.replace("1800", "1801"), "is missing or altered"),
        (without(4), "Position 5 is missing or altered"),
        (without(-1), "cut short"),
        (EXPORT.replace("花子", "春子"), "personal details"),
    ],
    ids=["amount", "gap", "end", "name"],
)
def test_the_checker_finds_a_change(text, message, tmp_path):
    done = check(text, tmp_path)
    assert (done.returncode, message in done.stderr) == (1, True)


def row_of(name):
    (row,) = re.findall(rf"^\| `{name}` \|(.*)$", PAGE, re.MULTILINE)
    return row


@pytest.mark.parametrize("name", EVENT_TYPES)
def test_each_event_is_listed_with_its_fields(name):
    stored = EVENT_TYPES[name].model_fields.items()
    fields = {field.alias or key for key, field in stored if not field.exclude}
    assert set(re.findall(r"`(\w+)`", row_of(name).split("|")[0])) == fields


def test_each_table_is_listed():
    for name in (*schema.metadata.tables, *tables.metadata.tables):
        assert row_of(name)
