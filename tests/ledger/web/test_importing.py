"""Importing files in the console, and making a layout there."""

import re

import pytest

from tests.support.console import hidden, words
from tests.support.office import Office

READINGS = "お客様番号,検針日,指針\n1,R7.2.10,90\n"
HANDY = "KOKYAKU_CD,KENSHIN_YMD,SHISHIN,KBN,JOTAI\n1,20250210,90,01,A\n1,20250211,91,01,Z\n"


@pytest.fixture
def office(ledger, tmp_path):
    return Office(ledger, tmp_path)


def chosen(page):
    """What a browser would send for the selects of the layout's form."""
    selects = re.findall(r'<select name="(co.+?)".*?>(.*?)</select>', page.text, re.DOTALL)
    found = {name: re.search('value="([^"]*)" selected', options) for name, options in selects}
    return hidden(page) | {name: match[1] if match else "" for name, match in found.items()}


def test_a_preview_shows_the_rows_and_two_clicks_record_once(office, ledger, site, clerk):
    before = ledger.position()
    preview = clerk.submit("/import", files={"files": ("../../検針.csv", READINGS)})
    assert "New rows 1" in words(preview) and "2 1 2025-02-10 90" in words(preview)
    assert ledger.position() == before
    for _ in range(2):
        assert "New rows 1" in words(clerk.confirm(preview, "/import/confirm"))
    assert ledger.position() == before + 1 and ledger.history("1")[-1].file == "検針.csv"
    assert not list(site.jobs.get(hidden(preview)["preview"]).folder.rglob("*.csv"))


def test_the_good_rows_go_on_and_the_bad_ones_come_back(office, ledger, clerk):
    refused = clerk.submit("/import", files={"files": ("a.csv", READINGS + "002,R7.2.10,5\n")})
    assert "no such account" in words(refused)
    preview = clerk.submit("/import/partial", **hidden(refused))
    done = clerk.confirm(preview, "/import/confirm")
    assert "New rows 1" in words(done) and "Lines left out 1" in words(done)
    rest = clerk.get(re.search('href="([^"]+rejected.xlsx)"', done.text)[1]).content
    office.open("002")
    again = clerk.submit("/import", files={"files": ("rejected.xlsx", rest)})
    assert "New rows 1" in words(again)


def test_an_unknown_header_becomes_a_layout_by_choosing(office, ledger, clerk):
    refused = clerk.submit("/import", files={"files": ("handy.csv", HANDY)})
    form = clerk.submit("/layouts/again", **hidden(refused))
    guessed = chosen(form)
    assert [guessed[f"column-{n}"] for n in range(5)] == ["account", "date", "reading", "kind", ""]
    form = clerk.submit("/layouts", **guessed | {"column-4": "status", "name": "handy"})
    assert "JOTAI: what Z means" in words(form)
    answers = chosen(form) | {"name": "handy", "code-3-kind-0": "regular"}
    answers |= {"code-4-status-0": "keep", "code-4-status-1": "leave_out"}
    twice = clerk.submit("/layouts", **answers | {"column-2": "date"})
    assert twice.status_code == 422 and "Choose it for only one" in words(twice)
    preview = clerk.submit("/layouts", **answers)
    assert "New rows 1" in words(preview) and ledger.layouts() == []
    clerk.confirm(preview, "/import/confirm")
    march = HANDY.replace("202502", "202503").replace(",9", ",19")
    assert "New rows 1" in words(clerk.submit("/import", files={"files": ("b.csv", march)}))
    assert "KENSHIN_YMD" in words(clerk.get("/layouts"))
    assert "leave_out" in clerk.get("/layouts/file?name=handy").text
    assert "has this name already" in words(clerk.submit("/layouts", **answers))
    clerk.submit("/layouts/remove", name="handy", reason="new handsets")
    assert ledger.layouts() == []


def test_a_masters_layout_asks_for_what_the_file_lacks(office, ledger, clerk):
    master = "客CD,契約開始,でんわ\n2,2025/01/10,011-000-0000\n"
    form = clerk.submit("/layouts/draft", files={"files": ("master.csv", master)})
    form = clerk.submit("/layouts/again", **hidden(form), kind="contracts")
    answers = chosen(form) | {"column-2": "contacts.phone", "name": "master"}
    lacking = clerk.submit("/layouts", **answers | {"constant-contracts.tariff": ""})
    assert "needed too: tariff" in words(lacking)
    preview = clerk.submit("/layouts", **answers | {"constant-contracts.tariff": "flat"})
    assert "Contracts 1" in words(preview) and "Contacts 1" in words(preview)


def test_a_form_names_only_a_saved_layout(office, clerk, tmp_path):
    (path := tmp_path / "x.toml").write_text('kinds = ["readings"]')
    page = clerk.submit("/import", files={"files": ("a.csv", READINGS)}, layout=str(path))
    assert page.status_code == 404


def test_a_clerk_cannot_import_what_a_clerk_may_not_record(office, ledger, sign_in_as):
    office.put("payments", paid_on="2025-02-01", amount=500)
    clerk, before = sign_in_as("clerk"), ledger.position()
    refund = "お客様番号,返金番号,返金日,返金額\n1,R,2025/02/20,500\n"
    preview = clerk.submit("/import", files={"files": ("a.csv", refund)})
    assert clerk.confirm(preview, "/import/confirm").status_code == 403
    assert ledger.position() == before


def test_a_new_kind_comes_through_the_api_and_its_blank_file(office, api, clerk):
    assert "移行残高" in clerk.get("/import/blank/opening_balances?lang=ja").text
    rows = [{"account": "1", "reference": "Z", "as_of": "2025-01-10", "amount": 700}]
    assert api.post("/inputs/opening_balances", json={"rows": rows}).is_success
    assert office.balance() == 700


def test_a_banks_statement_gets_its_layout_without_an_import(ledger, sign_in_as):
    clerk = sign_in_as("clerk", "ja")
    statement = "起算,お預り,お名前\n2025/02/20,5000,ﾐﾎﾝ ｲﾁﾛｳ\n"
    form = clerk.submit("/layouts/draft", files={"files": ("bank.csv", statement)})
    form = clerk.submit("/layouts/again", **hidden(form), kind="statement")
    saved = clerk.submit("/layouts", **chosen(form) | {"column-2": "payer", "name": "見本銀行"})
    assert "見本銀行" in words(saved) and not re.search("statement|payer|_", words(saved))
    assert ledger.layout("見本銀行").columns["お預り"] == "money_in"
