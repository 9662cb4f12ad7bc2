from tests.support.debits import FIRST, answered, payer
from tests.support.households import publish
from tests.support.statements import Line, notice


def test_a_month_of_debits_at_the_command_line(ledger, gasledger, tmp_path):
    publish(ledger)
    payer(ledger, "1")
    payer(ledger, "2", [20])
    assert "--bank-code" in gasledger("debit", "collector", "--code", "7", status=2).stderr
    details = ["--bank-code", "9999", "--branch-code", "1", "--account-number", "2"]
    gasledger("debit", "collector", "--code", "7", "--name", "みほん", *details)
    changed = gasledger.json("debit", "collector", "--account-type", "当座")
    assert (changed["name"], changed["account_type"]) == ("ﾐﾎﾝ", "current")

    request = ["debit", "request", "--on", "2024-02-26"]
    gasledger(*request, status=2)
    assert "2 debits on 2024-02-26: 5,000 yen" in gasledger(*request, "--output", "a.txt").stdout
    assert f"debit file {FIRST}" in gasledger(*request, "--output", "b.txt").stderr
    gasledger("debit", "file", FIRST, "--output", "b.txt", "--no-separators")
    sent = (tmp_path / "a.txt").read_bytes()
    assert (tmp_path / "b.txt").read_bytes() == sent.replace(b"\r\n", b"")
    assert "is withdrawn" in gasledger("debit", "withdraw", FIRST, "--reason", "lost").stdout
    assert gasledger.json(*request, "--output", "c.txt")["request"] == "debit-20240226-2"

    (tmp_path / "result.txt").write_bytes(b"\r\n".join(answered(sent, "0", "1")))
    assert "2: 3,000 yen, short of funds" in gasledger("debit", "result", "result.txt").stdout
    listed = [(each["status"], each["paid_total"]) for each in gasledger.json("debit", "list")]
    assert listed == [("answered", 2000), ("withdrawn", 0)]


def test_import_points_a_bank_file_to_debit_result(ledger, bank, gasledger):
    payer(ledger, "1")
    result = bank.save(answered(bank.request()))
    assert "debit result" in gasledger("import", result, status=1).stderr


def test_an_unknown_result_code_at_the_command_line(ledger, bank, gasledger):
    payer(ledger, "1")
    result = bank.save(answered(bank.request(), "7"))
    assert "--failed-code 7" in gasledger("debit", "result", result, status=1).stderr
    assert gasledger.json("debit", "result", result, "--failed-code", "7")["failed_total"] == 2000


def test_transfers_at_the_command_line(office, gasledger):
    file = office.save(notice(Line("ｼｹﾝ ﾊﾅｺ", 5000), Line("ﾘｿｸ", 12)))
    assert "Unmatched: 2 (5,012 yen)" in gasledger("transfers", "import", file).stdout
    assert "perhaps 000456 試験 花子 (name)" in gasledger("transfers", "list").stdout
    assign = ["transfers", "assign", "transfer-20240220-0001"]
    gasledger(*assign, "000123=two", status=2)
    done = gasledger.json(*assign, "000123=2,000", "000456", "--remember")
    assert [each["amount"] for each in done["transfer"]["assigned"]] == [2000, 3000]
    gasledger("transfers", "set-aside", "transfer-20240220-0002", "--reason", "interest")
    assert office.books() == (0, 0, 0)
