"""Four histories from a separate calculator, to the yen. See tests/data/README.md."""

import csv
import io
import json
from collections import Counter
from datetime import date
from pathlib import Path

import pytest

HISTORIES = Path(__file__).parents[1] / "data" / "histories"
COMMON = {
    "eligibility": ["general-tariffs", "1-history", "2-late-news"],
    "corrections": ["general-tariffs", "1-history", "2-late-news"],
    "cycle": ["general-tariffs"],
    "payments": ["general-tariffs", "1-history"],
}
THROUGH = date(2026, 6, 30)


def steps(name):
    own = sorted(each for each in (HISTORIES / name).iterdir() if each.is_dir())
    for folder in [*(HISTORIES / "common" / each for each in COMMON[name]), *own]:
        yield sorted(folder.glob("*.toml")), sorted(folder.glob("*.csv")), bool(folder.suffix)


def expected(name, what):
    path = HISTORIES / name / f"expected-{what}.csv"
    return list(csv.DictReader(io.StringIO(path.read_text("utf-8")))) if path.exists() else []


def sums(rows, *columns):
    found = Counter()
    for row in rows:
        found[tuple(str(row[each]) for each in columns)] += int(row["amount"])
    return {key: amount for key, amount in found.items() if amount}


def check(name, report):
    bills, wanted = report("bills"), expected(name, "bills")
    found = [{key: "" if row[key] is None else str(row[key]) for key in wanted[0]} for row in bills]
    assert sorted(found, key=lambda row: (row["account"], row["period_end"])) == wanted

    uplifts = [row for row in report("settlements") if row["kind"] == "uplift"]
    assert sums(uplifts, "account") == sums(expected(name, "uplifts"), "account")

    ends = {row["bill"]: row["period_end"] for row in bills}
    late = [row | {"period_end": ends[row["bill"]]} for row in report("late-charges")]
    key = "account", "period_end"
    assert sums(late, *key) == sums(expected(name, "late-charges"), *key)


@pytest.mark.parametrize("settle_first", [False, True], ids=["bill first", "settle first"])
@pytest.mark.parametrize("name", COMMON)
def test_a_history_comes_out_to_the_yen(ledger, name, settle_first):
    for tariffs, tables, correct in steps(name):
        options = {"correct": True, "reason": "Misprint"} if correct else {}
        if tariffs:
            ledger.publish_tariffs(tariffs, **options)
        if tables:
            ledger.import_files(tables, **options)
        if settle_first:
            ledger.settle()
        assert not ledger.bill(THROUGH).held
        if not settle_first:
            ledger.settle()
    check(name, ledger.report)


def test_a_history_through_the_command(gasledger):
    for tariffs, tables, _ in steps("eligibility"):
        if tariffs:
            gasledger("tariff", "publish", *tariffs)
        else:
            gasledger("import", *tables)
            gasledger("bill", "--through", THROUGH)
    gasledger("settle")
    check("eligibility", lambda name: json.loads(gasledger("report", name, "--format=json").stdout))
