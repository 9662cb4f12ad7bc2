from datetime import date

from tests.support.console import LOSS, discounted_household
from tests.support.households import household, publish, readings
from tests.support.postgres import location as db  # noqa: F401


def test_from_inputs_to_an_approved_settlement(ledger, api, clerk):
    publish(ledger)
    contract = {"account": "a/1", "accepted_on": "2024-01-15", "tariff": "flat", "name": "見本 Ａ"}
    assert api.post("/inputs/contracts", json={"rows": [contract]}).json()["recorded"] == 1
    rows = readings("a/1", [20])
    assert api.post("/inputs/readings", json={"rows": rows}).json()["recorded"] == 2
    assert api.post("/inputs/readings", json={"rows": rows}).json()["skipped"] == 2
    # 1,000 + 20 × 100
    assert api.post("/billing-runs", json={"through": "2024-02-29"}).json()["total"] == 3000
    billed_at = ledger.position()
    fix = {"rows": [rows[1] | {"reading": "1025"}], "correct": True, "reason": "Misread"}
    assert api.post("/inputs/readings", json=fix).json()["corrected"] == 1
    preview = api.post("/settlement-runs", json={"dry_run": True}).json()
    assert preview["total"] == 500  # 5 m³ more
    stale = api.post("/settlement-runs", json={"previewed_at": billed_at})
    assert (stale.status_code, stale.json()["error"]) == (409, "changed")
    api.post("/settlement-runs", json={"previewed_at": preview["position"]})
    assert api.get("/statements/a%2F1").json()["balance"] == 3500
    assert api.get(f"/statements/a%2F1?as_known_at={billed_at}").json()["balance"] == 3000
    bill = api.get("/explanations/a%2F1-20240215").json()
    assert (bill["as_issued"]["total"], bill["now"]["total"], bill["settled"]) == (3000, 3500, 500)
    assert {each["actor"] for each in api.get("/histories/a%2F1").json()["items"]} == {"clerk"}
    assert api.get("/invoices/a%2F1-S1").content.startswith(b"%PDF")
    assert [each["balance"] for each in api.get("/accounts?q=見本a").json()["items"]] == [3500]
    assert "¥3,500" in clerk.get("/").text


def test_a_retried_request_gets_its_first_answer_and_undoes_nothing(ledger, api):
    discounted_household(ledger)

    def correct(reading, key):
        row = {"account": "001", "date": "2024-04-15", "reading": reading}
        order = {"rows": [row], "correct": True, "reason": "Misread"}
        return api.post("/inputs/readings", json=order, headers={"Idempotency-Key": key})

    first, _ = correct(1091, "one"), correct(1092, "two")
    position, again = ledger.position(), correct(1091, "one")
    assert again.json() == first.json() and again.headers["Idempotent-Replayed"] == "true"
    assert correct(1093, "one").json()["problems"][0]["field"] == "Idempotency-Key"
    assert ledger.position() == position
    order = {"json": {"position": position, "reason": "No"}, "headers": {"Idempotency-Key": "3"}}
    assert [api.post("/retractions", **order).json()["type"] for _ in "12"] == ["MeterRead"] * 2
    assert ledger.position() == position + 1


def test_errors_name_the_field(ledger, api):
    discounted_household(ledger)
    before, reading = ledger.position(), {"account": "001", "date": "2024-05-15"}
    for path, body, field, row in [
        ("/inputs/facts", {"rows": [LOSS, LOSS | {"since": "soon"}]}, "since", 2),
        ("/inputs/facts", {"rows": [LOSS | {"account": "9"}]}, "account", 1),
        ("/inputs/facts", {"rows": [LOSS], "correct": True}, "reason", None),
        ("/inputs/facts", {"rows": [LOSS, 3]}, "rows", 2),
        ("/inputs/readings", {"rows": [reading | {"reading": 1100.5}]}, "reading", 1),
        ("/inputs/readings", {"rows": [reading | {"reading": 5}]}, "reading", 1),
        ("/inputs/poems", {"rows": [LOSS]}, "kind", None),
        ("/billing-runs", {"through": "2024-02-30"}, "through", None),
        ("/billing-runs", {"through": "2024-02-20", "dryrun": True}, "dryrun", None),
        ("/settlement-runs", {"previewed_at": 10**30}, "previewed_at", None),
        ("/settlement-runs", {"waive_undercharges": True}, "reason", None),
    ]:
        answer = api.post(path, json=body)
        problem = answer.json()["problems"][0]
        assert (answer.status_code, problem["field"], problem["row"]) == (422, field, row)
    as_json = {"Content-Type": "application/json"}
    for broken in (b"{", b'{"rows": [{"\\ud800": "\\ud800"}]}', b"\xff"):
        assert api.post("/inputs/facts", content=broken, headers=as_json).status_code in (400, 422)
    assert api.get("/reports/bills?month_from=soon").json()["problems"][0]["field"] == "month_from"
    for path in ("/reports/bils", "/statements/9", "/explanations/9", "/nothing"):
        assert api.get(path).json()["error"] == "not_found"
    assert ledger.position() == before


