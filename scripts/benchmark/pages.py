"""How long the console and the API take to answer, over HTTP on loopback."""

import re
import statistics
import subprocess
import sys
from pathlib import Path

import httpx

from benchmark.measures import timed
from benchmark.workload import account_id
from ledger import Ledger
from ledger.web.navigation import MENU
from projections.reports import REPORTS


def _paths(ledger: Ledger, accounts: int) -> list[str]:
    account = account_id(accounts // 2)
    bill, past = ledger.statement(account).bills[-1].bill, ledger.position() // 2
    return [
        *(path for _, pages in MENU for path in pages),
        *("/manual", "/api/events", "/tasks/new-customer", f"/tasks/payment?account={account}"),
        *("/accounts", "/accounts?q=nobody", "/accounts?only=overdue", f"/accounts/{account}"),
        f"/accounts/{account}?as_known_at={past}",
        f"/settlements/preview?account={account}",
        f"/documents/{bill}",
        f"/api/statements/{account}",
        "/api/reports/bills",
        *(f"/reports/{name}" for name in REPORTS),
    ]


def page_times(db: str, accounts: int) -> dict[str, float]:
    """The median of five requests for each page, in milliseconds."""
    command = [str(Path(sys.executable).with_name("gasledger")), "--db", db]
    create = [*command, "token", "create", "bench", "--role", "operator"]
    token = subprocess.check_output(create, text=True, stderr=subprocess.DEVNULL).strip()
    with Ledger(db) as ledger:
        paths = _paths(ledger, accounts)
    serve = [*command, "serve", "--port", "0"]
    with subprocess.Popen(serve, stdout=subprocess.PIPE, text=True) as server:
        try:
            url = re.findall(r"http://[\d.]+:\d+", server.stdout.readline())[0]
            headers = {"Authorization": f"Bearer {token}", "Accept-Language": "ja"}
            with httpx.Client(base_url=url, headers=headers, timeout=600, trust_env=False) as web:
                return {path: _time(web, path) for path in paths}
        finally:
            server.terminate()


def _time(web: httpx.Client, path: str) -> float:
    runs = [timed(lambda: web.get(path).raise_for_status())[0] for _ in range(5)]
    return statistics.median(runs) * 1000
