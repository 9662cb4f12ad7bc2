"""Finds every message in the product, and brings the Japanese catalogue into step with them."""

import re
import tomllib
from pathlib import Path

from babel.messages import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).resolve().parent.parent
CATALOGUE = ROOT / "ledger" / "i18n" / "ja.po"
KEYWORDS = {
    "Message": ((1, "c"), 2),
    "term": ((1, "c"), 2),
    "phrase": (1,),
    "plural": (2, 3),
    "_": (1,),
}
SOURCES = [("**.py", "python"), ("**.html", "jinja2")]


def _rulings(value: object, within: str = "") -> list[str]:
    """The shipped tariffs word their rulings in English, and a clause may hold English too."""
    if isinstance(value, dict):
        whole = within in ("rulings", "clauses")
        return [
            text for key, each in value.items() for text in _rulings(each, within if whole else key)
        ]
    if isinstance(value, list):
        return [text for each in value for text in _rulings(each, within)]
    worded = within in ("ruling", "rulings", "clause", "clauses", "retailer")
    return [value] if worded and isinstance(value, str) and re.search("[a-z]{3}", value) else []


def messages() -> Catalog:
    """A catalogue of them all, with no Japanese in it."""
    found = Catalog(locale="ja", project="gasledger", header_comment="", fuzzy=False)
    options = {"**.html": {"silent": "false"}}
    for package in ("domain", "projections", "ledger"):
        for file, _, text, _, code in extract_from_dir(ROOT / package, SOURCES, options, KEYWORDS):
            found.add(text, context=code or None, locations=[(f"{package}/{file}", None)])
    for path in sorted((ROOT / "ledger" / "tariffs").glob("*/*.toml")):
        for text in _rulings(tomllib.loads(path.read_text(encoding="utf-8"))):
            found.add(text, locations=[(path.relative_to(ROOT).as_posix(), None)])
    return found


def update() -> int:
    """Adds the new messages and drops the unused ones. Returns how many lack their Japanese."""
    with CATALOGUE.open("rb") as file:
        catalogue = read_po(file)
    catalogue.update(messages(), no_fuzzy_matching=True, update_creation_date=False)
    with CATALOGUE.open("wb") as file:
        write_po(file, catalogue, width=0, no_location=True, sort_output=True, ignore_obsolete=True)
    return sum(not all([x.string] if isinstance(x.string, str) else x.string) for x in catalogue)


if __name__ == "__main__":
    print(f"{CATALOGUE.relative_to(ROOT)}: {update()} messages lack their Japanese.")
