"""Tasks about who the customer is: coming, leaving, and where to write."""

from contextlib import suppress
from dataclasses import asdict

from domain.errors import NotFound
from domain.messages import Message, phrase, term
from ledger.application.base import today
from ledger.application.inputs import parse_account
from ledger.web.forms import parsed, refusal
from ledger.web.tasks.definition import FormField, Rows, Subject, Task, Values, column_field, row_of

_CONTACT = ("postcode", "mailing_address", "addressee", "kana", "phone")
_ELSEWHERE = phrase("Only if bills go somewhere other than the premises.")


def plan_fields(subject: Subject) -> list[FormField]:
    """The tariff of a contract, with its class if any tariff has classes."""
    now, classes = subject.profile, subject.class_choices()
    tariff = column_field(
        "contracts", "tariff", choices=subject.tariff_choices(), value=now and now.contract_tariff
    )
    hint = phrase("Only for a tariff that has classes.")
    by_class = column_field(
        "contracts", "class", choices=classes, value=now and now.tariff_class, hint=hint
    )
    return [tariff, by_class] if classes else [tariff]


def _arrival_fields(subject: Subject) -> list[FormField]:
    """When moving in, the premises and the meter are those of the account that has closed."""
    left = subject.profile
    premises, last = left.customer if left else None, left.last_reading if left else None
    return [
        column_field("contracts", "account", hint=phrase("A number that nobody has had.")),
        column_field("contracts", "name", required=True),
        column_field("contacts", "kana"),
        column_field("contacts", "phone"),
        column_field("contracts", "address", value=premises and premises.address),
        column_field("contracts", "supply_point", value=premises and premises.supply_point),
        column_field("contacts", "postcode"),
        column_field("contacts", "mailing_address", hint=_ELSEWHERE),
        *plan_fields(subject),
        column_field("readings", "date", label=term("task", "Supply starts on"), value=today()),
        column_field(
            "readings",
            "reading",
            label=term("task", "Opening reading"),
            required=True,
            value=last and last.reading,
        ),
        column_field("readings", "meter", value=left and left.meter),
    ]


def _arrival_rows(subject: Subject, values: Values) -> Rows:
    account_id = parsed("account", parse_account, values.get("account", ""))
    if subject.profile and not subject.profile.closed:
        raise refusal(
            "date",
            Message(
                "premises_in_use", "The last customer here has not moved out. Record that first."
            ),
        )
    with suppress(NotFound):
        holder = subject.ledger.profile(account_id).customer.name
        raise refusal(
            "account",
            Message(
                "number_in_use",
                "This number is in use: {holder}. Give the new customer a number of their own.",
                holder=holder or account_id,
            ),
        )
    day = values.get("date", "")
    return [
        row_of("contracts", values, accepted_on=day),
        *_contact_rows(values, day),
        row_of("readings", values, kind="opening"),
    ]


def _contact_rows(values: Values, since: str) -> Rows:
    given = any(values.get(name, "").strip() for name in _CONTACT)
    return [row_of("contacts", values, since=since)] if given else []


def _leaving_fields(subject: Subject) -> list[FormField]:
    return [
        column_field("readings", "date", label=term("task", "Supply ends on"), value=today()),
        column_field("readings", "reading", label=term("task", "Closing reading"), required=True),
        column_field("contacts", "postcode"),
        column_field(
            "contacts",
            "mailing_address",
            label=term("task", "Forwarding address"),
            hint=phrase("The final bill goes there."),
        ),
        column_field("contacts", "phone"),
    ]


def _leaving_rows(subject: Subject, values: Values) -> Rows:
    return [
        row_of("readings", values, kind="closing"),
        *_contact_rows(values, values.get("date", "")),
    ]


def _contact_fields(subject: Subject) -> list[FormField]:
    now = asdict(subject.profile.contact) if subject.profile else {}
    fields = [column_field("contacts", name, value=now.get(name)) for name in _CONTACT]
    return [*fields, column_field("contacts", "since", value=today())]


TASKS = [
    Task(
        "new-customer",
        term("task", "New customer"),
        ("contracts", "contacts", "readings"),
        _arrival_fields,
        _arrival_rows,
        phrase("Records the contract and the opening reading together."),
        suits=lambda _: False,
        opens_account=True,
    ),
    Task(
        "move-in",
        term("task", "Move in"),
        ("contracts", "contacts", "readings"),
        _arrival_fields,
        _arrival_rows,
        phrase(
            "The next customer at these premises gets a new account, and none of the last one's "
            "balance."
        ),
        suits=lambda now: now.closed,
        opens_account=True,
    ),
    Task(
        "move-out",
        term("task", "Move out"),
        ("readings", "contacts"),
        _leaving_fields,
        _leaving_rows,
        phrase("Ends supply with a closing reading. The next bill is the final one."),
        suits=lambda now: not now.closed,
    ),
    Task(
        "change-address",
        term("task", "Change of address or phone"),
        ("contacts",),
        _contact_fields,
        lambda _, values: [row_of("contacts", values)],
        phrase(
            "Where bills are sent from now on. To send them to the premises again, give that "
            "address."
        ),
    ),
    Task(
        "change-holder",
        term("task", "Change of holder"),
        ("successions",),
        lambda _: [
            column_field("successions", "name", label=term("task", "New holder")),
            column_field("successions", "succeeded_on", value=today()),
        ],
        lambda _, values: [row_of("successions", values)],
        phrase("The new holder takes over the contract and the balance. The direct debit lapses."),
        suits=lambda now: not now.closed,
    ),
]
