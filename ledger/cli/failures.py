"""Telling why a command failed: to people on standard error, and with `--json` to programs too."""

import os
from collections.abc import Sequence
from typing import Any

from domain.errors import LedgerError, Problem, Refused
from domain.messages import Message, as_written, phrase
from ledger.cli.parsing import UsageError, usage_line, usage_message
from ledger.cli.screen import complain, print_json, without_passwords
from ledger.output.counts import counted
from ledger.support.log import log

STOPPED = Message(
    "stopped", "Stopped. What was finished is kept; run the command again for the rest."
)


def report_failure(error: Exception, words: Sequence[str], as_json: bool) -> int:
    """Tells of the error that ended a command, and returns the exit status."""
    status, problems = 1, error.problems if isinstance(error, Refused) else ()
    if isinstance(error, UsageError):
        status, message = 2, _wrong_usage(error, words)
    elif isinstance(error, LedgerError):
        message = error.message
        log.info("command refused: codes=%s", error.code)
        complain(message)
    elif isinstance(error, OSError):
        message = Message(
            "file_failed",
            "{file}: {cause}. Check it and its disk.",
            file=error.filename or phrase("A file"),
            cause=as_written(error.strerror or str(error)),
        )
        log.error("command failed: %s", type(error).__name__)
        complain(message)
    else:
        message = _own_fault(error)
    if len(problems) > 1:
        complain(
            phrase(
                "Refused, with {faults}. Nothing was recorded.",
                faults=counted(len(problems), "fault"),
            )
        )
    if as_json:
        _print_document(message, problems)
    return status


def _wrong_usage(error: Any, words: Sequence[str]) -> Message:
    if type(error).__name__ == "NoArgsIsHelpError":
        complain(error.message)
        return as_written(error.message)
    message = usage_message(error, words)
    if error.ctx:
        complain(usage_line(error.ctx))
        complain(phrase("Try '{command} -h' for help.", command=error.ctx.command_path))
        complain("")
    complain(phrase("Error: {message}", message=message))
    return message


def _own_fault(error: Exception) -> Message:
    name = type(error).__name__
    log.error("command failed: %s", name)
    if os.environ.get("GASLEDGER_DEBUG"):
        raise error
    message = Message(
        "command_fault", "gasledger failed with {error}: {detail}", error=name, detail=str(error)
    )
    complain(message)
    complain(
        phrase("This is a fault of its own. Set GASLEDGER_DEBUG=1 for the details, and report it.")
    )
    return message


def _print_document(message: Message, problems: Sequence[Problem]) -> None:
    from ledger.output.plain_data import plain_data

    def masked(fields: dict[str, Any]) -> dict[str, Any]:
        return {k: without_passwords(v) if isinstance(v, str) else v for k, v in fields.items()}

    whole = masked({"code": message.code or "refused", "message": message})
    print_json(whole | {"problems": [masked(plain_data(each)) for each in problems]})
