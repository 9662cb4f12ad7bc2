"""Recording, correcting and withdrawing inputs in a form. Each is previewed, with whose it is."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from fastapi import APIRouter, Response

from domain.errors import LedgerError, NotFound
from domain.messages import Message, Name
from ledger.application import Ledger
from ledger.application.inputs import KINDS, Kind, parse_account
from ledger.application.results import LoggedEvent
from ledger.output.titles import value_in_words
from ledger.web.context import Context, RequestContext
from ledger.web.forms import Fields, Position, parsed, reason_in
from ledger.web.rights import needs
from ledger.web.tasks import TASKS
from ledger.web.tasks.definition import FormField, Subject, Task, Values
from ledger.web.tasks.plain import plain_task
from ledger.web.timeline import FORMS

router = APIRouter()
_NO_SUCH_FORM = Message("no_such_form", "There is no such kind of input.")


def kind_named(name: str) -> Kind:
    """The kind of input that an address names. Raises NotFound."""
    if name not in KINDS:
        raise NotFound(_NO_SUCH_FORM)
    return KINDS[name]


def input_at(ledger: Ledger, kind: str, position: int) -> LoggedEvent:
    """The input of this kind at a position. Raises NotFound."""
    for event in ledger.events(after=position - 1, limit=1) if position else ():
        if FORMS.get(event.type) == kind:
            return event
    raise NotFound(
        Message(
            "no_input_there",
            "Position {position} holds no input of this kind. Open it from its account.",
            position=position,
        )
    )


class InputForm:
    """A task's form for one account, from its blank state to what it recorded."""

    def __init__(self, ctx: RequestContext, task: Task, account_id: str, position: int = 0) -> None:
        ctx.require_kinds(task.kinds)
        self.ctx, self.task, self.ledger = ctx, task, ctx.ledger
        self.old = input_at(self.ledger, task.name, position) if position else None
        self.subject = Subject(
            self.ledger, self.old.data.get("account", "") if self.old else account_id
        )

    def blank(self) -> Response:
        """The form as it opens. That of a correction holds what is recorded."""
        if self.old is None:
            # A link may fill fields in. Its `account` is the subject, not a newcomer's number.
            asked = self.ctx.request.query_params
            return self._page("record", {name: asked[name] for name in asked if name != "account"})
        data = self.old.data
        values = {
            name: value_in_words(name, v, data) for name, v in data.items() if isinstance(v, bool)
        }
        if "fact" in data:  # its value is typed, so a name stands for the id
            values["value"] = self.ctx.language(Name("value", data["value"], data["fact"]))
        return self._page("record", data | values)

    def sent(self, fields: Values) -> Response:
        """Previews what the form sent, or records it once it is confirmed."""
        if "edit" in fields:
            return self._page(
                "record", {name: fields[name] for name in fields if name != "withdraw"}
            )
        previews = "check" in fields and "confirmed" not in fields
        own_account = self.subject.account_id and not self.task.opens_account
        values = {**fields, "account": self.subject.account_id} if own_account else fields
        try:
            run = self._record(values, previews)
        except LedgerError as error:
            return self._page("record", fields, error=error)
        whose = None
        with suppress(NotFound, ValueError):  # a new customer's is not there before it is recorded
            whose = self.ledger.profile(parse_account(values.get("account", "")))
        return self._page(
            "record_preview" if previews else "recorded", fields, run=run, whose=whose
        )

    def _record(self, values: Values, dry_run: bool) -> Any:
        correct = bool(self.old) or "correct" in values
        reason = reason_in(values.get("reason"), correct)
        if self.old and "withdraw" in values:
            self.ledger.retract(self.old.position, reason=reason or "", dry_run=dry_run)
            return None
        rows = self.task.rows(self.subject, values)
        if self.old:
            rows[0][1]["replaces"] = str(self.old.position)
        return self.ledger.record_together(
            rows, correct=correct, reason=reason, source="console", dry_run=dry_run
        )

    def _page(self, template: str, values: Any, **more: Any) -> Response:
        fields = [_filled(each, values) for each in self.task.fields(self.subject)]
        shared = {"task": self.task, "old": self.old, "whose": self.subject.profile}
        section = "/record" if self.task.name in KINDS else "/accounts"
        return self.ctx.page(
            template, **shared | more, fields=fields, values=values, section=section
        )


def _filled(field: FormField, values: Any) -> FormField:
    """The field with its value. One that is recorded and no longer on offer is still a choice."""
    if field.name not in values:
        return field
    value, choices = values[field.name], field.choices
    if choices is not None and value and str(value) not in choices:
        choices = {**choices, str(value): str(value)}
    return replace(field, value=value, choices=choices)


def _task(name: str) -> Task:
    if name not in TASKS:
        raise NotFound(_NO_SUCH_FORM)
    return TASKS[name]


def _account(text: str) -> str:
    return parsed("account", parse_account, text) if text else ""


@router.get("/record")
@needs("record")
def forms(ctx: Context, account: str = "") -> Response:
    """The list of all forms."""
    whose = Subject(ctx.ledger, _account(account)).profile
    return ctx.page("forms", tasks=TASKS.values(), kinds=KINDS, whose=whose)


@router.get("/record/{kind}")
@needs("record")
def plain_form(ctx: Context, kind: str, account: str = "", position: Position = 0) -> Response:
    """The form for one row. With a position, it corrects or withdraws the input there."""
    return InputForm(ctx, plain_task(kind_named(kind)), _account(account), position).blank()


@router.post("/record/{kind}")
def record_row(
    ctx: Context, kind: str, fields: Fields, account: str = "", position: Position = 0
) -> Response:
    """Previews or records one row."""
    return InputForm(ctx, plain_task(kind_named(kind)), _account(account), position).sent(fields)


@router.get("/tasks/{name}")
@needs("record")
def task_form(ctx: Context, name: str, account: str = "") -> Response:
    """A task's form. One that is about an account first asks which."""
    task = _task(name)
    if not account and name != "new-customer":
        return ctx.page("task_for_whom", task=task, section="/record")
    return InputForm(ctx, task, _account(account)).blank()


@router.post("/tasks/{name}")
def do_task(ctx: Context, name: str, fields: Fields, account: str = "") -> Response:
    """Previews or records a task."""
    return InputForm(ctx, _task(name), _account(account)).sent(fields)


@router.get("/move-payment")
@needs("record")
def move_form(ctx: Context, position: Position = 0) -> Response:
    """The form that moves a payment to the account that it was meant for."""
    return _moving(ctx, position, {})


@router.post("/move-payment")
def move_payment(ctx: Context, fields: Fields, position: Position = 0) -> Response:
    """Previews or records the move."""
    ledger, confirmed = ctx.ledger, "confirmed" in fields
    if "edit" in fields:
        return _moving(ctx, position, fields)
    try:
        target, reason = (
            parsed("account", parse_account, fields.get("account", "")),
            reason_in(fields.get("reason")) or "",
        )
        run = ledger.move_payment(position, target, reason=reason, dry_run=not confirmed)
    except LedgerError as error:
        return _moving(ctx, position, fields, error=error)
    return _moving(ctx, position, fields, run=run, target=ledger.profile(target))


def _moving(ctx: RequestContext, position: int, values: Values, **more: Any) -> Response:
    payment = input_at(ctx.ledger, "payments", position)
    whose = ctx.ledger.profile(payment.data["account"])
    return ctx.page(
        "move_payment", **{"run": None} | more, payment=payment, whose=whose, values=values
    )
