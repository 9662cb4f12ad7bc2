import re
import sqlite3
from contextlib import closing
from datetime import date

from tests.support.console import LOSS, crawl, discounted_household, hidden, words
from tests.support.households import FLAT, household, publish

MARKUP = '<i x="y">&見本'


def shape_of(path):
    return re.sub(r"=[\d-]+|=\w+&|/tariffs/[^f]\S*|(?<=/reports/)\S*format", "=", path)


def test_every_link_opens_in_both_languages_as_text_and_writes_nothing(ledger, db, site, clerk):
    discounted_household(ledger)
    household(ledger, MARKUP + "/?#", [5], name=MARKUP, address=MARKUP)
    ledger.record("facts", [LOSS], reason=MARKUP)
    ledger.bill(date(2024, 4, 30))
    ledger.settle()
    site.sessions._save()
    with closing(sqlite3.connect(db)) as watcher:
        version, pages, shown = watcher.execute("PRAGMA data_version").fetchone(), 0, 0
        for path, language, page in crawl(clerk, shape_of, languages=("ja", "en")):
            assert f'<html lang="{language}">' in page.text
            assert "<i " not in page.text and ">None<" not in page.text, path
            pages, shown = pages + 1, shown + (MARKUP in words(page))
        assert pages > 150 and shown > 10
        assert watcher.execute("PRAGMA data_version").fetchone() == version


def test_an_empty_ledger_has_every_main_page(clerk):
    for path in ("/", "/accounts", "/billing", "/settlements", "/tariffs", "/audit"):
        assert clerk.get(path).status_code == 200
    for path in ("/accounts/1", "/jobs/1", "/record/poems", "/record/facts?position=9", "/x"):
        assert clerk.get(path).status_code == 404


def test_the_home_page_tells_what_is_missing(ledger, clerk):
    fuel = "[fuel]\nweights = { lng = 1 }\nbase_price = 50000\ncoefficient = 0.08\n"
    publish(ledger, FLAT + fuel)
    household(ledger, "001", [20, 30])
    household(ledger, "002", [10])
    ledger.record(
        "indices", [{"series": "lng", "from": "2023-09", "to": "2023-11", "value": 60000}]
    )
    ledger.bill(date(2024, 3, 31))
    found = ledger.overview(on=date(2024, 4, 1))
    assert (found.month, found.expected, found.read, found.billed) == ("2024-03", 2, 1, 0)
    # 0.08 × 10,000 ÷ 100 × 1.1 = 8.8; (1,000 + 20 × 108.8) + (1,000 + 10 × 108.8) = 5,264
    assert str(found.adjustments["flat"]["2024-02"]) == "8.80"
    assert (found.revenue["2024-02"], found.overdue, found.overdue_balance) == (5264, 2, 5264)
    assert ledger.overview(on=date(2024, 3, 16)).overdue == 0
    assert [hold.account for hold in found.held] == ["001"]
    assert "の原料価格「LNG」を取り込んでください。" in words(clerk.get("/?lang=ja"))
    assert "要対応" in words(clerk.get("/"))


def test_search_finds_by_id_name_and_supply_point(ledger, clerk):
    discounted_household(ledger)
    household(ledger, "777", [1], name="見本 花子")
    for text, account in [("７７", "777"), ("見本太郎", "001"), ("0000017", "001")]:
        assert clerk.get("/accounts", params={"q": text}).headers["location"][10:] == account
    assert [each.account for each in ledger.find_accounts("見本", only="unbilled")] == ["777"]


def test_a_reading_is_refused_corrected_and_withdrawn_in_its_form(ledger, clerk):
    discounted_household(ledger)
    row = {"account": "001", "date": "2024-05-15", "kind": "regular"}
    refused = clerk.submit("/record/readings?lang=ja", **row, reading="9")
    assert re.search('name="reading" value="9"[^>]*aria-invalid', refused.text)
    assert "の指針1,090より小さくなっています。" in words(refused)
    clerk.submit("/record/readings?lang=en", **row, reading="1100")
    form = f"/record/readings?position={ledger.position()}"
    assert 'value="1100"' in clerk.get(form).text
    assert "Give a reason" in words(clerk.submit(form, **row, reading="1101"))
    assert "Corrected." in words(clerk.submit(form, **row, reading="1101", reason="Misread"))
    assert ledger.bill(date(2024, 5, 31), dry_run=True).total == 1890  # (1,000 + 1,100) less 10%
    clerk.submit(form, withdraw="1", reason="Next door's meter")
    assert ledger.bill(date(2024, 5, 31), dry_run=True).bills == 0
    timeline = words(clerk.get("/accounts/001?show=readings"))
    assert timeline.count("Corrected later") == timeline.count("Withdrawn") == 1


def test_approval_under_a_changed_ledger_shows_the_new_figures(ledger, clerk):
    discounted_household(ledger)
    ledger.record("facts", [LOSS])
    preview = clerk.submit("/settlements/preview", on="2024-05-02")
    assert "+¥900" in words(preview)
    ledger.record("facts", [LOSS | {"since": "2024-01-20"}])  # February's 300 goes too
    again = clerk.submit("/settlements", **hidden(preview) | {"waive": ""})
    assert "has changed" in words(again) and "+¥1,200" in words(again)
    assert not ledger.statement("001").settlements
    waived = clerk.submit("/settlements", **hidden(again), reason="Our own delay")
    assert "waived ¥1,200" in words(waived)
    assert ledger.statement("001").balance == 2700 + 3600 + 4500
    assert ledger.history("001")[-1].reason == "Our own delay"
