"""The manual's examples run as written, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [*ROOT.glob("README*.md"), *sorted((ROOT / "docs").glob("*.md"))]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


# The tutorial, from the tariff: 90,000 × 0.9771 + 95,000 × 0.0474 = 92,440, so the change is 52,800
# and adds 41.2368. The charges are 7,312, 5,720 and 4,088 before the discount of 4% or 2%.
# The takeover: 1,320 + 188 × 30 = 6,960, and with 25 m³ 6,020, where the old system has 6,120.
@pytest.mark.parametrize("name", ["tutorial.md", "takeover.md"])
def test_a_page_gives_what_it_shows(name, gasledger, tmp_path):
    ran = 0
    for lead, kind, body in re.findall(r"(.*?)```(\w+)\n(.*?)```", page(name), re.S):
        if kind == "csv":
            file = re.findall(r"`(\w+\.csv)`", lead)[-1]
            (tmp_path / file).write_text(body, encoding="utf-8")
            continue
        for command, *shown in (part.splitlines() for part in body.split("$ gasledger ")[1:]):
            command, _, target = command.partition(" > ")
            fails = any("held account" in line or " differ. " in line for line in shown)
            done = gasledger(*shlex.split(command), status=int(fails))
            assert [line for line in shown if line not in done.stdout + done.stderr] == []
            if target:
                (tmp_path / target).write_text(done.stdout, encoding="utf-8")
            ran += 1
    assert ran == page(name).count("$ gasledger")


def test_the_python_page_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", page("python.md"), re.S)
    assert any("assert" in block for block in blocks)
    exec("\n".join(blocks), {})


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_to_a_page_and_a_heading(path):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", path.read_text("utf-8")):
        found = path.parent / target if target else path
        assert found.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", found.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
