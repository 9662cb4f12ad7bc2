"""Who may sign in: adding a person, giving one a new link or role, and removing one."""

from fastapi import APIRouter, Response

from domain.errors import LedgerError, NotFound
from domain.messages import Message
from ledger.application.access import CLERK, INVITATION_LIFE, ROLE_DUTIES, Invitation, Token
from ledger.web.context import Context, RequestContext
from ledger.web.forms import Text, parsed, refusal
from ledger.web.links import go_to, link
from ledger.web.rights import needs

router = APIRouter()


@router.get("/people")
@needs("people")
def people(ctx: Context) -> Response:
    """Everyone who has access, and everyone who had."""
    return _people_page(ctx)


def _people_page(
    ctx: RequestContext, name: str = "", role: str = CLERK, error: LedgerError | None = None
) -> Response:
    tokens = ctx.ledger.tokens()
    present = {each.name: each for each in tokens if not each.revoked_at}
    former = {each.name: each for each in tokens if each.name not in present}
    return ctx.page(
        "people",
        present=present.values(),
        former=former.values(),
        duties=ROLE_DUTIES,
        name=name,
        role=role,
        error=error,
    )


@router.post("/people")
@needs("people")
def add(ctx: Context, name: Text = "", role: Text = "") -> Response:
    """Adds a person, and shows their link and token this once."""
    ledger = ctx.ledger
    try:
        checked = parsed("name", lambda text: ledger.acting_as(text).actor, name.strip())
        if any(each.name == checked and not each.revoked_at for each in ledger.tokens()):
            raise refusal(
                "name",
                Message(
                    "person_exists",
                    "{name} is already listed. Give them a new link, or use another name.",
                    name=checked,
                ),
            )
        return _invitation_page(ctx, ledger.invite(checked, role=role))
    except LedgerError as error:
        return _people_page(ctx, name, role, error)


@router.get("/people/link")
@needs("people")
def new_link_form(ctx: Context, name: str = "") -> Response:
    """Asks before a person's present token and link end."""
    return ctx.page("person", person=_person(ctx, name), removing=False)


@router.post("/people/link")
@needs("people")
def new_link(ctx: Context, name: Text = "", role: Text = "") -> Response:
    """Gives a person a new link and token, in the role that was chosen."""
    person = _person(ctx, name)
    if role not in ("", person.role):
        _not_oneself(ctx, person)
    return _invitation_page(ctx, ctx.ledger.invite_again(name, role=role or None))


@router.get("/people/remove")
@needs("people")
def remove_form(ctx: Context, name: str = "") -> Response:
    """Asks before a person is removed."""
    return ctx.page("person", person=_not_oneself(ctx, _person(ctx, name)), removing=True)


@router.post("/people/remove")
@needs("people")
def remove(ctx: Context, name: Text = "") -> Response:
    """Revokes a person's token, which signs them out."""
    ctx.ledger.revoke_token(_not_oneself(ctx, _person(ctx, name)).name)
    return go_to("/people")


def _person(ctx: RequestContext, name: str) -> Token:
    for each in ctx.ledger.tokens():
        if each.name == name and not each.revoked_at:
            return each
    raise NotFound(
        Message(
            "no_such_person",
            "Nobody named {name} has access. Choose from the list of people.",
            name=name[:100],
        )
    )


def _not_oneself(ctx: RequestContext, person: Token) -> Token:
    """So that one operator is always left."""
    if person.name == ctx.ledger.actor:
        raise LedgerError(
            Message(
                "own_access",
                "You cannot remove yourself, or change your own role. Ask another operator.",
            )
        )
    return person


def _invitation_page(ctx: RequestContext, invitation: Invitation) -> Response:
    """It is no job, since a job's result is kept on disk."""
    address = str(ctx.request.base_url).rstrip("/") + link("/sign-in", link=invitation.link)
    return ctx.page("invitation", invitation=invitation, address=address, days=INVITATION_LIFE.days)
