"""Exit statuses, streams and JSON, through the installed command."""

import json
from types import SimpleNamespace

import pytest

from ledger.application.inputs import iso_moment
from ledger.cli import screen
from ledger.tariffs import BUNDLED, read_tariff, shipped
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
    assert db.name in missing.stderr
    assert json.loads(missing.stdout)["message"] == missing.stderr.strip()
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
    refused = gasledger("import", "a.csv", status=1)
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


def test_a_refusal_with_json_is_also_one_document(ledger, gasledger, tmp_path):
    billed(ledger, [30])
    (tmp_path / "a.csv").write_text("account,date,reading\n001,2024-03-15,x\n001,soon,9\n")
    plain, refused = (gasledger("import", "a.csv", *more, status=1) for more in ([], ["--json"]))
    assert refused.stderr == plain.stderr
    told = json.loads(refused.stdout)
    assert told["code"] and told["message"].splitlines() == plain.stderr.splitlines()[:2]
    assert [(each["line"], "code" in each) for each in told["problems"]] == [(2, True), (3, True)]
    assert gasledger.json("issuer", "show", status=1)["code"] == "no_issuer_to_show"
    assert gasledger.json("bill", status=2)["code"] == "parameter_missing"


def test_a_misplaced_password_is_in_neither_stream(gasledger):
    done = gasledger("verify", "postgresql://me:hunter2@localhost/db", "--json", status=2)
    assert "hunter2" not in done.stdout + done.stderr and "me:***@" in done.stdout


def test_a_quote_names_the_option_at_fault(gasledger):
    asked = ("quote", "suwa-seasonal", "--month", "2020-01", "--usage", 5)
    assert gasledger(*asked, status=1).stderr.startswith("--class: Tariff suwa-seasonal needs")
    assert gasledger(*asked, "--index", "lng=x", status=1).stderr.startswith("--index lng: ")


def test_a_tariff_is_written_to_a_new_file_in_utf_8(gasledger, tmp_path):
    asked = ("tariff", "show", "home-heating", "--toml", "--output", "料金.toml")
    assert gasledger(*asked).stdout == ""
    assert read_tariff(tmp_path / "料金.toml", "utf-8") == shipped(BUNDLED)["home-heating"]
    (tmp_path / "料金.toml").write_text("edited")
    assert "exists" in gasledger(*asked, status=1).stderr
    assert (tmp_path / "料金.toml").read_text() == "edited"


@pytest.mark.parametrize(
    ("platform", "db", "quoted"),
    [
        ("linux", "my ledger.db", "'my ledger.db'"),
        ("win32", r"C:\台帳\gas.db", r"C:\台帳\gas.db"),
        ("win32", r"C:\My Files\gas.db", r'"C:\My Files\gas.db"'),
        ("win32", r"R&D(1).db", r'"R&D(1).db"'),
        ("win32", "C:\\My Files\\", r'"C:\My Files\\"'),
    ],
)
def test_a_suggested_command_is_quoted_for_its_shell(monkeypatch, platform, db, quoted):
    monkeypatch.setattr(screen, "sys", SimpleNamespace(platform=platform))
    monkeypatch.delenv("GASLEDGER_COMMAND", raising=False)
    assert (
        screen.command("settle", "--dry-run", db=db) == f"gasledger settle --dry-run --db {quoted}"
    )


def test_the_log_is_silent_unless_asked_for_and_quotes_no_input(ledger, gasledger):
    def logged(*words):
        said = gasledger("token", "revoke", "見本 太郎", *words, status=1).stderr
        return [line.split(" ", 1)[1] for line in said.splitlines() if " INFO " in line]

    assert logged() == []
    refused = [f"INFO {what} refused: codes=no_such_token" for what in ("token revoke", "command")]
    assert logged("--log") == refused
    gasledger.env["GASLEDGER_LOG"] = "1"
    assert logged() == refused


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        *((day, "2026-11-30") for day in ("2026/11/30", "令和8年11月30日", "２０２６．１１．３０")),
        ("2026/11/30 9:05", "2026-11-30T09:05:00"),
        ("2026/11/30 0:00", "2026-11-30T00:00:00"),
        ("2026年11月30日17時30分", "2026-11-30T17:30:00"),
        ("2026-11-30T09:30:15", "2026-11-30T09:30:15"),
        ("2026-11-30T00:00:00+00:00", "2026-11-30T00:00:00+00:00"),
        ("2026-11-30T09:30+09:00", "2026-11-30T09:30+09:00"),
        ("#1,234", "1234"),
        ("20261130", "20261130"),
        ("2026/11/30 25:00", "2026/11/30 25:00"),
    ],
)
def test_a_moment_is_read_as_an_office_writes_it(typed, meant):
    assert iso_moment(typed) == meant
