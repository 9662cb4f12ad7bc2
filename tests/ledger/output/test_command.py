import json
from pathlib import Path

import pytest
from rich.cells import cell_len

from projections.reports import REPORTS
from tests.support.households import FOREVER, household, publish


@pytest.fixture(autouse=True)
def billed(ledger):
    publish(ledger)
    household(ledger, "001", [10] * 60, first="2019-11", name="[red]架空[/red] 太郎")
    household(ledger, "002", [10] * 60, first="2019-11", name="Invented")
    ledger.bill(FOREVER)


def test_with_no_name_it_lists_the_reports(gasledger):
    lines = gasledger("report").stdout.splitlines()[2:]
    assert [line.split()[0] for line in lines] == list(REPORTS)


def test_only_the_table_is_cut_short(gasledger):
    table = gasledger("report", "bills").stdout.splitlines()
    assert len(table) == 2 + 100 + 1 and "--format csv" in table[-1]
    assert len(gasledger.json("report", "bills")) == 120
    text = gasledger("report", "bills", "--format", "csv").stdout
    assert text.startswith("bill,") and len(text.splitlines()) == 1 + 120


def test_a_table_lines_up_and_shows_markup_as_text(gasledger):
    words = ("report", "aging", "--japanese", "--on", "2030-01-01")
    _, _, first, second, total = gasledger(*words).stdout.splitlines()
    assert "[red]架空[/red] 太郎" in first
    assert cell_len(first) == cell_len(second)
    assert total.startswith("合計") and total.endswith("240,000")  # 120 bills of 2,000


def test_long_text_goes_below_a_table_once(gasledger):
    out = gasledger("report", "unit-prices", "--from", "2024-01", "--to", "2024-02").stdout
    assert out.count("[1]") == 3 and out.endswith("[1] no fuel adjustment\n")


def test_the_suffix_gives_the_format(gasledger, tmp_path):
    for name in ("a.CSV", "a.xlsx", "a.json"):
        assert gasledger("report", "tax", "--month", "2024/2", "--output", name).stdout == ""
    assert (tmp_path / "a.CSV").read_bytes().startswith(b"\xef\xbb\xbfmonth,")
    assert (tmp_path / "a.xlsx").read_bytes().startswith(b"PK")
    assert [row["total"] for row in json.loads((tmp_path / "a.json").read_text())] == [4000]


def test_a_refused_report_leaves_the_old_file(gasledger, tmp_path):
    (tmp_path / "old.csv").write_text("kept")
    done = gasledger("report", "bills", "--account", "9", "--output", "old.csv", status=1)
    assert "no account 9" in done.stderr
    assert (tmp_path / "old.csv").read_text() == "kept"


@pytest.mark.parametrize(
    ("words", "told"),
    [
        ("balances --month 2024-02", "no filter `month`"),
        ("bills --month 2024-02 --to 2024-03", "either --month"),
        ("bills --json --format csv", "either --json"),
        ("bills --output a.pdf", "--format"),
        ("--account 001", "Name a report"),
    ],
)
def test_wrong_usage(gasledger, words, told):
    assert told in gasledger("report", *words.split(), status=2).stderr


def test_the_manual_names_every_report_and_column():
    manual = (Path(__file__).parents[3] / "docs/reports.md").read_text("utf-8")
    for name, report in REPORTS.items():
        section = manual.partition(f"### `{name}`")[2].partition("\n#")[0]
        assert [c.name for c in report.columns if f"`{c.name}`" not in section] == [], name
