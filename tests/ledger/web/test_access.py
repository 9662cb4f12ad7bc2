import re
import sqlite3
from contextlib import closing
from datetime import timedelta
from threading import Thread
from types import SimpleNamespace

import pytest

from ledger import LedgerError
from ledger.web import sessions, throttle
from ledger.web.app import API, PAGES, build_app
from ledger.web.site import Site
from tests.support.console import LOSS, Browser, discounted_household, words

ROUTES = [
    (method, re.sub("{.*?}", "001", route.path))
    for router in (*PAGES, *API)
    for route in router.routes
    for method in route.methods
    if route.path != "/sign-in"
] + [("GET", "/api/openapi.json")]
POSTS = [path for method, path in ROUTES if method != "GET"]
RECORD_NOTHING = {"/sign-out", "/audit/verify", "/takeover/check", "/reconcile", "/compare"}


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


def test_the_routes_under_test_are_all_the_routes(site):
    described = {re.sub("{.*?}", "001", path) for path in build_app(site).openapi()["paths"]}
    assert described < {path for _, path in ROUTES}
    assert {"/import", "/billing", "/settlements", "/api/inputs/001"} < set(POSTS)


def test_every_route_refuses_the_anonymous_and_the_revoked(ledger, stranger, token):
    discounted_household(ledger)
    ledger.revoke_token("clerk")
    for headers in ({}, bearer(token), bearer("gl_wrong"), {"Cookie": "gasledger_session=x"}):
        for method, path in ROUTES:
            answer = stranger.request(method, path, headers=headers)
            if path.startswith("/api/"):
                assert (answer.status_code, answer.json()["error"]) == (401, "unauthorized"), path
            else:
                assert answer.headers["location"].startswith("/sign-in"), path
                assert not answer.content


def test_every_writing_route_refuses_a_viewer(ledger, stranger):
    discounted_household(ledger)
    token, before = ledger.create_token("auditor", role="viewer"), ledger.position()
    stranger.sign_in(token)
    for path in set(POSTS) - RECORD_NOTHING:
        assert stranger.post(path, headers=bearer(token)).status_code == 403, path
        if not path.startswith("/api/"):
            assert "A viewer can change nothing" in words(stranger.submit(path)), path
    assert "/record/" not in stranger.get("/accounts/001").text
    assert "The chain is whole" in words(stranger.submit("/audit/verify"))
    assert ledger.position() == before


def test_no_form_is_taken_without_its_token_or_from_another_site(ledger, clerk):
    discounted_household(ledger)
    before = ledger.position()
    for path in POSTS:
        status = 401 if path.startswith("/api/") else 403
        assert clerk.post(path, data={"form_token": "あ"}).status_code == status, path
    good = {"form_token": clerk.form_token, **LOSS}
    for headers in ({"Origin": "null"}, {"Sec-Fetch-Site": "same-site"}):
        assert clerk.post("/record/facts", data=good, headers=headers).status_code == 403
    assert ledger.position() == before
    own = {"Origin": str(clerk.base_url).rstrip("/")}
    assert clerk.post("/record/facts", data=good, headers=own).status_code == 200
    assert ledger.history("001")[-1].actor == "clerk"


def test_only_known_host_names_are_answered(site, clerk):
    for host in ("gas.example", "localhost.example", "gas.example@localhost", "localhost:x"):
        assert clerk.get("/sign-in", headers={"Host": host}).status_code == 400
    site.hosts.add("gas.example")
    assert clerk.get("/sign-in", headers={"Host": "gas.example:8443"}).status_code == 200


def test_a_link_works_once_and_revoking_its_name_signs_out(ledger, site, stranger):
    link = f"/sign-in?link={site.sessions.new_link('owner')}"
    cookie = stranger.get(link).headers["set-cookie"]
    assert "HttpOnly" in cookie and "SameSite=lax" in cookie and "Secure" not in cookie
    assert "owner Operator" in words(stranger.get("/"))
    assert stranger.get(link).status_code == 401
    site.sessions._save()  # waits for the write behind the sign-in
    ledger.revoke_token("owner")
    assert stranger.get("/").status_code == 303


def test_links_and_sessions_expire(site, token, monkeypatch):
    monkeypatch.setattr(sessions, "LINK_LIFE", timedelta(seconds=-1))
    monkeypatch.setattr(sessions, "SESSION_LIFE", timedelta(seconds=-1))
    assert site.sessions.open_by_link(site.sessions.new_link("owner")) is None
    assert site.sessions.user(site.sessions.open_by_token(token)) is None


