"""Every request passes here before its body is read. What is not listed as open is closed."""

from urllib.parse import urlsplit

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as Packet

from domain.messages import Message
from ledger.application.access import User
from ledger.application.inputs import MEGABYTE
from ledger.web.context import SESSION_COOKIE, is_api
from ledger.web.errors import explain_error
from ledger.web.log import client_of
from ledger.web.site import Site

OPEN = {"/sign-in", "/static/console.css", "/static/icon.svg"}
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
    """The middleware that knows the host, the user and the size of each request."""

    def __init__(self, app: ASGIApp, site: Site) -> None:
        self.app, self.site = app, site

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        started = False

        async def send_guarded(message: Packet) -> None:
            nonlocal started
            if message["type"] == "http.response.start":
                started = True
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
            await self.app(scope, self._limited(request, receive), send_guarded)
        except Exception as error:
            response = await run_in_threadpool(explain_error, request, error)
            if not started:
                await response(scope, receive, send_guarded)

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
            raise HTTPException(
                400, Message("null_in_address", "The address holds a null character. Remove it.")
            )
        if not reads and _from_another_site(request):
            raise HTTPException(
                403,
                Message("another_site", "This form was sent from another site, and was ignored."),
            )
        if path in OPEN:
            return
        request.state.user = user = await run_in_threadpool(self._identify, request, reads)
        if user is None:
            if (token := _bearer(request)) is not None:
                await self.site.throttle.failed(client_of(request), "bearer", token)
            raise HTTPException(
                401, Message("no_token", "Send a valid token as Authorization: Bearer TOKEN.")
            )

    def _identify(self, request: Request, reads: bool) -> User | None:
        if (token := _bearer(request)) is not None:
            return self.site.sessions.bearer(token)
        secret = request.cookies.get(SESSION_COOKIE)
        # The API has no form token, so a cookie alone must never write through it.
        if not secret or (is_api(request) and not reads):
            return None
        request.state.session = secret
        return self.site.sessions.user(secret)

    def _limited(self, request: Request, receive: Receive) -> Receive:
        megabytes = JSON_MEGABYTES if is_api(request) else FORM_MEGABYTES
        user = getattr(request.state, "user", None)
        uploads = request.headers.get("content-type", "").startswith("multipart/form-data")
        if uploads and user and user.may("audit"):
            megabytes = self.site.upload_megabytes
        too_large = HTTPException(
            413,
            Message(
                "request_too_large",
                "This is larger than the limit of {megabytes} MB. Split it.",
                megabytes=megabytes,
            ),
        )
        left = megabytes * MEGABYTE
        if int(request.headers.get("content-length", 0)) > left:
            raise too_large

        async def counting() -> Packet:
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


def _bearer(request: Request) -> str | None:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else None
