"""Adding people, giving them a new link, and removing them."""

import re

import pytest

from tests.support.console import Browser, words


def secrets_on(page):
    return [re.search(f'id="{name}">(.+?)<', page.text)[1] for name in ("link", "token")]


def trace(ledger):
    return [(e.type, e.actor, e.data["name"]) for e in ledger.events(after=1)]


def test_a_person_is_added_and_signs_in_once_by_the_link(ledger, url, clerk, stranger):
    link, token = secrets_on(clerk.submit("/people", name=" 見本 花子 ", role="enquiry"))
    assert stranger.get(link).status_code == 303
    assert "見本 花子 Enquiry desk" in words(stranger.get("/accounts"))
    with Browser(url) as second:
        assert second.get(link).status_code == 401
        second.sign_in(token)
    assert trace(ledger) == [("AccessGranted", "clerk", "見本 花子")]
    assert "already listed" in words(clerk.submit("/people", name="見本 花子", role="clerk"))


def test_a_new_link_ends_the_old_token_and_can_change_the_role(ledger, clerk, stranger):
    old_link, old_token = secrets_on(clerk.submit("/people", name="見本", role="viewer"))
    stranger.sign_in(old_token)
    link, _ = secrets_on(clerk.submit("/people/link", name="見本", role="clerk"))
    assert stranger.get("/accounts").status_code != 200
    assert [stranger.get(each).status_code for each in (old_link, link)] == [401, 303]
    assert "見本 Clerk" in words(stranger.get("/accounts"))
    assert [kind for kind, _, _ in trace(ledger)] == [
        "AccessGranted",
        "AccessRevoked",
        "AccessGranted",
    ]
    assert ledger.verify().ok


def test_a_person_is_removed_after_a_question_but_nobody_removes_themselves(
    ledger, clerk, stranger
):
    stranger.sign_in(ledger.create_token("見本", role="clerk"))
    assert "signed out at once" in words(clerk.get("/people/remove", params={"name": "見本"}))
    assert stranger.get("/accounts").status_code == 200
    assert "People who were removed" in words(clerk.submit("/people/remove", name="見本"))
    assert stranger.get("/accounts").status_code != 200
    for path in ("/people/remove", "/people/link"):
        assert "Ask another operator" in words(clerk.submit(path, name="clerk", role="viewer"))
    assert clerk.get("/people").status_code == 200


@pytest.mark.parametrize("role", ["viewer", "clerk", "enquiry"])
def test_only_an_operator_manages_people(ledger, sign_in_as, role):
    client = sign_in_as(role)
    assert client.get("/people").status_code == 403
    for path in ("/people", "/people/link", "/people/remove"):
        assert client.submit(path, name="見本0", role="operator").status_code == 403
    assert [each.role for each in ledger.tokens()] == [role]
