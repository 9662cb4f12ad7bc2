"""Where one kind's columns are in a table. A customer master has such a part for each kind."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from ledger.files.cells import BrokenCell, DateCell
from ledger.files.columns import Kind
from ledger.files.text import is_blank

# The day that a kind takes from the first part of its row, when it has none of its own.
_SHARED_DAYS = {
    "discounts": "accepted_on",
    "mandates": "accepted_on",
    "contacts": "since",
    "payers": "since",
    "facts": "since",
}


@dataclass(frozen=True, slots=True)
class Source:
    """Where one column's cell comes from: the first of `places` that is filled, or all of them."""

    places: tuple[int, ...] = ()
    join: Callable[[list[str]], str] | None = None
    constant: str = ""
    codes: Mapping[str, str] = field(default_factory=dict)
    """What each code stands for, by its `code_key`."""

    @property
    def is_one_cell(self) -> bool:
        """Whether the column is simply one of the file's."""
        return len(self.places) == 1 and not self.codes

    def cell(self, cells: Sequence[str]) -> str:
        """The column's cell in this line."""
        filled = [cells[place] for place in self.places if not is_blank(cells[place])]
        text = next(iter(filled), self.constant)
        if self.join and len(filled) > 1:
            spoilt = (each for each in filled if isinstance(each, BrokenCell | DateCell))
            text = next(spoilt, None) or self.join([each.strip() for each in filled])
        return self.codes.get(code_key(text), text) if self.codes else text


@dataclass(frozen=True, slots=True)
class Part:
    """The columns of one kind in one table."""

    kind: Kind
    sources: dict[str, Source]
    lenient: frozenset[str] = frozenset()
    own_places: tuple[int, ...] = ()
    """In a table of several parts, a line has this one only if one of these cells is filled."""
    incidental: bool = False

    @property
    def places(self) -> set[int]:
        """Every place that it reads."""
        return {place for source in self.sources.values() for place in source.places}

    @property
    def missing(self) -> list[str]:
        """The columns that every file of its kind must have, and that it lacks."""
        columns = self.kind.columns
        return [each.name for each in columns if each.in_header and each.name not in self.sources]

    def is_in(self, cells: Sequence[str]) -> bool:
        """Whether a line holds a row of this kind."""
        # Exports fill the bank account of a customer who has none with zeros.
        filler = "0" if self.kind.name == "mandates" else ""
        return any(not is_blank(cells[at].strip().strip(filler)) for at in self.own_places)


def beside(first: Part, kind: Kind, sources: dict[str, Source]) -> Part:
    """The part of a further kind, which shares the account and the day of the row's first."""
    day = _SHARED_DAYS.get(kind.name)
    own = [
        at for name, each in sources.items() if name not in ("account", day) for at in each.places
    ]
    sources = dict(sources)
    if account := first.sources.get("account"):
        sources.setdefault("account", account)
    shared = first.sources.get("accepted_on") or first.sources.get("since")
    if day and shared:
        if day not in sources:
            sources[day] = shared
        elif sources[day].places and sources[day] != shared:
            sources[day] = Source(sources[day].places + shared.places, constant=shared.constant)
    return Part(kind, sources, lenient_columns(kind), tuple(own))


def lenient_columns(kind: Kind) -> frozenset[str]:
    """The names of the columns whose bad cells only warn, in any file of this kind."""
    return frozenset(each.name for each in kind.all_columns if each.lenient)


def code_key(code: str) -> str:
    """An office's code as it is compared: 01, １ and 1 are the same."""
    code = "" if is_blank(code) else unicodedata.normalize("NFKC", code).strip().lower()
    return code.lstrip("0") or "0" if code.isdigit() else code


def joiner(column: str) -> Callable[[list[str]], str] | None:
    """How several cells make one value of this column, if they can."""
    if column in ("address", "mailing_address"):
        return _as_address
    return " ".join if column in ("name", "addressee", "kana", "item", "payer", "note") else None


def _as_address(pieces: list[str]) -> str:
    """The pieces of an address as one text, with a space before a building's name."""
    text = pieces[0]
    for piece in pieces[1:]:
        # A full address may follow a column that holds only its prefecture.
        if piece.startswith(text) and not text.isdigit():
            text = piece
        elif text[-1].isdigit() and piece.isdigit() and not re.search(r"\d[-－]\d+[-－]\d+$", text):
            text += f"-{piece}"
        elif re.search("(都|道|府|県|市|区|町|村|郡|丁目)$", text) or (
            piece[0].isdigit() and not text[-1].isascii() and not re.search(r"\d", text)
        ):
            text += piece
        else:
            text += f" {piece}"
    return text
