"""Tasks about money: a payment, a charge or credit, and more time to pay."""

from domain.messages import Message, Name, phrase, term
from ledger.application.base import today
from ledger.application.inputs import METHODS
from ledger.web.forms import parsed, refusal
from ledger.web.tasks.definition import (
    FormField,
    Rows,
    Subject,
    Task,
    Values,
    column_field,
    new_reference,
    row_of,
)

METHOD_CHOICES = {each: Name("value", each) for each in METHODS.values()}


def open_documents(subject: Subject) -> dict[str, str]:
    """The account's documents with something left to pay, as choices."""
    return {
        each.document: phrase(
            "{document}: {amount:,} yen, due {day}",
            document=each.document,
            amount=each.open,
            day=each.due_on,
        )
        for each in (subject.statement.open_items if subject.statement else ())
    }


def _payment_fields(subject: Subject) -> list[FormField]:
    return [
        column_field("payments", "amount"),
        column_field("payments", "paid_on", value=today()),
        column_field("payments", "method", choices=METHOD_CHOICES, value="cash"),
        column_field(
            "payments",
            "pays",
            choices=open_documents(subject),
            hint=phrase("Left empty, it pays what is due first."),
        ),
        column_field("payments", "reference", value=new_reference()),
    ]


def _charge_fields(subject: Subject) -> list[FormField]:
    ways = {"charge": term("task", "Charge"), "credit": term("task", "Credit")}
    return [
        FormField("way", term("task", "Which"), value="charge", required=True, choices=ways),
        column_field("charges", "item", hint=phrase("As the bill will print it.")),
        column_field("charges", "amount", label=term("task", "Amount, with tax")),
        column_field("charges", "tax", value="standard", required=True),
        column_field("charges", "charged_on", value=today()),
        column_field("charges", "until", hint=phrase("Only if it is repeated every month.")),
        column_field("charges", "reference", value=new_reference()),
    ]


def _charge_rows(subject: Subject, values: Values) -> Rows:
    amount = parsed("amount", column_field("charges", "amount").parse, values.get("amount", ""))
    if amount < 0:
        raise refusal(
            "amount",
            Message("credit_by_sign", "Give the amount without a minus, and choose Credit."),
        )
    return [
        row_of("charges", values, amount=str(-amount if values.get("way") == "credit" else amount))
    ]


TASKS = [
    Task(
        "payment",
        term("task", "Payment"),
        ("payments",),
        _payment_fields,
        lambda _, values: [row_of("payments", values)],
    ),
    Task(
        "charge",
        term("task", "Charge or credit"),
        ("charges",),
        _charge_fields,
        _charge_rows,
        phrase("It is a line of the bill for the period that holds its date."),
    ),
    Task(
        "extend",
        term("task", "Extend a deadline"),
        ("extensions",),
        lambda subject: [
            column_field("extensions", "bill", choices=open_documents(subject)),
            column_field("extensions", "extended_to"),
        ],
        lambda _, values: [row_of("extensions", values)],
        suits=lambda now: now.balance > 0,
    ),
]
