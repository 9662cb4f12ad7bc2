"""The commands token create, list and revoke."""

from enum import StrEnum
from typing import Annotated

from domain.messages import phrase, term
from ledger.cli import options
from ledger.cli.options import argument, option
from ledger.cli.parsing import Commands
from ledger.cli.screen import command, print_json, print_table, say, titled

commands = Commands("token", phrase("Create, list and revoke access to the console and the API."))

Holder = Annotated[
    str, argument("NAME", phrase("The person or system. Its events bear this name."))
]


class Role(StrEnum):
    """The values of `--role`."""

    viewer = "viewer"
    operator = "operator"
    clerk = "clerk"
    enquiry = "enquiry"


@commands.add(
    "create", phrase("Print a new token. It is stored hashed, and cannot be shown again.")
)
def create(
    name: Holder,
    role: Annotated[
        Role,
        option(
            "|".join(Role),
            phrase(
                "A viewer changes nothing, a clerk does the daily work, and enquiry only looks "
                "up customers."
            ),
        ),
    ],
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Prints the token and nothing else, so that a script can take it."""
    with options.opened(db, actor) as ledger:
        say(ledger.create_token(name, role=role.value))


@commands.add("list", phrase("List the tokens' names and roles."))
def list_tokens(as_json: options.AsJson = False, db: options.Db = None) -> None:
    """Prints `Ledger.tokens`."""
    from ledger.application.access import ROLE_NAMES

    with options.opened(db) as ledger:
        tokens = ledger.tokens()
    if as_json:
        print_json(tokens)
    elif not tokens:
        example = command("token", "create", "NAME", "--role", "operator", db=db)
        say(phrase("There are no tokens. Create one with: {command}", command=example))
    else:
        minute = "{:%Y-%m-%d %H:%M}".format
        print_table(
            [
                term("token heading", "name"),
                term("heading", "role"),
                term("heading", "created"),
                term("heading", "revoked"),
            ],
            [
                [
                    each.name,
                    titled(each.role, ROLE_NAMES[each.role]),
                    minute(each.created_at),
                    each.revoked_at and minute(each.revoked_at),
                ]
                for each in tokens
            ],
        )


@commands.add("revoke", phrase("End a token, and sign out every browser under its name."))
def revoke(name: Holder, actor: options.Actor = None, db: options.Db = None) -> None:
    """Runs `Ledger.revoke_token`."""
    with options.opened(db, actor) as ledger:
        ledger.revoke_token(name)
    say(phrase("Revoked {name}.", name=name))
