"""The templates of one language, and what they may call."""

from datetime import datetime
from decimal import Decimal
from difflib import SequenceMatcher
from functools import cache, partial
from itertools import zip_longest
from urllib.parse import quote, urlencode

from jinja2 import Environment, PackageLoader, StrictUndefined

from domain.dates import JAPAN, Month
from domain.errors import Problem
from domain.pricing.steps import Step
from ledger.i18n.language import JAPANESE
from ledger.web import charts
from ledger.web.language import LANGUAGES, Language

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def link(path: str, name: str | None = None, /, **query: object) -> str:
    """An id may hold any character, a slash included."""
    given = urlencode({key: value for key, value in query.items() if value not in (None, "")})
    return path + (f"/{quote(name, safe='')}" if name else "") + (f"?{given}" if given else "")


def field_of(problem: Problem) -> str | None:
    """Without the header as the file spelt it."""
    return problem.column.partition(" (")[0] if problem.column else None


def number(value: int | Decimal | str) -> str:
    return f"{Decimal(value):,f}".replace("-", "−")


def _side_by_side(old: list[Step], new: list[Step]) -> list[tuple[Step | None, Step | None]]:
    """Like steps on one row. A step that only one side has stands alone."""
    names = [step.name for step in old], [step.name for step in new]
    rows: list[tuple[Step | None, Step | None]] = []
    for how, a, b, c, d in SequenceMatcher(None, *names).get_opcodes():
        if how == "equal":
            rows += zip(old[a:b], new[c:d], strict=True)
        else:
            rows += [*zip_longest(old[a:b], ()), *zip_longest((), new[c:d])]
    return rows


def _yen(language: Language, amount: int, signed: bool = False) -> str:
    sign = "−" if amount < 0 else "+" if signed and amount else ""
    return sign + language.pick("¥{}", "{}円", number(abs(amount)))


def _month(language: Language, month: Month, year: bool = True) -> str:
    n = int(month[5:])
    forms = ("{2} {0}", "{0}年{1}月") if year else ("{2}", "{1}月")
    return language.pick(*forms, month[:4], n, _MONTHS[n - 1])


def _rounded(language: Language, value: Decimal) -> str:
    """For an axis, whose figures are round."""
    units = {10**8: "億", 10**4: "万"} if language.japanese else {10**9: "B", 10**6: "M", 1000: "k"}
    size = next((size for size in units if abs(value) >= size), 1)
    return number((value / size).normalize()) + units.get(size, "")


def _moment(when: datetime) -> str:
    return f"{when.astimezone(JAPAN):%Y-%m-%d %H:%M}"


@cache
def templates(code: str) -> Environment:
    language = LANGUAGES[code]
    found = Environment(
        loader=PackageLoader("ledger.web"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=lambda value: "" if value is None else value,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    found.globals.update(lang=code, t=language.pick, word=language.word, link=link, charts=charts)
    found.globals.update(side_by_side=_side_by_side, ja=JAPANESE)
    found.filters.update(ja=JAPANESE)
    found.filters.update(
        message=language.message,
        number=number,
        field=field_of,
        moment=_moment,
        yen=partial(_yen, language),
        month=partial(_month, language),
        rounded=partial(_rounded, language),
    )
    return found


def compile_templates() -> None:
    for found in map(templates, LANGUAGES):
        for name in found.list_templates():
            found.get_template(name)
