"""Retakes the pictures of the clerk's manual, in both languages, from the demo.

Run it from the project's root, in the environment that scripts/test makes:
`python -m scripts.screenshots [DEMO_DB]`. Without a demo ledger it builds one.
"""

import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, Page, ViewportSize

from ledger import Ledger
from ledger.application.base import today
from ledger.demo.building import build_demo
from ledger.web.pages.help import MANUAL
from ledger.web.site import Site
from tests.support.browser import chromium, settle_down
from tests.support.serving import serving

SCREEN: ViewportSize = {"width": 1200, "height": 860}
USER = "見本 事務"


@contextmanager
def _console(browser: Browser, ledger: Ledger, language: str) -> Iterator[Page]:
    with Site(ledger) as site, serving(site) as url:
        page = browser.new_page(base_url=url, locale=language, viewport=SCREEN)
        page.goto(f"/sign-in?link={site.sessions.new_link(USER)}")
        yield page
        page.close()


def _take(page: Page, name: str, path: str, submit: bool = False) -> None:
    page.goto(path)
    if submit:
        page.locator("main button.primary").first.click()
        settle_down(page)
    page.screenshot(path=MANUAL / "images" / f"{name}.png")


def retake(folder: Path, demo: str | None) -> None:
    """Takes every picture, working on ledgers in a folder that is then thrown away."""
    db = folder / "demo.db"
    shutil.copy(demo, db) if demo else build_demo(db, today())
    with Ledger(db) as ledger, Ledger(folder / "empty.db", create=True) as empty:
        ledger.create_token(USER, role="operator")
        unsettled = ledger.find_accounts(only="unsettled")[0].account
        for language in ("ja", "en"):
            with chromium(language) as browser:
                with _console(browser, empty, language) as page:
                    _take(page, f"{language}-start", "/start")
                with _console(browser, ledger, language) as page:
                    _take(page, f"{language}-home", "/")
                    _take(page, f"{language}-takeover", "/takeover", submit=True)
                    _take(page, f"{language}-month", "/month")
                    _take(page, f"{language}-billing", "/billing", submit=True)
                    _take(page, f"{language}-account", "/accounts/000001")
                    _take(
                        page, f"{language}-settlement", f"/settlements/preview?account={unsettled}"
                    )


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        retake(Path(scratch), next(iter(sys.argv[1:]), None))
