"""The gasledger command. Heavy modules are imported inside the command that needs them."""

import io
import os
import pkgutil
import sys
from importlib import import_module
from typing import Any

import typer

from domain.errors import LedgerError, Refused
from ledger.cli import commands, options
from ledger.cli.screen import complain, counted, without_passwords

ORDER = (
    "demo quote tariff import retract bill settle statement explain history report invoice "
    "issuer debit compare reconcile verify rebuild export restore backup forget serve token"
)
STOPPED = "Stopped. What was finished is kept; run the command again for the rest."


class InOrderOfUse(typer.core.TyperGroup):
    def list_commands(self, ctx: object) -> list[str]:
        order = ORDER.split()
        return sorted(
            self.commands, key=lambda name: (name not in order, name in order and order.index(name))
        )

    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except Exception as error:
            if isinstance(message := getattr(error, "message", None), str):  # wrong usage
                vars(error)["message"] = without_passwords(message)
            raise


def build() -> typer.Typer:
    app = options.group("An event-sourced billing ledger for Japanese gas retailers.", InOrderOfUse)
    app.callback()(options.before_the_command)
    for module in pkgutil.iter_modules(commands.__path__):
        import_module(f"{commands.__name__}.{module.name}").register(app)
    return app


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    try:
        status = _run()
        sys.stdout.flush()
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            complain(f"The output cannot be written: {error.strerror}. Check its disk.")
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 1
    sys.exit(status)


def _run() -> int | str | None:
    try:
        build()(prog_name="gasledger")
    except SystemExit as done:
        if done.code == 130:
            complain(STOPPED)
        return done.code
    except KeyboardInterrupt:
        complain(STOPPED)
        return 130
    except Refused as refused:
        for problem in refused.problems:
            complain(str(problem))
        if len(refused.problems) > 1:
            complain(
                f"Refused, with {counted(len(refused.problems), 'fault')}. Nothing was recorded."
            )
    except LedgerError as error:
        complain(str(error))
    except BrokenPipeError:
        raise
    except OSError as error:
        complain(f"{error.filename or 'A file'}: {error.strerror or error}. Check it and its disk.")
    except Exception as error:
        if os.environ.get("GASLEDGER_DEBUG"):
            raise
        complain(f"gasledger failed with {type(error).__name__}: {error}")
        complain(
            "This is a fault of its own. Set GASLEDGER_DEBUG=1 for the details, and report it."
        )
    return 1
