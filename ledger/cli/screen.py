"""Writing to a terminal. Users' text is never markup, and never a control sequence."""

import os
import re
import shlex
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from ledger.support.progress import Progress

T = TypeVar("T")
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_PASSWORD = re.compile(r"(?i)(postgres[\w+]*:/+[^:/\s]*:)\S+(?=@)|(password=)[^\s&]+")
LIST_LIMIT = 20


def without_passwords(text: str) -> str:
    """For a URL given in the wrong place, which an error would quote."""
    return _PASSWORD.sub(r"\1\2***", text)


def harmless(text: str) -> str:
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)


def say(text: str = "") -> None:
    print(harmless(text))


def complain(text: str) -> None:
    print(harmless(without_passwords(text)), file=sys.stderr)


def print_json(value: Any) -> None:
    from ledger.output.plain_data import to_json

    print(to_json(value))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def command(*words: str, db: str | None = None) -> str:
    """A command to suggest, as it can be pasted. A URL may hold a password, and is left out."""
    named = ["--db", db] if db and "://" not in db else []
    return shlex.join([os.environ.get("GASLEDGER_COMMAND", "gasledger"), *words, *named])


def first_few(items: Sequence[T], tell: Callable[[str], None] = say) -> Iterator[T]:
    yield from items[:LIST_LIMIT]
    if len(items) > LIST_LIMIT:
        tell(f"  … and {len(items) - LIST_LIMIT:,} more. --json lists them all.")


def cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else ""
    if isinstance(value, int | Decimal):
        return f"{value:,f}" if isinstance(value, Decimal) else f"{value:,}"
    return "" if value is None else harmless(str(value))


def print_table(
    headers: Sequence[str], rows: Iterable[Sequence[object]], right: Iterable[str] = ()
) -> None:
    """Numbers, and the columns named in `right`, align right. Only prose is ever wrapped."""
    from rich import box
    from rich.cells import cell_len
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    values, right = list(rows), set(right)
    cells = [[cell(value) for value in row] for row in values]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    least = 0
    for n, header in enumerate(headers):
        numeric = header in right or any(type(row[n]) in (int, Decimal) for row in values)
        width = max(cell_len(text) for text in [header, *(row[n] for row in cells)])
        prose = width > 30 and any(" " in row[n] for row in cells)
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
    """On standard error, and only for a terminal."""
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
            stages[stage] = bar.add_task(stage, total=total)
        bar.update(stages[stage], completed=done, total=total)

    with bar:
        yield show
