"""The commands layout draft, save, list, show and remove."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from domain.errors import LedgerError
from domain.messages import Message, joined, phrase, term
from ledger.cli import options
from ledger.cli.language import spoken
from ledger.cli.options import argument, option
from ledger.cli.parsing import Commands
from ledger.cli.screen import command, print_json, print_table, say

if TYPE_CHECKING:
    from ledger.application.layouts import FileLayout

commands = Commands("layout", phrase("Say once how your own export's headers and codes are read."))

LayoutName = Annotated[str, argument("NAME", phrase("From `layout list`."))]
Output = Annotated[
    Path | None,
    option("FILE", phrase("Write the layout to this new file."), "--output", "-o", readable=False),
]


@commands.add("draft", phrase("Guess a layout from a file's header, for you to check."))
def draft(
    file: options.File,
    kind: Annotated[
        str | None, option("KIND", phrase("What the rows are. Default: a guess."))
    ] = None,
    name: Annotated[
        str | None, option("NAME", phrase("The layout's name. Default: the file's."), "--name")
    ] = None,
    output: Output = None,
    encoding: options.Encoding = None,
    as_json: options.AsJson = False,
    db: options.Db = None,
) -> None:
    """Prints or writes a draft. It needs no ledger."""
    from ledger.application.layouts import draft_layout

    _give(draft_layout(file, encoding=encoding, kind=kind, name=name), output, as_json)
    if output and not as_json:
        step = command("layout", "save", str(output), db=db)
        say(phrase("Check each guess in it, and then run: {command}", command=step))


@commands.add("save", phrase("Keep a layout. A file with its headers is then read by it."))
def save(
    file: options.File,
    reason: options.Reason = None,
    encoding: options.Encoding = None,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Runs `Ledger.save_layout`, creating the ledger if need be."""
    from ledger.application.layouts import read_layout

    layout = read_layout(file, encoding)
    with options.opened_to_record(db, actor, dry_run) as ledger:
        done = ledger.save_layout(layout, reason=reason, dry_run=dry_run)
    if as_json:
        print_json(done)
    elif done.skipped:
        say(phrase("The layout {name} is already saved as it is.", name=layout.name))
    elif dry_run:
        say(phrase("Would save the layout {name}.", name=layout.name))
    else:
        say(phrase("Saved the layout {name}.", name=layout.name))


@commands.add("list", phrase("List the saved layouts."))
def list_layouts(as_json: options.AsJson = False, db: options.Db = None) -> None:
    """Prints each layout's name, kinds and headers."""
    from ledger.application.layouts import kind_title

    with options.opened(db) as ledger:
        layouts = ledger.layouts()
    if as_json:
        print_json(layouts)
    elif not layouts:
        start = command("layout", "draft", "FILE")
        say(phrase("No layout is saved. To start one: {command}", command=start))
    else:
        print_table(
            [term("layout", "Name"), term("layout", "Kind"), term("layout", "Headers")],
            [(x.name, joined(map(kind_title, x.kinds)), joined(x.needed_headers)) for x in layouts],
        )


@commands.add("show", phrase("Print a saved layout, as a file to change and save again."))
def show_layout(
    name: LayoutName, output: Output = None, as_json: options.AsJson = False, db: options.Db = None
) -> None:
    """Prints or writes a layout's TOML."""
    with options.opened(db) as ledger:
        _give(ledger.layout(name), output, as_json)


@commands.add("remove", phrase("Withdraw a saved layout. What it has read stays."))
def remove(
    name: LayoutName,
    reason: options.NeededReason,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Runs `Ledger.remove_layout`."""
    options.need_reason(True, reason, "layout remove")
    with options.opened(db, actor) as ledger:
        layout = ledger.remove_layout(name, reason=reason, dry_run=dry_run)
    if as_json:
        print_json(layout)
    elif dry_run:
        say(phrase("Would remove the layout {name}.", name=name))
    else:
        say(phrase("Removed the layout {name}.", name=name))


def _give(layout: "FileLayout", output: Path | None, as_json: bool) -> None:
    from ledger.application.layouts import layout_toml

    text = layout_toml(layout, spoken())
    if output and output.exists():
        raise LedgerError(
            Message(
                "layout_file_exists", "{file} exists. Name a new file for the layout.", file=output
            )
        )
    if output:
        output.write_text(text, encoding="utf-8")
    if as_json:
        print_json(layout)
    elif output:
        say(phrase("Wrote {file}.", file=output))
    else:
        print(text, end="")
