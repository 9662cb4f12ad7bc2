import re
from decimal import localcontext
from pathlib import Path

import ledger as api
from tests.support.households import FOREVER, household, publish


def test_every_export_and_method_is_in_the_manual():
    page = (Path(__file__).parents[2] / "docs" / "python.md").read_text(encoding="utf-8")
    methods = [name for name in dir(api.Ledger) if not name.startswith("_")]
    assert all(getattr(api, name) for name in api.__all__)
    assert {*api.__all__, *methods} - set(re.findall(r"\w+", page)) == set()


def test_a_callers_decimal_precision_moves_no_yen(ledger):
    publish(ledger)
    with localcontext(prec=3):
        household(ledger, "001", [12345])
        assert ledger.bill(FOREVER).total == 1000 + 100 * 12345
        prices = {"lng": 35000, "lpg": 45000}
        quote = api.quote("home-heating", month="2019-04", usage=77, discount="set", indices=prices)
        assert quote.total == 9389
        rows = [{"account": "001", "date": "2024-03-15", "reading": "14567.5"}]
        ledger.record("readings", rows)
        assert ledger.history("001")[-1].data["reading"] == "14567.5"
