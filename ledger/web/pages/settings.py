"""The company: the issuer of invoices, how bills are printed, reminders, and account titles."""

from collections.abc import Callable, Mapping

from fastapi import APIRouter, Response

from domain.errors import LedgerError
from domain.events.ledger_accounts import USUAL_TITLES
from ledger.application.settings import SETTING_NAMES
from ledger.web.context import Context, RequestContext
from ledger.web.forms import Fields
from ledger.web.links import go_to
from ledger.web.rights import needs

router = APIRouter()


@router.get("/settings")
@needs("tariffs")
def settings_page(ctx: Context, saved: bool = False) -> Response:
    """The forms, filled with what is recorded."""
    return _page(ctx, {}, saved=saved)


def _page(
    ctx: RequestContext,
    typed: Mapping[str, object],
    saved: bool = False,
    error: LedgerError | None = None,
) -> Response:
    settings, issuer = ctx.ledger.settings(), ctx.ledger.issuer()
    values = dict[str, object](
        [*(issuer or ()), *settings, *settings.titles.items(), *typed.items()]
    )
    return ctx.page(
        "settings", given=values, labels=SETTING_NAMES, usual=USUAL_TITLES, saved=saved, error=error
    )


def _save(ctx: RequestContext, typed: Mapping[str, object], save: Callable[[], object]) -> Response:
    try:
        save()
    except LedgerError as error:
        return _page(ctx, typed, error=error)
    return go_to("/settings", saved=1)


@router.post("/settings/issuer")
@needs("tariffs")
def save_issuer(ctx: Context, fields: Fields) -> Response:
    """Records the issuer."""
    name, number, address, phone = (
        fields.get(each, "") for each in ("name", "registration_number", "address", "phone")
    )
    return _save(
        ctx, fields, lambda: ctx.ledger.set_issuer(name, number, address=address, phone=phone)
    )


@router.post("/settings/bills")
@needs("tariffs")
def save_printing(ctx: Context, fields: Fields) -> Response:
    """Records how bills are printed. A browser does not send a box that is not ticked."""
    return _save_settings(ctx, {**fields, "show_next_reading": "show_next_reading" in fields})


@router.post("/settings/reminders")
@needs("tariffs")
def save_reminding(ctx: Context, fields: Fields) -> Response:
    """Records when reminders go out."""
    return _save_settings(ctx, fields)


def _save_settings(ctx: RequestContext, typed: Mapping[str, object]) -> Response:
    changes = {name: value for name, value in typed.items() if name in SETTING_NAMES}
    return _save(ctx, changes, lambda: ctx.ledger.set_settings(dry_run=False, **changes))


@router.post("/settings/titles")
@needs("tariffs")
def save_titles(ctx: Context, fields: Fields) -> Response:
    """Records the titles of ledger accounts."""
    return _save(ctx, fields, lambda: ctx.ledger.set_settings(titles=fields))
