"""Every Japanese page of the demo, and the everyday refusals, hold no English and no raw id."""

import re

import pytest

from ledger import Ledger
from ledger.application.base import today
from ledger.application.report_list import REPORTS
from ledger.demo.building import build_demo
from ledger.i18n.language import catalogue
from ledger.web.navigation import MENU
from ledger.web.pages.help import MANUAL
from ledger.web.site import Site
from tests.support.browser import chromium, overflow
from tests.support.console import Browser, crawl, english_in
from tests.support.serving import serving


def test_the_reader_finds_english_and_ids():
    html = '<p>見本 <b>home-heating</b> PDF 001-S1</p><input placeholder="bath_dryer" name="x">'
    assert english_in(html) == {"home", "heating", "bath_dryer"}


@pytest.fixture(scope="module")
def clerk(tmp_path_factory):
    db = tmp_path_factory.mktemp("demo") / "demo.db"
    build_demo(db, today())
    with (
        Ledger(db, actor="見本") as ledger,
        Site(ledger) as site,
        serving(site) as url,
        Browser(url) as client,
    ):
        client.headers["Accept-Language"] = "ja"
        client.sign_in(ledger.create_token("見本", role="operator"))
        client.ledger = ledger
        yield client


def shape_of(path):
    """Every tariff, report and form is visited, and one of the accounts' and documents' pages."""
    return re.sub(r"cursor=[\w-]+|(?<=/jobs/)\w+|(?<=/reports/)\S*format|\d[\d-]*", "#", path)


def leaks(pages):
    return {path: sorted(found) for path, page in pages if (found := english_in(page.text))}


def test_every_page_of_the_demo(clerk):
    pages = [(path, page) for path, _, page in crawl(clerk, shape_of)]
    assert len(pages) > 100
    # An account of each kind of story, and every bill's working on each tariff.
    accounts = {(each.tariff, each.closed): each for each in clerk.ledger.find_accounts(limit=999)}
    unsettled = clerk.ledger.find_accounts(only="unsettled")
    for account in ["000001", "000003", *(x.account for x in [*accounts.values(), *unsettled])]:
        found = clerk.ledger.statement(account)
        documents = [
            *(x.bill for x in found.bills[-9::4]),
            *(x.settlement for x in found.settlements),
        ]
        paths = [f"/accounts/{account}?all_bills=1", *(f"/documents/{each}" for each in documents)]
        pages += [(path, clerk.get(path)) for path in paths]
    assert leaks(pages) == {}


def test_every_preview_of_the_demo(clerk):
    day = str(today())
    pages = [
        ("billing", clerk.submit("/billing", through=day, on=day)),
        ("settling", clerk.submit("/settlements/preview", on=day)),
        ("takeover", clerk.submit("/takeover/check")),
    ]
    assert all(page.status_code == 200 for _, page in pages)
    assert leaks(pages) == {}


def test_the_everyday_refusals(clerk):
    day, before = str(today()), clerk.ledger.position()
    reading = {"account": "000001", "date": day, "kind": "regular"}
    payment = {"account": "000001", "reference": "1", "paid_on": day}
    last = clerk.ledger.profile("000001").last_reading
    forms = [
        ("/record/readings", reading | {"reading": "1"}),
        ("/record/readings", reading | {"reading": "いち"}),
        ("/record/readings", reading | {"reading": ""}),
        ("/record/readings", reading | {"date": "2026/2/30", "reading": "9"}),
        ("/record/readings", reading | {"date": str(last.date), "reading": last.reading + 1}),
        ("/record/readings", reading | {"account": "1", "reading": "9"}),
        ("/record/payments", payment | {"amount": "-5"}),
        ("/record/payments", payment | {"amount": "10.5"}),
        ("/record/refunds", payment | {"refunded_on": day, "amount": "9999999"}),
        ("/record/write_offs", payment | {"written_off_on": day, "amount": "9999999"}),
        ("/record/returns", payment | {"returned_on": day}),
        ("/record/extensions", {"account": "000001", "bill": "1", "extended_to": "来月"}),
        ("/record/contracts", {"account": "000001", "accepted_on": day, "tariff": "暖房"}),
        ("/record/discounts", {"account": "000001", "accepted_on": day, "discount": "set"}),
        ("/record/facts", {"account": "000001", "fact": "bath_dryer", "since": day, "value": "3"}),
        ("/record/indices", {"series": "lng", "from": "2030-01", "to": "2030-01", "value": "9"}),
        ("/record/mandates", {"account": "000001", "accepted_on": day, "bank_code": "12345"}),
        ("/tasks/new-customer", {"account": "000001", "name": "見本"}),
        ("/tasks/change-address?account=000001", {"since": day, "postcode": "12"}),
        ("/billing", {"through": "あした", "on": day}),
        ("/billing", {}),
        ("/settlements", {"on": day, "previewed_at": "1", "waive": "1"}),
        ("/billing/confirm", {"preview": "1"}),
    ]
    pages = [(f"{path} {fields}", clerk.submit(path, **fields)) for path, fields in forms]
    pages += [
        (path, clerk.get(path))
        for path in (
            "/accounts/9",
            "/documents/9",
            "/x",
            "/reports/bills?month_from=あ",
            "/accounts/000001?as_known_at=1",
        )
    ]
    assert [path for path, page in pages if page.status_code < 400] == []
    for name, text in {
        "見出し": "あ,い\n1,2\n",
        "空": "",
        "行": f"お客さま番号,検針日,指針\n000001,{day},1\n9,きのう,\n000002,{day},1.2.3\n",
    }.items():
        page = clerk.submit("/import", files={"files": (f"{name}.csv", text.encode("cp932"))})
        assert 'role="alert"' in page.text
        pages.append((name, page))
    assert leaks(pages) == {}
    assert clerk.ledger.position() == before


def test_no_table_is_wider_than_a_laptop(clerk):
    paths = [*(path for _, pages in MENU for path in pages), *(f"/reports/{x}" for x in REPORTS)]
    paths += ["/accounts/000001", "/documents/000001-S1", "/tariffs/home-heating", "/manual"]
    with chromium() as browser:
        page = browser.new_page(locale="ja-JP", viewport={"width": 1366, "height": 768})
        url = str(clerk.base_url)
        page.context.add_cookies(
            [{"name": n, "value": v, "url": url} for n, v in clerk.cookies.items()]
        )
        too_wide = {}
        for path in paths:
            assert page.goto(url.rstrip("/") + path).url.endswith(path)
            too_wide[path] = overflow(page)
    assert {path: pixels for path, pixels in too_wide.items() if pixels} == {}


def test_the_manual_names_only_buttons_and_pages_that_exist():
    named = re.findall("「(.+?)」", (MANUAL / "ja.md").read_text(encoding="utf-8"))
    assert len(named) > 30 and set(named) - set(catalogue().values()) == set()
