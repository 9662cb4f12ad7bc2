"""One request, as a page or an API route sees it: who asks, in what language, of which ledger."""

import hmac
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date
from functools import cached_property
from typing import Annotated, Any
from urllib.parse import quote, urlencode

from fastapi import Depends, HTTPException, Request, UploadFile
from fastapi.responses import HTMLResponse, Response

from domain.errors import LedgerError
from domain.messages import Message
from ledger.application import Ledger
from ledger.application.access import Right, User
from ledger.application.front_desk import Profile
from ledger.application.inputs import KINDS
from ledger.application.results import LoggedEvent
from ledger.i18n import LANGUAGES, Language
from ledger.output.events import Detail, details_of
from ledger.web.forms import faults_in, keep_uploads
from ledger.web.jobs import Job, JobKind, Work
from ledger.web.links import go_to
from ledger.web.log import log, route_of
from ledger.web.masking import masked, masked_profile
from ledger.web.rendering import render
from ledger.web.rights import require, right_for, right_to_record
from ledger.web.site import Site
from ledger.web.wording import preferred

SESSION_COOKIE, LANGUAGE_COOKIE = "gasledger_session", "gasledger_language"
_A_YEAR = 365 * 24 * 3600
_DAY_FIELDS = {c.name for kind in KINDS.values() for c in kind.columns if c.type == "date"}


def is_api(request: Request) -> bool:
    """Whether a program asks, and so gets JSON."""
    return str(request.scope["path"]).startswith("/api/")


