"""The gasledger command. Heavy modules are imported inside the command that needs them.

To add a command, put it in a module of `commands`, and its name into `ORDER`.
"""

import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from itertools import takewhile
from typing import Any

import typer

from domain.messages import Message, as_written, phrase
from ledger.cli import commands, options
from ledger.cli.failures import STOPPED, report_failure
from ledger.cli.language import chosen_language, speak
from ledger.cli.logs import start_log
from ledger.cli.parsing import Commands, Group
from ledger.cli.screen import complain

ORDER = (
    "demo quote tariff import layout retract move-payment takeover bill settle statement explain "
    "history report invoice remind receipt issuer settings debit transfers close compare reconcile "
    "verify rebuild export restore backup forget serve token"
)
_INTERRUPTED = 130


class Root(Group):
    """`gasledger` itself. Every command below it also takes its `--language` and `--log`."""

    def __init__(self, *args: Any, **settings: Any) -> None:
        super().__init__(*args, **settings)
        shared = [each for each in self.params if each.name in ("language", "log")]
        below: list[Any] = list(self.commands.values())
        for command in below:
            command.params.extend(shared)
            below.extend(getattr(command, "commands", {}).values())

    def list_commands(self, ctx: object) -> list[str]:
        """The commands in the order in which a newcomer needs them."""
        places = {name: place for place, name in enumerate(ORDER.split())}
        return sorted(self.commands, key=lambda name: places.get(name, len(places)))


def build() -> typer.Typer:
    """The whole command, from every `Commands` in the modules of `commands`."""
    about = phrase("An event-sourced billing ledger for Japanese gas retailers.")
    app = Commands(None, about, Root)
    app.callback()(options.before_the_command)
    for found in pkgutil.iter_modules(commands.__path__):
        module = import_module(f"{commands.__name__}.{found.name}")
        for each in vars(module).values():
            if isinstance(each, Commands):
                app.add_typer(each)
    return app


def main() -> None:
    """Runs the command line, and exits with its status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    try:
        status = _run(list(takewhile("--".__ne__, sys.argv[1:])))
        sys.stdout.flush()
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            complain(
                Message(
                    "output_failed",
                    "The output cannot be written: {cause}. Check its disk.",
                    cause=as_written(error.strerror or ""),
                )
            )
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 1
    sys.exit(status)


def _run(words: Sequence[str]) -> int:
    # These three are read ahead of the parser, since they shape its own help and errors.
    as_json = "--json" in words
    speak(chosen_language(_value_of("--language", words), as_json))
    start_log(asked="--log" in words)
    try:
        status = build()(prog_name="gasledger", standalone_mode=False) or 0
    except KeyboardInterrupt:
        status = _INTERRUPTED
    except BrokenPipeError:
        raise
    except Exception as error:
        return report_failure(error, words, as_json)
    if status == _INTERRUPTED:
        complain(STOPPED)
    return int(status)


def _value_of(option: str, words: Sequence[str]) -> str | None:
    found = None
    for before, word in zip(["", *words], words, strict=False):
        if before == option or word.startswith(f"{option}="):
            found = word.removeprefix(f"{option}=")
    return found
