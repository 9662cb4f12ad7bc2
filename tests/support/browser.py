"""A real Chromium. GASLEDGER_BROWSER names one that is not on the PATH."""

import os
import shutil
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import noto_cjk_sans_jp_regular
from playwright.sync_api import Page, expect, sync_playwright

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
# A build machine seldom has a Japanese font, and without one no width on a page is true.
FONTS = """<fontconfig><include ignore_missing="yes">/etc/fonts/fonts.conf</include>
<dir>{fonts}</dir><cachedir>{cache}</cachedir></fontconfig>"""


@contextmanager
def chromium(language="ja"):
    program = os.environ.get("GASLEDGER_BROWSER") or next(filter(None, map(shutil.which, NAMES)), 0)
    if not program:
        give_up("No Chromium was found, so the console was NOT tested in a browser.")
    expect.set_options(timeout=PATIENCE_MS)
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        config, fonts = Path(folder, "fonts.conf"), Path(noto_cjk_sans_jp_regular.__file__).parent
        config.write_text(FONTS.format(fonts=fonts, cache=folder), encoding="utf-8")
        env = {**os.environ, "FONTCONFIG_FILE": str(config), "LANGUAGE": language}
        browser = playwright.chromium.launch(executable_path=program, args=OFFLINE, env=env)
        try:
            yield browser
        finally:
            browser.close()


def settle_down(page: Page) -> None:
    """Waits until any progress page has given way to its result."""
    page.wait_for_load_state()
    expect(page.locator("meta[http-equiv=refresh]")).to_have_count(0)
    expect(page.locator("main")).to_be_visible()


def press(page, name, role="button", within="main"):
    page.locator(within).get_by_role(role, name=name, exact=True).first.click()
    settle_down(page)


def follow(page, name):
    press(page, name, "link")


def menu(page, name):
    press(page, name, "link", ".side")


def fill(page, **fields):
    for name, value in fields.items():
        field = page.locator(f"main [name='{name}']:not([type=hidden])").first
        if field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(label=value)
        else:
            field.fill(str(value))


def upload(page, files, encoding="cp932"):
    """Chooses files, given as their texts or bytes by name."""
    chosen = [
        {
            "name": name,
            "mimeType": "text/plain",
            "buffer": c if type(c) is bytes else c.encode(encoding),
        }
        for name, c in files.items()
    ]
    page.locator("main input[type=file]").first.set_input_files(chosen)


def download(page, name):
    with page.expect_download() as started:
        page.locator("main").get_by_text(name).first.click()
    return started.value.path().read_bytes()


def shows(page, text):
    expect(page.locator("main")).to_contain_text(text)


def search(page, text):
    """Opens the one account that the text finds."""
    page.fill(".top [name=q]", text)
    page.press(".top [name=q]", "Enter")
    page.wait_for_url("**/accounts/*")


def overflow(page):
    """By how many pixels the page, or any table on it, is wider than its place."""
    every = "[document.documentElement, ...document.querySelectorAll('.scroll')]"
    return page.evaluate(f"Math.max(...{every}.map(box => box.scrollWidth - box.clientWidth))")
