"""Tasks about what is supplied, and on what terms: the meter, the tariff and the appliances."""

from domain.messages import Name, joined, phrase, term
from domain.tariff.discounts import NO_DISCOUNT
from ledger.application.base import today
from ledger.application.front_desk import Profile
from ledger.web.tasks.customers import plan_fields
from ledger.web.tasks.definition import FormField, Rows, Subject, Task, Values, column_field, row_of


def _supplied(now: Profile) -> bool:
    return not now.closed


def _exchange_fields(subject: Subject) -> list[FormField]:
    return [
        column_field("readings", "date", label=term("task", "Exchanged on"), value=today()),
        FormField("removed", term("task", "The old meter's last reading"), required=True),
        column_field("readings", "meter", label=term("task", "The new meter")),
        column_field("readings", "reading", label=term("task", "Its first reading"), required=True),
    ]


def _exchange_rows(subject: Subject, values: Values) -> Rows:
    old = {
        "reading": values.get("removed", ""),
        "meter": (subject.profile and subject.profile.meter) or "",
    }
    return [
        row_of("readings", values, kind="removed", **old),
        row_of("readings", values, kind="installed"),
    ]


def _appliance_fields(subject: Subject) -> list[FormField]:
    """Each answer that a fact can take is one choice. A removal is the usual news, and is first."""
    answers = [(key, "no") for key, fact in subject.facts.items() if fact.type != "word"]
    for key, fact in subject.facts.items():
        answers += [(key, word) for word in (["yes"] if fact.type == "yes_no" else fact.words)]
    choices: dict[str, str] = {
        f"{key}={word}": joined([Name("fact", key), Name("value", word, key)], ": ")
        for key, word in answers
    }
    return [
        FormField("fact", term("task", "What is now so"), required=True, choices=choices),
        column_field(
            "facts",
            "since",
            label=term("task", "Since when"),
            hint=phrase("The day it happened, even if that is long ago."),
        ),
        column_field("facts", "learned_on", value=today()),
    ]


def _appliance_rows(subject: Subject, values: Values) -> Rows:
    fact, _, value = values.get("fact", "").partition("=")
    return [row_of("facts", values, fact=fact, value=value)]


def _discount_fields(subject: Subject) -> list[FormField]:
    offered = [(tariff.id, each) for tariff in subject.tariffs for each in tariff.discounts]
    choices: dict[str, str] = {
        each.id: Name("discount", each.id, tariff) for tariff, each in offered
    }
    for group in dict.fromkeys(each.group for _, each in offered):
        names = joined(
            dict.fromkeys(choices[each.id] for _, each in offered if each.group == group)
        )
        choices[f"{NO_DISCOUNT}={group or ''}"] = phrase("End: {discounts}", discounts=names)
    return [
        column_field("discounts", "discount", choices=choices),
        column_field("discounts", "accepted_on", value=today()),
    ]


def _discount_rows(subject: Subject, values: Values) -> Rows:
    discount, _, group = values.get("discount", "").partition("=")
    return [row_of("discounts", values, discount=discount, group=group)]


TASKS = [
    Task(
        "appliance",
        term("task", "Appliance removed or added"),
        ("facts",),
        _appliance_fields,
        _appliance_rows,
        phrase("If it changes bills that are out, the account then awaits settlement."),
    ),
    Task(
        "discount",
        term("task", "Start or end a discount"),
        ("discounts",),
        _discount_fields,
        _discount_rows,
        suits=_supplied,
    ),
    Task(
        "change-tariff",
        term("task", "Change of tariff"),
        ("contracts",),
        lambda subject: [
            *plan_fields(subject),
            column_field("contracts", "accepted_on", value=today()),
        ],
        lambda _, values: [row_of("contracts", values)],
        phrase("Discounts do not carry over to the new contract."),
        suits=_supplied,
    ),
    Task(
        "meter-exchange",
        term("task", "Meter exchanged"),
        ("readings",),
        _exchange_fields,
        _exchange_rows,
        suits=_supplied,
    ),
]
