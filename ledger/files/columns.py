"""What a column and a kind of file are, and short ways to declare them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from domain.messages import Message
from ledger.files import dates, text
from ledger.files.titles import COLUMN_TITLES


@dataclass(frozen=True, slots=True)
class Column:
    """One column of a kind of file: how it is recognised, and how its cells are read."""

    name: str
    type: str
    parse: Callable[[str], object]
    title: Message
    headers: tuple[str, ...] = ()
    """Headers that certainly mean this column, as its name does. A template has the first."""
    loose_headers: tuple[str, ...] = ()
    """Headers that mean it only in a file that has none of the others. The likeliest is first."""
    choices: tuple[str, ...] = ()
    required: bool = True
    """Whether every row must give a value."""
    in_header: bool = True
    """Whether every file must have the column."""
    lenient: bool = False
    """Whether an export may use its header for something else, so that a bad cell only warns."""

    @property
    def label(self) -> Message:
        """The column within a message: its name in English, and its title in Japanese."""
        return self.title.as_issued(self.name)

    @property
    def japanese(self) -> str:
        """Its header in a Japanese template."""
        return self.headers[0]


@dataclass(frozen=True, slots=True, eq=False)
class Kind:
    """A kind of input file."""

    name: str
    key: tuple[str, ...]
    columns: tuple[Column, ...]
    checks: tuple[Column, ...] = ()
    """Columns that are compared with the ledger, and not stored."""
    telltales: tuple[str, ...] = ()
    """Columns that together settle the kind, even if the header also fits one without any."""
    one_of: tuple[str, ...] = ()
    """Optional columns, of which a header must have at least one to be known as this kind."""

    @property
    def all_columns(self) -> tuple[Column, ...]:
        """The stored columns, and then the checked ones."""
        return (*self.columns, *self.checks)


def column(
    name: str, type: str, parse: Callable[[str], object], headers: str, title: Message | None = None
) -> Column:
    """A required column. `headers` are split at spaces, and those after a bar are loose."""
    certain, _, loose = headers.partition("|")
    title = title or COLUMN_TITLES[name]
    return Column(name, type, parse, title, tuple(certain.split()), tuple(loose.split()))


def date_column(name: str, headers: str, title: Message | None = None) -> Column:
    """A column of days."""
    return column(name, "date", dates.parse_date, headers, title)


def id_column(name: str, headers: str, title: Message | None = None) -> Column:
    """A column of ids, which keep their zeros."""
    return column(name, "id", text.parse_account, headers, title)


def text_column(name: str, headers: str) -> Column:
    """A column of names or addresses, which are kept as written."""
    return column(name, "text", text.parse_name, headers)


def choice_column(
    name: str, parse: Callable[[str], str], meanings: Mapping[str, str], headers: str
) -> Column:
    """A column that holds one of a few words."""
    choices = tuple(dict.fromkeys(meanings.values()))
    return replace(column(name, "choice", parse, headers), choices=choices)


def optional(required: Column) -> Column:
    """The same column, which may be absent or empty."""
    return replace(required, required=False, in_header=False)


def lenient(required: Column) -> Column:
    """The same column, which may be absent or empty, and whose bad cells only warn."""
    return replace(optional(required), lenient=True)