def follow(api, url, meanwhile=lambda: None):
    items = []
    while url:
        page = api.get(url).json()
        items, url = items + page["items"], page["next"]
        meanwhile()
    return items


def test_pages_join_up_and_a_report_stays_as_its_first_page_saw_it(ledger, api):
    publish(ledger)
    for number in "123":
        household(ledger, number, [10, 20], name=f"見本 {number}")
    ledger.bill(date(2024, 2, 29))
    rows = follow(api, "/reports/balances?limit=1", lambda: ledger.bill(date(2024, 3, 31)))
    assert [row["balance"] for row in rows] == [2000] * 3  # 1,000 + 10 × 100, without March
    positions = [event["position"] for event in follow(api, "/events?limit=5")]
    assert positions == list(range(1, ledger.position() + 1))
    assert [each["account"] for each in follow(api, "/accounts?q=見本&limit=2")] == list("123")
    assert follow(api, "/accounts?q=%25") == []


def test_a_query_on_a_writing_route_is_refused_and_issues_nothing(ledger, api):
    publish(ledger)
    household(ledger, "001", [20])
    answer = api.post("/billing-runs?dry_run=true", json={"through": "2024-02-29"})
    assert (answer.status_code, answer.json()["code"]) == (422, "query_on_write")
    assert not ledger.statement("001").bills


def test_a_fraction_is_refused_alike_with_and_without_a_key(ledger, api):
    discounted_household(ledger)
    order = {"rows": [{"account": "001", "date": "2024-05-15", "reading": 1100.5}]}
    bare, keyed = (
        api.post("/inputs/readings", json=order, headers=h) for h in ({}, {"Idempotency-Key": "1"})
    )
    assert (keyed.status_code, keyed.json()) == (422, bare.json())
    assert keyed.json()["problems"][0]["code"] == keyed.json()["code"] is not None


def test_a_program_takes_over_moves_money_reminds_and_closes(ledger, api):
    publish(ledger)
    for account in ("001", "002"):
        household(ledger, account, [20, 30])
    past = {"account": "001", "period_end": "2024-02-15", "total": 2900}  # ours is 3,000
    paid = {"account": "001", "reference": "1", "paid_on": "2024-03-20", "amount": 7000}
    api.post("/inputs/past_bills", json={"rows": [past]})
    assert len(api.get("/takeover").json()["differences"]) == 1
    assert (
        api.post("/takeover-confirmations", json={"reason": "x"}).json()["difference_total"] == 100
    )
    api.post("/billing-runs", json={"through": "2024-03-15", "on": "2024-03-15"})
    api.post("/inputs/payments", json={"rows": [paid]})
    api.post(
        "/payment-moves", json={"position": ledger.position(), "account": "002", "reason": "x"}
    )
    assert [api.get(f"/profiles/{each}").json()["balance"] for each in ("001", "002")] == [4000, 0]
    assert api.get("/receipts/002").content.startswith(b"%PDF")
    assert api.post("/reminder-runs", json={"on": "2024-06-01"}).json()["total"] == 4000
    api.post("/closings", json={"month": "2024-03", "dry_run": True})
    assert api.get("/closings/2024-03").status_code == 404
    head = api.post("/closings", json={"month": "2024-03"}).json()["head"]
    assert api.get("/closings/2024-03").json()["head"] == head


def test_a_program_assigns_unmatched_money(ledger, api, tmp_path):
    discounted_household(ledger)
    statement = tmp_path / "statement.csv"
    statement.write_text("勘定日,入金金額,振込依頼人名\n2024/5/1,123,ﾀﾞﾚｶ\n", encoding="utf-8")
    ledger.import_transfers(statement)
    [waiting] = api.get("/transfers").json()["items"]
    done = api.post(
        "/transfer-assignments", json={"transfer": waiting["transfer"], "account": "001"}
    )
    assert done.status_code == 200 and not api.get("/transfers").json()["items"]
    assert ledger.statement("001").balance == 10800 - 123
