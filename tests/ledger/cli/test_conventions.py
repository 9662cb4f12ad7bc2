"""Exit statuses, streams and JSON, through the installed command."""

import json

import pytest

from tests.support.households import household
from tests.support.ledgers import billed, position_of, read


def no_floats(text):
    return json.loads(text, parse_float=lambda number: pytest.fail(f"{number} is a float"))


def test_only_a_real_import_creates_the_ledger(gasledger, tmp_path, db):
    assert ".csv" in gasledger("import", "--template", "contracts", "a.xlsx", status=1).stderr
    assert "a.csv" in gasledger("import", "--template", "contracts", "--japanese", "a.csv").stdout
    with (tmp_path / "a.csv").open("a", encoding="utf-8") as file:
        file.write("00123,2024-01-15,home-heating,,,,\n")
    assert gasledger.json("import", "a.csv", "--dry-run")["recorded"] == 1
    missing = gasledger("verify", "--json", status=1)
    assert (missing.stdout, db.name in missing.stderr) == ("", True)
    assert [file.name for file in tmp_path.iterdir()] == ["a.csv"]
    assert "Recorded 1 new row" in gasledger("import", "a.csv").stdout
    (event,) = gasledger.json("history", "00123")
    assert (event["data"]["account"], event["data"]["class"]) == ("00123", None)
    assert event["recorded_at"].endswith("+09:00")


@pytest.mark.parametrize(
    "words",
    [
        "import a.csv --correct",
        "bill --through soon",
        "settle 001 --all",
        "settle --waive-undercharges",
        "history",
    ],
)
def test_wrong_usage_is_status_two(gasledger, words):
    assert gasledger(*words.split(), status=2).stdout == ""


def test_a_refusal_goes_to_standard_error(ledger, gasledger, tmp_path):
    billed(ledger, [30])
    (tmp_path / "a.csv").write_text("account,date,reading\n001,2024-03-15,9\x1b[2J\n")
    refused = gasledger("import", "a.csv", "--json", status=1)
    assert (refused.stdout, "\x1b" in refused.stderr) == ("", False)
    assert "a.csv, line 2, column reading" in refused.stderr


def test_a_hold_is_status_one_and_the_rest_are_billed(ledger, gasledger):
    billed(ledger, [])
    read(ledger, "2024-02-15", 1030)
    household(ledger, "002", [30], "home-heating")
    done = gasledger("bill", "--through", "2024-02-29", "--json", status=1)
    run = no_floats(done.stdout)
    assert (run["total"], run["held"][0]["account"]) == (4000, "002")
    assert "lng from 2023-09 to 2023-11" in done.stderr


def test_a_correction_from_retraction_to_verification(ledger, gasledger):
    billed(ledger, [30, 20], name="[bold]架空[/bold]")
    position = position_of(ledger, date="2024-03-15")
    gasledger("retract", position, "--reason", "[red]misread", "--actor", "[i]clerk")
    preview = gasledger("settle", "--dry-run")
    assert "Would issue 1 settlement: -3,000 yen." in preview.stdout
    assert no_floats(gasledger("settle", "--json").stdout)["total"] == -3000
    assert "[bold]架空[/bold]" in gasledger("statement", "001").stdout
    explained = gasledger("explain", "001-20240315").stdout
    assert all(text in explained for text in ("[red]misread", "[i]clerk", "001-S1: -3,000"))
    bill = no_floats(gasledger("explain", "001-20240315", "--json").stdout)
    assert (bill["as_issued"]["price"]["usage"], bill["now"]) == ("20", None)
    found = gasledger.json("verify")
    assert (found["ok"], found["position"]) == (True, ledger.position())
    assert gasledger.json("verify", "--head", "f" * 64, status=1)["ok"] is False


def test_an_escape_in_a_file_name_stays_text(ledger, gasledger, tmp_path):
    billed(ledger, [30])
    file = tmp_path / "\x1b[2J.csv"
    file.write_text("account,date,reading\n001,2024-03-15,1040\n")
    ledger.import_files(file)
    assert r"\x1b[2J.csv" in gasledger("history", "001").stdout
