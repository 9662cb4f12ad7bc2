"""Writing to a terminal, in the run's language. Users' text is never markup or a control code."""

import os
import re
import shlex
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import TYPE_CHECKING, Any, TypeVar

from domain.errors import Problem
from domain.messages import Message, as_written, phrase, term
from ledger.cli.language import spoken

if TYPE_CHECKING:
    from ledger.support.progress import Progress

T = TypeVar("T")
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_PASSWORD = re.compile(r"(?i)(postgres[\w+]*:/+[^:/\s]*:)\S+(?=@)|(password=)[^\s&]+")
_NEEDS_QUOTES_ON_WINDOWS = re.compile(r"[^\w./:\\=+-]|^$")
LIST_LIMIT = 20


def without_passwords(text: str) -> str:
    """Masks the password of a database URL, which an error quotes if it was misplaced."""
    return _PASSWORD.sub(r"\1\2***", text)


def harmless(text: str) -> str:
    """The text with its control characters spelt out, so that none reaches the terminal."""
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)


def say(text: str = "", indent: int = 0) -> None:
    """Prints a line of the result."""
    print(" " * indent + harmless(spoken()(text)))


def complain(text: str, indent: int = 0) -> None:
    """Prints a line on standard error."""
    print(" " * indent + harmless(without_passwords(spoken()(text))), file=sys.stderr)


def warn(warnings: Sequence[str | Problem]) -> None:
    """Prints the first few warnings on standard error."""
    for each in first_few(warnings, complain):
        text = each.with_place if isinstance(each, Problem) else each
        complain(phrase("Warning: {warning}", warning=text))


def show(result: T, as_json: bool, for_people: Callable[[T], None]) -> None:
    """Prints a command's result, as JSON or in the way that `for_people` does."""
    (print_json if as_json else for_people)(result)


def print_json(value: Any) -> None:
    """Prints a result as one JSON document, which is the same in every language."""
    from ledger.output.plain_data import to_json

    print(to_json(value))


def command(*words: str, db: str | None = None) -> str:
    """A command to suggest, as it can be pasted. A URL may hold a password, and is left out."""
    named = ["--db", db] if db and "://" not in db else []
    whole = [os.environ.get("GASLEDGER_COMMAND", "gasledger"), *words, *named]
    return " ".join(map(_quoted_for_windows if sys.platform == "win32" else shlex.quote, whole))


def _quoted_for_windows(word: str) -> str:
    """In double quotes, which both cmd and PowerShell take. `list2cmdline` would leave & bare."""
    if not _NEEDS_QUOTES_ON_WINDOWS.search(word):
        return word
    # Backslashes count double before a quote, the closing one included.
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', '""') + '"'


def first_few(items: Sequence[T], tell: Callable[[str, int], None] = say) -> Iterator[T]:
    """Yields the start of a long list, and then tells how much of it is left."""
    yield from items[:LIST_LIMIT]
    if len(items) > LIST_LIMIT:
        tell(and_more(len(items) - LIST_LIMIT), 2)


def and_more(count: int) -> Message:
    """The last line of a list that was cut short."""
    return phrase("… and {count:,} more. --json lists them all.", count=count)


def cell(value: object) -> str:
    """One value as a table shows it."""
    if isinstance(value, bool):
        value = term("answer", "yes") if value else ""
    if isinstance(value, int | Decimal):
        return f"{value:,f}" if isinstance(value, Decimal) else f"{value:,}"
    if value is None:
        return ""
    return harmless(spoken()(value) if isinstance(value, str) else str(value))


def titled(identifier: str, title: str) -> Message:
    """An id in English, where scripts may read it, and its title in Japanese."""
    return as_written(title).as_issued(identifier)


def print_table(
    headers: Sequence[str], rows: Iterable[Sequence[object]], right: Iterable[str] = ()
) -> None:
    """Prints a table. Numbers and the columns in `right` align right, and only prose wraps."""
    from rich import box
    from rich.cells import cell_len
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    values = list(rows)
    headers, right = [cell(each) for each in headers], {cell(each) for each in right}
    cells = [[cell(value) for value in row] for row in values]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    least = 0
    for place, header in enumerate(headers):
        numeric = header in right or any(type(row[place]) in (int, Decimal) for row in values)
        width = max(cell_len(text) for text in [header, *(row[place] for row in cells)])
        prose = width > 30 and any(" " in row[place] or not row[place].isascii() for row in cells)
        least += (24 if prose else width) + 2
        table.add_column(
            Text(header), justify="right" if numeric else "left", no_wrap=not prose, overflow="fold"
        )
    for row in cells:
        table.add_row(*map(Text, row))
    console = Console(highlight=False)
    console.width = max(console.width, least) if console.is_terminal else 10_000
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))


@contextmanager
def progress_bar() -> Iterator["Progress"]:
    """Shows progress on standard error, if that is a terminal."""
    from ledger.support.progress import silent

    if not sys.stderr.isatty():
        yield silent
        return
    from rich import progress
    from rich.console import Console

    columns = (*progress.Progress.get_default_columns(), progress.MofNCompleteColumn())
    bar = progress.Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    )
    stages: dict[str, progress.TaskID] = {}

    def show(stage: str, done: int, total: int | None) -> None:
        if stage not in stages:
            for finished in stages.values():
                bar.update(finished, visible=False)
            stages[stage] = bar.add_task(spoken()(stage), total=total)
        bar.update(stages[stage], completed=done, total=total)

    with bar:
        yield show
