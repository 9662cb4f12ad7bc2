"""Rules of the house that no linter checks. Each failure says what to do instead."""

import ast
import re
from functools import cache
from pathlib import Path

import pytest

from ledger.tariffs import BUNDLED, shipped

ROOT = Path(__file__).parents[1]
LONGEST_FUNCTION = 70
CLOCKS = {"now", "utcnow", "today"}
RETAILERS = re.compile("takikawa|suwa|toyooka|(?<![a-z])ota(?![a-z])|滝川|諏訪|豊岡|太田", re.I)


@cache
def modules(*packages):
    paths = (path for package in packages for path in sorted((ROOT / package).rglob("*.py")))
    return {path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8") for path in paths}


def long_function(node):
    function = isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef)
    return function and node.end_lineno - node.lineno >= LONGEST_FUNCTION


def floating(node):
    literal = isinstance(node, ast.Constant) and isinstance(node.value, float)
    return literal or (isinstance(node, ast.Name) and node.id == "float")


def wall_clock(node):
    return isinstance(node, ast.Call) and getattr(node.func, "attr", None) in CLOCKS


def bare_assert(node):
    return isinstance(node, ast.Assert)


def nodes(tree):
    yield tree
    # How alike two names are is no amount, and difflib wants it as a float.
    if not (isinstance(tree, ast.Call) and getattr(tree.func, "id", "") == "get_close_matches"):
        for child in ast.iter_child_nodes(tree):
            yield from nodes(child)


def breaches(rule, sources):
    return [
        f"{name}:{node.lineno}"
        for name, text in sources.items()
        for node in nodes(ast.parse(text))
        if rule(node)
    ]


@pytest.mark.parametrize(
    ("rule", "packages", "sample", "remedy"),
    [
        (long_function, "domain projections ledger", "def f():\n" + " x\n" * 70, "Split it."),
        (floating, "domain projections", "x = 0.1", "Use a Decimal made from text."),
        (wall_clock, "domain projections", "date.today()", "Take the day as an argument."),
        (bare_assert, "domain projections", "assert x", "Raise an error: -O strips an assert."),
    ],
    ids=["long function", "float", "wall clock", "assert"],
)
def test_the_source_keeps_the_rule(rule, packages, sample, remedy):
    assert breaches(rule, {"sample": sample}) == ["sample:1"]
    assert not breaches(rule, modules(*packages.split())), remedy


def test_no_retailer_is_named_in_python_outside_the_demo():
    assert sum(bool(RETAILERS.search(each)) for each in shipped(BUNDLED)) == 4
    named = [
        name
        for name, text in modules("domain", "projections", "ledger").items()
        if not name.startswith("ledger/demo/") and RETAILERS.search(text)
    ]
    assert not named, "Put what is particular to a retailer into its tariff file."
