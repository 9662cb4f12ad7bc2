"""Retailers' own figures, and the examples of the manual, through the command `quote`."""

import re
import tomllib
from decimal import Decimal
from pathlib import Path

import pytest

from domain.tariff.schema import Tariff
from ledger.tariffs import as_toml
from tests.support.tariff_files import REFERENCE

DATA = Path(__file__).parents[2] / "data" / "published_tariffs.toml"
HEAD = 'id = "case"\nname = "case"\nretailer = "case"\neffective_from = 2000-01-01\n'
PUBLISHED = [
    pytest.param(retailer, case, id=f"{retailer['name']} {case['quote'].split()[3]}")
    for retailer in tomllib.loads(DATA.read_text("utf-8"))["retailer"]
    for case in retailer["cases"]
]
RULES = REFERENCE.read_text("utf-8").partition("## Each rule by example")[2].partition("\n## ")[0]


@pytest.mark.parametrize(("retailer", "case"), PUBLISHED)
def test_a_published_figure(quoted, retailer, case):
    found = quoted(HEAD + retailer["tariff"], *case["quote"].split())
    (basic,) = [each["amount"] for each in found["lines"] if each["kind"] == "basic"]
    found |= {"basic_line": basic, **(found["fuel"] or {})}
    published = {key: Decimal(value) for key, value in case.items() if key != "quote"}
    assert {key: Decimal(found[key]) for key in published} == published, retailer["url"]
    assert sum(Decimal(each["amount"]) for each in found["lines"]) == found["total"]


@pytest.mark.parametrize("section", RULES.split("\n### "), ids=lambda text: text.split("\n")[0])
def test_each_example_of_the_manual(quoted, section):
    base = tomllib.loads(re.search("```toml\n(.*?)```", RULES, re.S)[1], parse_float=Decimal)
    text = as_toml(Tariff.model_validate(base))
    parts = re.findall(
        r"```toml\n(.*?)```|^\| `(--[^`]*)` \|[^|]*\| ([\d,]+) \|$", section, re.S | re.M
    )
    assert len(parts) == section.count("```toml") + section.count("| `--") > 0
    for added, words, total in parts:
        if added:
            text = as_toml(Tariff.model_validate(base | tomllib.loads(added, parse_float=Decimal)))
        else:
            found = quoted(text, "--month", "2025-05", *words.split())
            assert f"{found['total']:,}" == total, words
