"""The templates, and what they may call."""

from collections.abc import Callable
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from domain import messages
from domain.events.names import CAUSE_NAMES, EVENT_NAMES
from domain.pricing.working import percent
from ledger.application.access import ROLE_NAMES
from ledger.application.results import POSTING_KINDS
from ledger.i18n import LANGUAGES, Language
from ledger.output import titles
from ledger.output.counts import counted
from ledger.web import charts, wording
from ledger.web.links import link
from ledger.web.navigation import MENU
from ledger.web.workings import side_by_side


def render(template: str, language: Language, values: dict[str, Any]) -> str:
    """A page's HTML. Every message, name and day in it is worded in the language."""
    with wording.speaking(language):
        return _templates(language.code).get_template(f"{template}.html").render(values)


def compile_templates() -> None:
    """Compiles every template now, so that no page is slow the first time."""
    for code, language in LANGUAGES.items():
        with wording.speaking(language):
            for name in _templates(code).list_templates():
                _templates(code).get_template(name)


def _at_once(make: Callable[..., str]) -> Callable[..., object]:
    """Words a message as soon as it is made, so that a template can join it to other text."""
    return lambda *args, **values: wording.worded(make(*args, **values))


@cache
def _templates(code: str) -> Environment:
    """Each language has its own, since Jinja applies a filter to a constant when it compiles."""
    found = Environment(
        loader=PackageLoader("ledger.web"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=wording.worded,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    found.globals.update(
        _=_at_once(messages.phrase),
        term=_at_once(messages.term),
        counted=_at_once(counted),
        joined=_at_once(messages.joined),
        column=_at_once(titles.column_title),
        name_of=_at_once(lambda kind, id, within=None: id and messages.Name(kind, id, within)),
        lang=code,
        link=link,
        charts=charts,
        titles=titles,
        side_by_side=side_by_side,
        CAUSE_NAMES=CAUSE_NAMES,
        EVENT_NAMES=EVENT_NAMES,
        MENU=MENU,
        POSTING_KINDS=POSTING_KINDS,
        ROLE_NAMES=ROLE_NAMES,
    )
    found.filters.update(
        worded=wording.worded,
        plain=wording.plain,
        as_written=_at_once(lambda text: text and messages.as_written(text)),
        day=wording.day,
        number=wording.number,
        yen=wording.yen,
        month=wording.month,
        rounded=wording.rounded,
        percent=percent,
    )
    return found
