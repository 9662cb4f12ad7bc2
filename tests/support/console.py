"""The console without a browser, and an invented tariff whose discount can be lost."""

import re
import time
from datetime import date
from html import unescape
from html.parser import HTMLParser

import httpx

from tests.support.households import FLAT, household, publish

# 10% off while the household has a bath dryer.
WITH_DISCOUNT = f"""{FLAT}
[facts]
bath_dryer = {{ type = "yes_no" }}

[[discount]]
id = "bath"
percent = 10
conditions = [{{ fact = "bath_dryer", is = "yes", loss = "retroactive", clause = "§9" }}]
"""
LOSS = {
    "account": "001",
    "fact": "bath_dryer",
    "since": "2024-02-20",
    "value": "no",
    "learned_on": "2024-05-01",
}


def discounted_household(ledger):
    """Bills of 3,000, 4,000 and 5,000 yen less 10%. LOSS takes 400 + 500 back from the last two."""
    publish(ledger, WITH_DISCOUNT)
    household(ledger, "001", [20, 30, 40], name="見本　太郎", supply_point="00100000000000017")
    ledger.record(
        "discounts", [{"account": "001", "accepted_on": "2024-01-15", "discount": "bath"}]
    )
    ledger.bill(date(2024, 4, 30), on=date(2024, 4, 30))


def words(response):
    return " ".join(unescape(re.sub("<[^>]+>", " ", response.text)).split())


def hidden(response):
    return {
        name: unescape(value)
        for name, value in re.findall('type="hidden" name="(.+?)" value="(.*?)"', response.text)
    }


class Browser(httpx.Client):
    def __init__(self, url):
        # Plain HTTP on loopback: loading the certificate store would only cost time.
        super().__init__(base_url=url, trust_env=False, verify=False, timeout=60)

    def sign_in(self, token):
        assert self.post("/sign-in", data={"token": token}).status_code == 303
        self.form_token = hidden(self.get("/jobs"))["form_token"]

    def submit(self, path, files=None, **fields):
        """Follows redirects, and refreshes as a progress page asks."""
        data = {"form_token": self.form_token, **fields}
        page = self.post(path, data=data, files=files, follow_redirects=True)
        while 'http-equiv="refresh"' in page.text:
            time.sleep(0.05)
            page = self.get(page.url)
        return page

    def confirm(self, preview, path, **fields):
        """Presses the confirming button under a form's or a job's preview."""
        sent = hidden(preview) | {"form_token": self.form_token, "confirmed": "1"}
        return self.submit(path, **sent | fields)


def links_in(response):
    return [unescape(each) for each in re.findall('(?:href|src)="([^"#]+)', response.text)]


def crawl(client, shape_of, start=("/",), languages=("ja",)):
    """Yields the path, language and answer of every link, but of only one link of each shape."""
    waiting, seen = list(start)[::-1], set()
    while waiting:
        path = waiting.pop()
        assert path.startswith("/") and path[:2] != "//", path
        if shape_of(path) in seen or "lang=" in path:
            continue
        seen.add(shape_of(path))
        for language in languages:
            page = client.get(path, headers={"Accept-Language": language}, follow_redirects=True)
            assert page.status_code == 200, path
            assert "default-src 'none'" in page.headers["content-security-policy"]
            if not page.headers["content-type"].startswith("text/html"):
                break
            yield path, language, page
            if "as_known_at" not in path:
                waiting += links_in(page)


# What a Japanese office itself writes in Latin letters.
ALLOWED = re.compile(
    "gasledger|English|PDF|CSV|Excel|JSON|TOML|ZIP|LNG|LPG|LP|CP|MB|TTS|kW|mm|MJ|GHP|FF|ID|API|"
    "UTF|Shift_JIS|EUC|JP"
)
# The numbers of documents, the names of files, a hash, and the manual's one command.
NO_WORDS = re.compile(
    r"(debit|transfer)-\d{8}-\d+|\S+\.(csv|txt|pdf|toml|xlsx|db|zip)\b|"
    r"[0-9a-f]{12,64}|gasledger serve"
)


class Reader(HTMLParser):
    """All that a person can read on a page."""

    def __init__(self, html):
        super().__init__()
        self.said = []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.said += [v for name, v in attributes if name in ("placeholder", "aria-label", "alt")]

    def handle_data(self, data):
        self.said.append(data)


def english_in(html):
    text = NO_WORDS.sub(" ", " ".join(Reader(html).said))
    return {each for each in re.findall("[A-Za-z][A-Za-z_]+", text) if not ALLOWED.fullmatch(each)}
