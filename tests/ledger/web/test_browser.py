"""The clerk's work in a real Chromium. GASLEDGER_BROWSER names one that is not on the PATH."""

import os
import shutil
from datetime import datetime

import pytest
from playwright.sync_api import expect, sync_playwright

from domain.dates import JAPAN
from tests.support.console import LOSS, discounted_household
from tests.support.households import publish
from tests.support.programs import give_up

NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PATIENCE_MS = 60_000


@pytest.fixture(scope="module")
def chromium():
    program = os.environ.get("GASLEDGER_BROWSER") or next(filter(None, map(shutil.which, NAMES)), 0)
    if not program:
        give_up("No Chromium was found, so the console was NOT tested in a browser.")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=OFFLINE)
        yield browser
        browser.close()


@pytest.fixture
def open_console(chromium, url, token):
    complaints = []

    def opened(**options):
        page = chromium.new_page(base_url=url, **{"locale": "en-GB", **options})
        page.on("console", lambda message: complaints.append(message.text))
        page.on("request", lambda r: r.url.startswith(url) or complaints.append(r.url))
        page.goto("/")
        page.fill("[name=token]", token)
        page.click("button.primary")
        return page

    yield opened
    for context in chromium.contexts:
        context.close()
    # The browser reports here whatever the content policy blocked.
    assert not complaints


def press(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).first.click()


def shows(page, text):
    expect(page.locator("main")).to_contain_text(text)


def search(page, text):
    page.fill("[name=q]", text)
    page.press("[name=q]", "Enter")


def test_from_upload_to_bill_in_japanese(ledger, open_console):
    publish(ledger)
    page = open_console(locale="ja-JP")

    def upload(reading):
        texts = {
            "契約.csv": "お客さま番号,承諾日,料金プラン,氏名\n001,2024/1/15,flat,見本 太郎\n",
            "検針.csv": f"お客さま番号,検針日,指針\n001,2024/1/15,1000\n001,2024/2/15,{reading}\n",
        }
        press(page, "取込", "link")
        page.set_input_files(
            "[name=files]",
            [
                {"name": name, "mimeType": "text/csv", "buffer": text.encode("cp932")}
                for name, text in texts.items()
            ],
        )
        press(page, "内容を確認する")

    upload("1O25")
    shows(page, "検針.csv 3行目")
    shows(page, "数値として読めません")
    upload("1025")
    press(page, "この内容で登録する")
    press(page, "請求計算へ", "link")
    press(page, "試算する")
    shows(page, "3,500円")  # 1,000 + 25 × 100
    assert not ledger.statement("001").bills
    press(page, "請求を確定する")
    shows(page, "請求確定")
    search(page, "見本太郎")
    press(page, "001-20240215", "link")
    shows(page, "うち消費税等 318円")  # 3,500 × 10 ÷ 110, cut
    with page.expect_download() as download:
        press(page, "PDF", "link")
    assert download.value.path().read_bytes().startswith(b"%PDF")


def test_from_a_lost_discount_to_an_approved_settlement(ledger, open_console):
    discounted_household(ledger)
    page = open_console()
    search(page, "001")
    page.click("a[href^='/record/facts?account']")
    for name in ("fact", "since", "value", "learned_on"):
        page.fill(f"[name={name}]", LOSS[name])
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
    expect(balance).to_have_text("¥11,700")  # 2,700 + 3,600 + 4,500 + 900
    press(page, f"#{billed_at}", "link")
    expect(balance).to_have_text("¥10,800")
    expect(page.locator("#timeline")).not_to_contain_text("Settlement issued")
    press(page, "001-20240315", "link")
    expect(page.locator("tr.total b")).to_have_text(["3,600", "3,600"])
    page.fill("#when", f"{datetime.now(JAPAN).year + 1}-01-01T00:00")
    press(page, "Show")
    expect(page.locator("tr.total b")).to_have_text(["3,600", "4,000"])
    for path in ("/", "/accounts/001", "/documents/001-20240315", "/reports/bills", "/audit"):
        page.goto(path)
        assert page.locator("html").evaluate("html => html.scrollWidth") == 360, path
