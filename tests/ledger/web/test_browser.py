"""The clerk's work in a real Chromium."""

from datetime import datetime

import pytest
from playwright.sync_api import expect

from domain.dates import JAPAN
from tests.support.browser import chromium, fill, follow, press, search, shows
from tests.support.console import LOSS, discounted_household


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture
def open_console(browser, url, token):
    complaints = []

    def opened(**options):
        page = browser.new_page(base_url=url, **{"locale": "en-GB", **options})
        page.on("console", lambda message: complaints.append(message.text))
        page.on("request", lambda r: r.url.startswith(url) or complaints.append(r.url))
        page.goto("/")
        page.fill("[name=token]", token)
        page.click("button.primary")
        return page

    yield opened
    for context in browser.contexts:
        context.close()
    # The browser reports here whatever the content policy blocked.
    assert not complaints


def test_from_a_lost_discount_to_an_approved_settlement(ledger, open_console):
    discounted_household(ledger)
    page = open_console()
    search(page, "001")
    follow(page, "Appliance removed or added")
    fill(page, fact="bath_dryer: no", since=LOSS["since"], learned_on=LOSS["learned_on"])
    press(page, "Preview")
    shows(page, "見本　太郎")
    assert not ledger.statement("001").facts
    press(page, "Record")
    press(page, "Open the account", "link")
    press(page, "Preview the settlement", "link")
    expect(page.locator("tbody b")).to_have_text(["+¥400", "+¥500"])
    press(page, "Approve")
    shows(page, "Settlement approved")
    assert [each.total for each in ledger.statement("001").settlements] == [900]
    press(page, "2024-02-16 – 2024-03-15", "link")
    expect(page.locator("tr.total b")).to_have_text(["3,600", "4,000"])
    shows(page, "§9")


def test_a_look_at_the_past_on_a_phone(ledger, open_console):
    discounted_household(ledger)
    billed_at = ledger.position()
    ledger.record("facts", [LOSS])
    ledger.settle()
    page = open_console(viewport={"width": 360, "height": 740})
    balance = page.locator(".stats dd").first
    search(page, "001")
    expect(balance).to_contain_text("¥11,700")  # 2,700 + 3,600 + 4,500 + 900
    press(page, f"#{billed_at}", "link")
    expect(balance).to_contain_text("¥10,800")
    expect(page.locator("#timeline")).not_to_contain_text("Settlement issued")
    press(page, "001-20240315", "link")
    expect(page.locator("tr.total b")).to_have_text(["3,600", "3,600"])
    page.fill("#when", f"{datetime.now(JAPAN).year + 1}/1/1")
    press(page, "Show")
    expect(page.locator("tr.total b")).to_have_text(["3,600", "4,000"])
    for path in (
        "/",
        "/accounts/001",
        "/documents/001-20240315",
        "/reports/bills",
        "/audit",
        "/month",
        "/manual",
    ):
        page.goto(path)
        assert page.locator("html").evaluate("html => html.scrollWidth") == 360, path
