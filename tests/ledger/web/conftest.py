"""A real server on a loopback port of its own, and clients for it."""

from contextlib import ExitStack

import httpx
import pytest

from ledger.web.site import Site
from tests.support.console import Browser
from tests.support.serving import serving


@pytest.fixture
def site(ledger, tmp_path, caplog):
    with Site(ledger, upload_megabytes=2, folder=tmp_path / "console") as made:
        yield made
    # Whatever a test's jobs returned must be fit to outlast the server.
    assert not [x for x in caplog.get_records("call") if x.msg.startswith("job not saved")]


@pytest.fixture
def url(site):
    with serving(site) as address:
        yield address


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
def sign_in_as(ledger, url):
    """Gives a client of a new user with a role, in a language."""
    with ExitStack() as clients:

        def signed_in(role, language="en"):
            client = clients.enter_context(Browser(url))
            client.headers["Accept-Language"] = language
            client.sign_in(ledger.create_token(f"見本{len(ledger.tokens())}", role=role))
            return client

        yield signed_in


@pytest.fixture
def api(url, token):
    headers = {"Authorization": f"Bearer {token}"}
    options = {"trust_env": False, "verify": False, "timeout": 60}
    with httpx.Client(base_url=f"{url}/api", headers=headers, **options) as client:
        yield client
