import re
import signal
import socket

from ledger import Ledger
from tests.support.console import Browser, words


def test_a_newcomer_is_in_with_one_command_and_tokens_come_and_go(ledger, gasledger):
    server = gasledger.start("serve", "--port", "0", "--actor", "newcomer")
    try:
        printed = "".join(server.stdout.readline() for _ in range(3))
        link = re.search(r"(http://127\.0\.0\.1:\d+)/sign-in\S+", printed)
        with Browser(link[1]) as browser, Browser(link[1]) as system:
            assert "newcomer Operator" in words(browser.get(link[0], follow_redirects=True))
            token = gasledger("token", "create", "crm", "--role", "viewer").stdout
            assert re.fullmatch(r"gl_[\w-]{43}\n", token)
            system.headers["Authorization"] = f"Bearer {token.strip()}"
            assert system.get("/api/reports/bills").json() == {"items": [], "next": None}
            gasledger("token", "revoke", "crm")
            assert system.get("/api/reports/bills").status_code == 401
        assert re.search(r"crm +viewer +20\S+ \S+ +20", gasledger("token", "list").stdout)
    finally:
        server.send_signal(signal.SIGTERM)
        _, logged = server.communicate()
    assert server.returncode == 0
    assert "signed in: means=link client=127.0.0.1 user=newcomer" in logged
    assert "sign-in failed: means=bearer" in logged
    assert token.strip() not in logged and link[0][-40:] not in logged


def test_a_port_in_use_is_told_plainly(ledger, gasledger):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        failed = gasledger("serve", "--port", taken.getsockname()[1], status=1)
    assert "Choose another --port" in failed.stderr


def test_serve_starts_a_ledger_and_prints_a_link_whatever_tokens_there_are(gasledger, db):
    for _ in range(2):
        with gasledger.start("serve", "--port", "0") as server:
            try:
                assert "/sign-in?link=" in "".join(server.stdout.readline() for _ in range(3))
            finally:
                server.terminate()
        with Ledger(db) as ledger:
            ledger.create_token(f"見本{len(ledger.tokens())}", role="operator")
