"""Every request passes here before its body is read. What is not listed as open is closed."""

from urllib.parse import urlsplit

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from domain.errors import LedgerError
from ledger.files.limits import MEGABYTE
from ledger.store.access import User
from ledger.web.errors import explain_error
from ledger.web.site import Site
from ledger.web.visit import SESSION_COOKIE, is_api

OPEN = {"/sign-in", "/static/console.css", "/static/icon.svg"}
# These change nothing in the ledger, so a viewer may post to them.
HARMLESS = {"/sign-in", "/sign-out", "/audit/verify"}
FORM_MEGABYTES, JSON_MEGABYTES = 1, 10
HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; img-src 'self'; "
    "form-action 'self'; frame-ancestors 'none'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}
_UNKNOWN_HOST = "This server does not answer to that host name. Start it with --allow-host NAME.\n"


class Gate:
    def __init__(self, app: ASGIApp, site: Site) -> None:
        self.app, self.site = app, site

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(HEADERS)
                static = scope["path"].startswith("/static/")
                headers["Cache-Control"] = "no-cache" if static else "no-store"
            await send(message)

        request = Request(scope)
        if not self._knows_host(request):
            await PlainTextResponse(_UNKNOWN_HOST, 400)(scope, receive, send_guarded)
            return
        try:
            await self._admit(request)
            receive = self._limited(request, receive)
        except (HTTPException, LedgerError) as refusal:
            await explain_error(request, refusal)(scope, receive, send_guarded)
        else:
            await self.app(scope, receive, send_guarded)

    def _knows_host(self, request: Request) -> bool:
        given = request.headers.get("host", "")
        try:
            parts = urlsplit(f"//{given}")
            name, _ = parts.hostname, parts.port
        except ValueError:
            return False
        own_address = (request.scope.get("server") or ("",))[0]
        plain = parts.netloc == given and "@" not in given
        return plain and (name in self.site.hosts or name == own_address)

    async def _admit(self, request: Request) -> None:
        path, reads = request.scope["path"], request.method in ("GET", "HEAD")
        if "\0" in path or b"%00" in request.scope["query_string"]:
            raise HTTPException(400, "The address holds a null character. Remove it.")
        if not reads and _from_another_site(request):
            raise HTTPException(403, "This form was sent from another site, and was ignored.")
        if path in OPEN:
            return
        request.state.user = user = await run_in_threadpool(self._identify, request, reads)
        if user is None:
            raise HTTPException(401, "Send a valid token as Authorization: Bearer TOKEN.")
        if not (reads or user.may_write or path in HARMLESS):
            raise HTTPException(403, "A viewer can change nothing. Use an operator's token.")

    def _identify(self, request: Request, reads: bool) -> User | None:
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer":
            return self.site.sessions.bearer(token.strip())
        secret = request.cookies.get(SESSION_COOKIE)
        # The API has no form token, so a cookie alone must never write through it.
        if not secret or (is_api(request) and not reads):
            return None
        request.state.session = secret
        return self.site.sessions.user(secret)

    def _limited(self, request: Request, receive: Receive) -> Receive:
        megabytes = JSON_MEGABYTES if is_api(request) else FORM_MEGABYTES
        if request.scope["path"] == "/import":
            megabytes = self.site.upload_megabytes
        too_large = HTTPException(
            413, f"This is larger than the limit of {megabytes} MB. Split it."
        )
        left = megabytes * MEGABYTE
        if int(request.headers.get("content-length", 0)) > left:
            raise too_large

        async def counting() -> Message:
            nonlocal left
            message = await receive()
            left -= len(message.get("body", b""))
            if left < 0:
                raise too_large
            return message

        return counting


def _from_another_site(request: Request) -> bool:
    if site := request.headers.get("sec-fetch-site"):
        return site not in ("same-origin", "none")
    origin = request.headers.get("origin")
    return origin is not None and origin.partition("://")[2] != request.headers["host"]