def test_signing_out_and_revoking_end_a_session(ledger, url, clerk, token):
    kept = {"Cookie": f"gasledger_session={clerk.cookies['gasledger_session']}"}
    clerk.submit("/sign-out")
    assert clerk.get("/", headers=kept).status_code == 303
    clerk.sign_in(token)
    ledger.revoke_token("clerk")
    assert clerk.get("/").status_code == 303


def test_signing_in_returns_only_to_this_server(stranger, token):
    for back, to in [("/audit?until=3", "/audit?until=3"), ("//a.example", "/"), ("/\\a", "/")]:
        assert (
            stranger.post("/sign-in", data={"token": token, "back": back}).headers["location"] == to
        )


def test_behind_a_tls_proxy_the_cookie_is_secure(stranger, token):
    proxied = {"X-Forwarded-Proto": "https"}
    answer = stranger.post("/sign-in", data={"token": token}, headers=proxied)
    assert "Secure" in answer.headers["set-cookie"]


def test_signing_in_does_not_wait_for_the_write_lock(ledger, db, site, url, token):
    with closing(sqlite3.connect(db, isolation_level=None)) as importer, Browser(url) as browser:
        importer.execute("BEGIN IMMEDIATE")
        browser.sign_in(token)
        assert browser.get("/").status_code == 200
        importer.execute("ROLLBACK")
        secret = browser.cookies["gasledger_session"]
    site.sessions._save()
    with Site(ledger) as restarted:
        assert restarted.sessions.user(secret).name == "clerk"
    stored = b"".join(path.read_bytes() for path in db.parent.glob("ledger.db*"))
    assert b"clerk" in stored and token.encode() not in stored and secret.encode() not in stored


def test_what_is_too_large_is_refused(clerk):
    big = clerk.submit("/import", files={"files": ("a.csv", b"x" * (2 << 20))})
    assert big.status_code == 413 and "limit of 2 MB" in words(big)
    unannounced = (b"a=" + b"x" * 200_000 + b"&" for _ in range(6))
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    assert clerk.post("/sign-in", content=unannounced, headers=form).status_code == 413


def test_a_name_has_one_token_even_in_a_race(ledger):
    made = []

    def create():
        try:
            made.append(ledger.create_token("twin", role="viewer"))
        except LedgerError as error:
            made.append(str(error))

    threads = [Thread(target=create) for _ in range(4)]
    for act in (Thread.start, Thread.join):
        for thread in threads:
            act(thread)
    assert sorted("already has a token" in each for each in made) == [False, True, True, True]
    with pytest.raises(LedgerError, match="viewer or operator"):
        ledger.create_token("other", role="admin")


def test_failed_sign_ins_are_slowed_and_logged_and_shut_nobody_out(
    stranger, token, monkeypatch, caplog
):
    waits = []

    async def sleep(seconds):
        waits.append(seconds)

    monkeypatch.setattr(throttle, "asyncio", SimpleNamespace(sleep=sleep))
    monkeypatch.setattr(throttle, "time", SimpleNamespace(monotonic=lambda: 0))
    statuses = [stranger.post("/sign-in", data={"token": "gl_typo"}).status_code for _ in range(12)]
    # The clock stands still, so each answer waits behind those before it.
    assert waits == [0, 0, 0, 0.25, 0.75, 1.5, 2.5, 3.5, 4.5, 5.5]
    assert statuses == [401] * 10 + [429] * 2
    assert caplog.text.count("sign-in failed") == 12 and "gl_typo" not in caplog.text
    stranger.sign_in(token)


def test_an_invitation_signs_in_once_even_after_a_restart(ledger):
    link = ledger.invite("見本", role="clerk").link
    with Site(ledger) as site:
        assert site.sessions.user(site.sessions.open_by_link(link)).role == "clerk"
        assert site.sessions.open_by_link(link) is None


def test_a_refusal_and_a_fault_are_logged_without_a_customer(ledger, clerk, monkeypatch, caplog):
    caplog.set_level("INFO", "gasledger")
    name = "見本"
    assert clerk.get(f"/accounts/{name}").status_code == 404
    monkeypatch.setattr(type(ledger), "statement", lambda *_, **__: int(name))
    assert clerk.get(f"/api/statements/{name}").json()["error"] == "internal"
    ours = "\n".join(x.getMessage() for x in caplog.records if x.name.startswith("gasledger"))
    assert "request refused: route=GET /accounts/{account_id:path} status=404" in ours
    assert "error=ValueError" in ours and name not in ours
