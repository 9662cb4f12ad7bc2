"""Events in words, and the codes beside messages in JSON."""

from dataclasses import dataclass, field, replace

import pytest
from pydantic import BaseModel, Field, SkipValidation

from domain.errors import Problem
from domain.events.base import Event
from domain.events.envelope import EVENT_TYPES
from domain.messages import Message
from ledger.i18n import JAPANESE
from ledger.output.events import describer_of, details_of
from ledger.output.plain_data import plain_data
from tests.support.every_event import play

SAID = Message("sample", "A {thing}.", thing="sample")


@pytest.mark.parametrize("event_type", EVENT_TYPES)
def test_every_type_of_event_can_be_shown(event_type):
    assert callable(describer_of(event_type))


def test_a_new_document_must_say_how_it_is_shown(monkeypatch):
    monkeypatch.setitem(EVENT_TYPES, "PoemIssued", Event)
    with pytest.raises(LookupError, match="Add PoemIssued"):
        describer_of("PoemIssued")


def test_every_field_of_a_real_event_has_a_japanese_title(ledger, tmp_path):
    play(ledger, tmp_path)
    details = [each for event in ledger.events(limit=1000) for each in details_of(event)]
    titles = {JAPANESE(each.title) for each in details if each.title}
    assert len(titles) > 25 and not [each for each in titles if each.isascii()]
    failed = next(each for each in ledger.events(limit=1000) if each.type == "DebitFailed")
    for result, words in {"1": "資金不足", "withdrawn": "取下げ"}.items():
        *_, cause = details_of(replace(failed, data=failed.data | {"result": result}))
        assert words in JAPANESE(cause.value)


@dataclass
class Finding:
    kind: str = field(metadata={"json": "class"})
    cause: Message | None = None
    needs: tuple[Message, ...] = ()


class Result(BaseModel):
    working: SkipValidation[str] = Field(serialization_alias="how")
    warnings: SkipValidation[tuple[str, ...]]


def test_a_code_stands_beside_every_message():
    empty = {"class": "a", "cause": None, "cause_code": None, "needs": [], "needs_codes": []}
    assert plain_data(Finding("a")) == empty
    assert plain_data(Finding("a", SAID, (SAID,)))["needs_codes"] == ["sample"]
    assert plain_data(Problem(SAID))["code"] == "sample"


def test_the_same_goes_for_a_model_at_any_depth():
    inner = Result(working=SAID, warnings=(SAID, "Plain."))

    class Outer(BaseModel):
        results: list[Result]

    assert plain_data(Outer(results=[inner]))["results"] == [
        {
            "working": "A sample.",
            "working_code": "sample",
            "warnings": ["A sample.", "Plain."],
            "warnings_codes": ["sample", None],
        }
    ]
