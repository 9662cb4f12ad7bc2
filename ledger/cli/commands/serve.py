"""The command serve."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from domain.errors import NotFound
from domain.messages import Message, phrase
from ledger.cli import options
from ledger.cli.logs import start_log
from ledger.cli.options import flag, option
from ledger.cli.parsing import Commands
from ledger.cli.screen import say, warn

if TYPE_CHECKING:
    from ledger.application import Ledger

commands = Commands()

Host = Annotated[str, option("H", phrase("The address to listen on."))]
Port = Annotated[int, option("P", phrase("0 takes any free port."), min=0, max=65535)]
AllowedHosts = Annotated[
    list[str] | None,
    option("NAME", phrase("A host name by which users reach it. May be repeated.")),
]
Link = Annotated[
    bool | None,
    flag(
        "--link/--no-link", phrase("Print a link that signs in once as an operator. Default: yes.")
    ),
]
Certificate = Annotated[
    Path | None, option("FILE", phrase("Serve HTTPS with this PEM certificate."))
]
Key = Annotated[Path | None, option("FILE", phrase("Its key, if that is in another file."))]
Megabytes = Annotated[int, option("MB", phrase("The largest upload."), min=1, max=4096)]


@commands.add("serve", phrase("Start the web console and the HTTP API."))
def serve(
    host: Host = "127.0.0.1",
    port: Port = 8000,
    allow_host: AllowedHosts = None,
    link: Link = None,
    tls_cert: Certificate = None,
    tls_key: Key = None,
    max_upload: Megabytes = 100,
    db: options.Db = None,
    actor: options.Actor = None,
) -> None:
    """Serves until it is stopped, and logs to standard error unless GASLEDGER_LOG is 0."""
    from ledger.web.server import Server
    from ledger.web.site import Site

    if tls_key and not tls_cert:
        raise typer.BadParameter(
            Message("key_without_certificate", "--tls-key needs --tls-cert FILE.")
        )
    start_log(by_default=True)
    found = _existing(db, actor)
    with (
        found or options.opened(db, actor, create=True) as ledger,
        Site(ledger, hosts=[host, *(allow_host or ())], upload_megabytes=max_upload) as site,
        Server(site, host, port, tls_cert, tls_key) as server,
    ):
        if server.exposed and not tls_cert:
            warn(
                [
                    Message(
                        "served_in_clear",
                        "other machines can connect, and nothing is encrypted. Use TLS.",
                    )
                ]
            )
        say(
            phrase(
                "The console is at {url}/ and the API under /api/. Ctrl-C stops them.",
                url=server.url,
            )
        )
        if link is not False:
            say(
                phrase(
                    "Sign in as {name} with this link. It works once, within an hour:",
                    name=ledger.actor,
                )
            )
            say(f"{server.url}/sign-in?link={site.sessions.new_link(ledger.actor)}", 2)
        else:
            say(phrase("Sign in with a token."))
        if found is None:
            say(phrase("There was no ledger, so a new one was started. The console leads the way."))
        sys.stdout.flush()
        server.run()


def _existing(db: str | None, actor: str | None) -> "Ledger | None":
    try:
        return options.opened(db, actor)
    except NotFound:
        return None