class RequestContext:
    """What a route works with. Templates have it as `ctx`."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.site: Site = request.app.state.site
        self.user: User | None = getattr(request.state, "user", None)
        self.session: str | None = getattr(request.state, "session", None)

    @cached_property
    def language(self) -> Language:
        """The language that the user chose, or else the browser's, with the ledger's names."""
        request = self.request
        chosen = request.query_params.get("lang") or request.cookies.get(LANGUAGE_COOKIE) or ""
        language = LANGUAGES.get(chosen) or preferred(request.headers.get("accept-language", ""))
        if self.user and language.japanese:
            with suppress(LedgerError):  # a damaged ledger must still be shown, to be verified
                return language.with_names(self.site.ledger.names())
        return language

    @property
    def ledger(self) -> Ledger:
        """The ledger, recording in the user's name."""
        return self.site.ledger.acting_as(self._signed_in().name)

    @property
    def form_token(self) -> str:
        """What every form of this session carries."""
        return hmac.digest((self.session or "").encode(), b"form", "sha256").hex()

    def may(self, right: Right) -> bool:
        """Whether the user has a right."""
        return self.user is not None and self.user.may(right)

    def may_open(self, route: str) -> bool:
        """Whether there is such a page, and the user may open it."""
        return route in self.site.pages and self.may(self.site.pages[route])

    def may_record(self, kind: str) -> bool:
        """Whether the user may record, correct and withdraw this kind of input."""
        return self.may(right_to_record(kind))

    def require(self, *rights: Right) -> None:
        """Answers 403 unless the user has these rights."""
        require(self._signed_in(), rights)

    def require_kinds(self, kinds: Iterable[str]) -> None:
        """Answers 403 unless the user may record all these kinds of input."""
        self.require(*map(right_to_record, kinds))

    def visible(self, event: LoggedEvent) -> LoggedEvent:
        """An event as this user may see it."""
        return event if self.may("bank_details") else masked(event)

    def profile_of(self, account_id: str, as_known_at: int | str | None = None) -> Profile:
        """How an account stands, as this user may see it."""
        found = self.ledger.profile(account_id, as_known_at=as_known_at)
        return found if self.may("bank_details") else masked_profile(found)

    def details_of(self, event: LoggedEvent) -> list[Detail]:
        """What a page shows this user of an event."""
        return [_with_day(each) for each in details_of(self.visible(event))]

    def names_of(self, account_ids: Iterable[str]) -> dict[str, str]:
        """The holders' names, for a list of accounts."""
        return self.ledger.account_names(list(account_ids))

    def here(self, **changes: object) -> str:
        """This page's address with some parameters changed. None removes one."""
        given = {**self.request.query_params, "lang": None, **changes}
        query = urlencode({name: value for name, value in given.items() if value not in (None, "")})
        path = "/" + quote(self.request.scope["path"].lstrip("/"))
        return f"{path}?{query}" if query else path

    def page(self, template: str, status: int | None = None, /, **values: Any) -> Response:
        """Renders a template. With an `error` among the values, the status is 422."""
        error = values.setdefault("error", None)
        if isinstance(error, LedgerError) and status is None:
            log.info("request refused: route=%s codes=%s", route_of(self.request), error.code)
        shared = {"ctx": self, "user": self.user, "may": self.may, "faults": faults_in(error)}
        html = render(template, self.language, shared | values)
        response = HTMLResponse(html, status or (422 if error else 200))
        if self.request.query_params.get("lang") in LANGUAGES:
            self.set_cookie(response, LANGUAGE_COOKIE, self.language.code, _A_YEAR)
        return response

    def set_cookie(self, response: Response, name: str, value: str, age: int | None = None) -> None:
        """Sets a cookie that no script and no other site can use."""
        secure = self.request.scope["scheme"] == "https"
        response.set_cookie(name, value, age, secure=secure, httponly=True, samesite="lax")

    def start(
        self, kind: JobKind, work: Work, /, uploads: Iterable[UploadFile] = (), **asked: Any
    ) -> Response:
        """Starts long work, and sends the browser to its page. `asked` must be picklable."""
        job = self.site.jobs.new(kind, self.ledger.actor, asked)
        keep_uploads(uploads, job.folder)
        return go_to("/jobs", self.site.jobs.start(job, work).id)

    def previewed(self, kind: JobKind, job_id: str) -> Job:
        """The finished job of this kind that a form asks to carry out."""
        job = self.site.jobs.get(job_id)
        # A confirmation that found the ledger changed ends as a new preview.
        previews = getattr(job.result, "dry_run", not job.confirms)
        if job.kind.name != kind.name or not job.succeeded or not previews:
            raise LedgerError(Message("no_preview", "There is no preview to confirm. Start again."))
        return job

    def confirm(
        self, kind: JobKind, preview_id: str, work: Callable[[Job, Job], Any], /, **asked: Any
    ) -> Response:
        """Carries out a preview, once however often it is asked. `work` gets the job and that."""
        preview, jobs = self.previewed(kind, preview_id), self.site.jobs
        job = jobs.new(kind, self.ledger.actor, preview.asked | asked, preview.id)
        return go_to("/jobs", jobs.start(job, lambda job: work(job, preview)).id)

    def _signed_in(self) -> User:
        if self.user is None:
            raise HTTPException(401)
        return self.user


def _with_day(detail: Detail) -> Detail:
    """An event's data holds days as text, and a page words them as days."""
    if detail.field in _DAY_FIELDS and isinstance(detail.value, str):
        return detail._replace(value=date.fromisoformat(detail.value))
    return detail


Context = Annotated[RequestContext, Depends()]


async def check_right(ctx: Context) -> None:
    """Answers 403 to a user who lacks the route's right. The gate has let in nobody unknown."""
    if ctx.user:
        ctx.require(right_for(ctx.request.scope["endpoint"], ctx.request.method))


async def check_form_token(ctx: Context) -> None:
    """Refuses a form without its session's token. No browser sends a bearer token by itself."""
    if ctx.request.method == "POST" and ctx.session:
        given = str((await ctx.request.form()).get("form_token", ""))
        if not hmac.compare_digest(given.encode(), ctx.form_token.encode()):
            raise HTTPException(
                403,
                Message(
                    "form_out_of_date",
                    "This form is out of date. Open the page again, and resend it.",
                ),
            )
