"""Setting up, the month's checklist, and billing. The tariff is 1,000 yen and 100 yen a m³."""

import re
from datetime import date

from tests.support.console import hidden, words
from tests.support.households import household, publish

DAYS = {"through": "2024-02-29", "on": "2024-02-29"}


def states(page):
    return {
        title: state
        for state, title in re.findall(r'data-state="(\w+)"><div><b>(.+?)</b>', page.text)
    }


def test_the_first_user_takes_over_the_browser_and_home_says_what_is_missing(
    ledger, site, stranger
):
    start = stranger.get(f"/sign-in?link={site.sessions.new_link('server')}", follow_redirects=True)
    assert start.url.path == "/start"
    stranger.form_token = hidden(start)["form_token"]
    made = stranger.submit("/start", name="見本 一郎")
    token = re.search(r"gl_[\w-]+", made.text)[0]
    assert site.sessions.bearer(token).name == "見本 一郎"
    stranger.form_token = hidden(made)["form_token"]
    assert "there already" in words(stranger.submit("/start", name="別 人"))
    home = stranger.get("/")
    assert "見本 一郎 Operator" in words(home) and "Nothing needs attention" not in words(home)
    assert {"Company", "Tariffs", "The subsidy"} < states(home).keys()
    assert "First user" not in states(home)
    publish(ledger)
    stranger.submit("/prices/subsidy")
    assert ledger.history(None)[-1].actor == "見本 一郎"
    assert {"Tariffs", "The subsidy"}.isdisjoint(states(stranger.get("/")))


def test_the_checklist_follows_the_month(ledger, clerk):
    publish(ledger)
    household(ledger, "001", [20])
    household(ledger, "002", [])

    def now(*titles):
        return [states(clerk.get("/month"))[each] for each in titles]

    assert now("Readings", "Billing", "Printing") == ["to_do", "to_do", "later"]
    ledger.record("readings", [{"account": "002", "date": "2024-02-15", "reading": 1010}])
    ledger.bill(date(2024, 2, 29), on=date(2024, 2, 29))
    assert now("Readings", "Billing", "Settlements") == ["done"] * 3
    assert now("Printing", "Reminders", "Closing", "Backup") == ["to_do"] * 4
    ledger.remind()
    ledger.close_month("2024-02")
    ledger.record(
        "readings",
        [{"account": "002", "date": "2024-02-15", "reading": 1011}],
        correct=True,
        reason="x",
    )
    assert now("Settlements", "Reminders", "Closing") == ["to_do", "done", "done"]


def test_billing_shows_its_bills_holds_a_misread_first_bill_and_issues_once(ledger, clerk):
    publish(ledger)
    household(ledger, "001", [20], name="見本 太郎")
    household(ledger, "002", [1020], name="見本 花子")
    assert "Implausible usage" in words(clerk.get("/"))
    before, preview = ledger.position(), clerk.submit("/billing", **DAYS)
    assert re.search("001 見本 太郎 .* 20 m³ ¥3,000", words(preview))
    assert re.search("002 見本 花子 2024-02-15 Implausible usage", words(preview))
    assert ledger.position() == before
    for _ in range(2):
        assert "Bills issued" in words(clerk.confirm(preview, "/billing/confirm"))
    assert ledger.position() == before + 1
    assert "has been carried out" in words(clerk.get(preview.url))
    alone = clerk.submit("/billing", **DAYS, account="002", allow_implausible="on")
    clerk.confirm(alone, "/billing/confirm")
    assert ledger.statement("002").balance == 103_000


def test_billing_under_a_changed_ledger_is_previewed_anew(ledger, clerk):
    publish(ledger)
    household(ledger, "001", [20])
    preview = clerk.submit("/billing", **DAYS)
    ledger.record(
        "readings",
        [{"account": "001", "date": "2024-02-15", "reading": 1025}],
        correct=True,
        reason="x",
    )
    again = clerk.confirm(preview, "/billing/confirm")
    assert "has changed" in words(again) and "¥3,500" in words(again)
    assert not ledger.statement("001").bills
    clerk.confirm(again, "/billing/confirm")
    assert ledger.statement("001").balance == 3500
