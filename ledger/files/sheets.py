"""A table of a file before its header is known, and what its reader was asked to do."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from domain.errors import Problem
from domain.events.layouts import FileLayout
from ledger.files.columns import Kind
from ledger.files.row import Line


class Sheet(NamedTuple):
    """A CSV file, or one sheet of a workbook."""

    name: str
    head: list[Line]
    """Its first lines, among which the header is."""
    lines_after: Callable[[int], Iterator[Line]]
    """Streams the lines after the one with this number. It can be called once."""
    delimiter: str | None = None
    """None in a workbook."""
    hidden_lines: Collection[int] = ()


class Job(NamedTuple):
    """What the caller is looking for, and where to tell it of trouble."""

    kinds: Mapping[str, Kind]
    refuse: Callable[[Problem], None]
    warn: Callable[[Problem], None]
    layout: FileLayout | None = None
    saved: Sequence[FileLayout] = ()
    skip: Collection[tuple[str, int]] = ()
    read_by: Callable[[str], object] | None = None
