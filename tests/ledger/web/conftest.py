"""A real server on a loopback port of its own, and clients for it."""

from threading import Thread

import httpx
import pytest

from ledger.web.server import Server
from ledger.web.site import Site
from tests.support.console import Browser


@pytest.fixture
def site(ledger):
    with Site(ledger, upload_megabytes=2) as made:
        yield made


@pytest.fixture
def url(site):
    with Server(site, "127.0.0.1", 0) as server:
        thread = Thread(target=server.run)
        thread.start()
        yield server.url
        server.stop()
        thread.join()


@pytest.fixture
def token(ledger):
    return ledger.create_token("clerk", role="operator")


@pytest.fixture
def stranger(url):
    with Browser(url) as client:
        yield client


@pytest.fixture
def clerk(url, token):
    with Browser(url) as client:
        client.sign_in(token)
        yield client


@pytest.fixture
def api(url, token):
    headers = {"Authorization": f"Bearer {token}"}
    options = {"trust_env": False, "verify": False, "timeout": 60}
    with httpx.Client(base_url=f"{url}/api", headers=headers, **options) as client:
        yield client
