"""serve, and token create, list and revoke"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ledger.cli import options
from ledger.cli.screen import command, complain, print_json, print_table, say

Name = Annotated[
    str, typer.Argument(metavar="NAME", help="The person or system. Its events bear this name.")
]


class Role(StrEnum):
    viewer = "viewer"
    operator = "operator"


def register(app: typer.Typer) -> None:
    app.command()(serve)
    group = options.group("Create, list and revoke access to the console and the API.")
    group.command()(create)
    group.command("list")(list_tokens)
    group.command()(revoke)
    app.add_typer(group, name="token")


def serve(
    host: Annotated[str, typer.Option(metavar="H", help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="P", help="0 takes any free port.")
    ] = 8000,
    allow_host: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A host name by which users reach it. May be repeated."),
    ] = None,
    link: Annotated[
        bool, typer.Option("--link", help="Print a sign-in link even though tokens exist.")
    ] = False,
    tls_cert: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Serve HTTPS with this PEM certificate.")
    ] = None,
    tls_key: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Its key, if that is in another file.")
    ] = None,
    max_upload: Annotated[
        int, typer.Option(min=1, max=4096, metavar="MB", help="The largest upload.")
    ] = 100,
    db: options.Db = None,
    actor: options.Actor = None,
) -> None:
    """Start the web console and the HTTP API."""
    from ledger.web.server import Server
    from ledger.web.site import Site

    if tls_key and not tls_cert:
        raise typer.BadParameter("--tls-key needs --tls-cert FILE.")
    with (
        options.opened(db, actor) as ledger,
        Site(ledger, hosts=[host, *(allow_host or ())], upload_megabytes=max_upload) as site,
        Server(site, host, port, tls_cert, tls_key) as server,
    ):
        if server.exposed and not tls_cert:
            complain("Warning: other machines can connect, and nothing is encrypted. Use TLS.")
        lines = [f"The console is at {server.url}/ and the API under /api/. Ctrl-C stops them."]
        if link or all(token.revoked_at for token in ledger.tokens()):
            lines += [
                f"Sign in as {ledger.actor} with this link. It works once, within an hour:",
                f"  {server.url}/sign-in?link={site.sessions.new_link(ledger.actor)}",
            ]
        else:
            lines += ["Sign in with a token, or add --link for a one-time link."]
        print("\n".join(lines), flush=True)
        server.run()


def create(
    name: Name,
    role: Annotated[Role, typer.Option(help="A viewer can change nothing.")],
    db: options.Db = None,
) -> None:
    """Print a new token. It is stored hashed, and cannot be shown again."""
    with options.opened(db) as ledger:
        say(ledger.create_token(name, role=role.value))


def list_tokens(as_json: options.AsJson = False, db: options.Db = None) -> None:
    """List the tokens' names and roles."""
    with options.opened(db) as ledger:
        tokens = ledger.tokens()
    if as_json:
        print_json(tokens)
    elif not tokens:
        example = command("token", "create", "NAME", "--role", "operator", db=db)
        say(f"There are no tokens. Create one with: {example}")
    else:
        minute = "{:%Y-%m-%d %H:%M}".format
        print_table(
            ["name", "role", "created", "revoked"],
            [
                [t.name, t.role, minute(t.created_at), t.revoked_at and minute(t.revoked_at)]
                for t in tokens
            ],
        )


def revoke(name: Name, db: options.Db = None) -> None:
    """End a token, and sign out every browser under its name."""
    with options.opened(db) as ledger:
        ledger.revoke_token(name)
    say(f"Revoked {name}.")
