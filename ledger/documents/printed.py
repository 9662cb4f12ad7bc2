"""What printing tells its caller."""

from collections.abc import Iterable
from dataclasses import dataclass

from domain.messages import Message

# A run may have a warning for every account.
WARNINGS_KEPT = 1000


@dataclass(frozen=True, slots=True)
class Printed:
    """How many documents and pages were written, and to which files."""

    documents: int
    pages: int
    warnings: tuple[Message, ...]
    files: tuple[str, ...] = ()


def all_printed(parts: Iterable[tuple[str, Printed]]) -> Printed:
    """The sum of several files, each given with its name."""
    documents = pages = left_out = 0
    files, warnings = [], dict[Message, None]()
    for file, printed in parts:
        documents, pages = documents + printed.documents, pages + printed.pages
        files.append(file)
        for warning in printed.warnings:
            if len(warnings) < WARNINGS_KEPT:
                warnings[warning] = None
            elif warning not in warnings:
                left_out += 1
    if left_out:
        more = Message("more_print_warnings", "There are {count:,} more warnings.", count=left_out)
        warnings[more] = None
    return Printed(documents, pages, tuple(warnings), tuple(files))
