"""Headers that take more than one line: names on two rows, and a row of units below them."""

import re
import unicodedata
from collections.abc import Sequence

from ledger.files.cells import MERGED, DateCell
from ledger.files.spellings import is_harmless_note, is_scaling_note
from ledger.files.text import is_blank

# A number, a date or an id. 住所1 and m3 are words.
_DATUM = re.compile(r"[^\w]*[A-Za-z]{0,2}[-.]?\d[\d\W年月日時分円T]*|.*\d{3}.*", re.DOTALL)


def is_empty(cell: str) -> bool:
    """Whether a cell holds nothing of its own."""
    return cell is MERGED or is_blank(cell)


def is_wordy(cells: Sequence[str]) -> bool:
    """Whether a line has some words and no data, as every line of a header does."""
    filled = [cell for cell in cells if not is_empty(cell)]
    return bool(filled) and not any(
        isinstance(cell, DateCell)
        or (_DATUM.fullmatch(unicodedata.normalize("NFKC", cell[:40])) and not _is_note(cell))
        for cell in filled
    )


def are_notes(cells: Sequence[str]) -> bool:
    """Whether a line only gives the units or the formats of the columns."""
    return is_wordy(cells) and all(is_empty(cell) or _is_note(cell) for cell in cells)


def with_notes(names: Sequence[str], notes: Sequence[str]) -> list[str]:
    """The headers, each with its unit if that changes its meaning: 金額(千円)."""
    padded = [*notes, *[""] * len(names)]
    return [
        f"{name}({note.strip(' ()（）')})" if is_scaling_note(note) else name
        for name, note in zip(names, padded, strict=False)
    ]


def stacked(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """Two rows of headers as one: 指針/前回. A group's name covers the empty cells to its right."""
    names, group = [], ""
    for place in range(max(len(upper), len(lower))):
        above, below = (
            "" if place >= len(row) or is_empty(row[place]) else row[place].strip()
            for row in (upper, lower)
        )
        group = (above or group) if below else ""
        if above and is_scaling_note(below):
            names += with_notes([above], [below])
        else:
            names.append(f"{group}/{below}" if group and group != below else above or below)
    return names


def _is_note(cell: str) -> bool:
    return is_harmless_note(cell) or is_scaling_note(cell)
