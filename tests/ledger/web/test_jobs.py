"""Long work, and what is left of it after the server has stopped."""

import os
from contextlib import contextmanager
from threading import Event

import pytest

from domain.messages import phrase
from ledger import Ledger, NotFound
from ledger.application.serving import clear_console_folder
from ledger.web.pages.billing import BILLING
from ledger.web.site import Site
from tests.support.console import Browser, words
from tests.support.households import household, publish
from tests.support.serving import serving


@contextmanager
def started(ledger, token, folder=None):
    with Site(ledger, folder=folder) as site, serving(site) as url, Browser(url) as client:
        client.sign_in(token)
        yield client


def test_long_work_shows_its_progress_and_says_after_a_restart_that_it_was_cut_short(
    ledger, site, clerk, token
):
    release, job = Event(), site.jobs.new(BILLING, "clerk", {})
    job.advance(phrase("Billing"), 3000, 8000)
    site.jobs.start(job, lambda _: release.wait())
    try:
        page = clerk.get(f"/jobs/{job.id}")
        assert 'value="3000" max="8000"' in page.text and 'http-equiv="refresh"' in page.text
        assert "Billing run is running" in words(clerk.get("/"))
        with started(ledger, token, site.folder) as after:
            assert "The server stopped before this was finished" in words(after.get(page.url.path))
            assert "Billing run was cut short" in words(after.get("/"))
    finally:
        release.set()


def test_an_upload_a_preview_and_the_last_verification_outlast_the_server(ledger, token):
    publish(ledger)
    household(ledger, "001", [20])
    with started(ledger, token) as clerk:
        billing = clerk.submit("/billing", through="2024-02-29", on="2024-02-29")
        upload = clerk.submit(
            "/import", files={"files": ("a.csv", "account,date,reading\n001,2024-03-15,1030\n")}
        )
        clerk.submit("/audit/verify")
    with started(ledger, token) as clerk:
        assert "The chain is whole" in words(clerk.get("/audit"))
        assert "¥3,000" in words(clerk.get(billing.url.path))
        clerk.confirm(billing, "/billing/confirm")
        clerk.confirm(upload, "/import/confirm")
        assert (ledger.statement("001").balance, ledger.profile("001").last_reading.reading) == (
            3000,
            1030,
        )
        clear_console_folder(ledger)
        assert clerk.get(billing.url.path).status_code == 404


def test_the_jobs_of_another_ledger_in_the_same_place_are_dropped(ledger, site, tmp_path):
    publish(ledger)
    job = site.jobs.start(site.jobs.new(BILLING, "clerk", {}), lambda _: None)
    with Ledger(tmp_path / "other.db", create=True) as other:
        publish(other)
        with Site(other, folder=site.folder) as later, pytest.raises(NotFound):
            later.jobs.get(job.id)


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes.")
def test_a_folder_that_others_can_write_to_is_not_read(ledger, site):
    job = site.jobs.start(site.jobs.new(BILLING, "clerk", {}), lambda _: None)
    site.folder.chmod(0o777)
    with Site(ledger, folder=site.folder) as later, pytest.raises(NotFound):
        later.jobs.get(job.id)
