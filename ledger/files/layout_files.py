"""A layout as a TOML file that a clerk can edit."""

import os
import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from domain.errors import Problem, Refused
from domain.events.layouts import FileLayout
from domain.messages import Message, joined, phrase
from ledger.files.disk import name_of
from ledger.files.kinds import ALL_KINDS, STATEMENTS
from ledger.files.layout_checks import layout_faults
from ledger.files.layout_fitting import column_in
from ledger.files.toml_faults import describe
from ledger.files.toml_files import read_toml
from ledger.i18n import ENGLISH, Language

_NOTES = {
    "kinds": phrase("What each row holds."),
    "ignore": phrase("Headers that are not read. Move any that should be to [columns]."),
    "columns": phrase("The file's header, and the column that it is."),
    "codes": phrase("For a column: each code in the file, and the value that it stands for."),
    "constants": phrase("The value of every row, for a column that the file lacks."),
    "facts": phrase("The file's header, and the fact whose value it holds."),
    "keep": phrase("For a header: the values of the rows to take."),
    "leave_out": phrase("For a header: the values of the rows to leave out."),
}


def read_layout(path: str | os.PathLike[str], encoding: str | None = None) -> FileLayout:
    """The layout in a TOML file, named after the file if it has no name. Raises Refused."""
    path = Path(path)
    document = {"name": name_of(Path(path.stem))[:64]} | read_toml(path, encoding)
    if "kind" in document and "kinds" not in document:
        document["kinds"] = document.pop("kind")
    if isinstance(document.get("kinds"), str):
        document["kinds"] = [document["kinds"]]
    try:
        layout = FileLayout.model_validate(_as_text(document))
    except ValidationError as error:
        faults = describe(error, set(FileLayout.model_fields))
    else:
        if not (faults := layout_faults(layout)):
            return layout
    raise Refused(Problem(fault, name_of(path)) for fault in faults)


def _as_text(value: Any, depth: int = 0) -> Any:
    """A code or a constant may be written without quotes."""
    if isinstance(value, dict) and depth < 3:
        return {key: _as_text(each, depth + 1) for key, each in value.items()}
    if isinstance(value, list) and depth < 3:
        return [_as_text(each, depth + 1) for each in value]
    if isinstance(value, bool):
        return "yes" if value else "no"
    is_short_integer = isinstance(value, int) and abs(value) < 10**20
    return str(value) if is_short_integer or isinstance(value, Decimal | date) else value


def layout_toml(layout: FileLayout, language: Language = ENGLISH) -> str:
    """A file that reads back as this layout, with comments on what can be written in it."""
    import tomlkit

    document = tomlkit.document()
    for comment in _guide(layout):
        document.add(tomlkit.comment(language(comment)))
    document.add(tomlkit.nl())
    document.add("name", layout.name)
    values = layout.model_dump(mode="json")
    for key, note in _NOTES.items():
        if values[key] or key in ("ignore", "columns", "codes", "constants"):
            document.add(tomlkit.nl())
            document.add(tomlkit.comment(language(note)))
            document.add(key, values[key])
    return re.sub(r"(?m)^(#.*\n)\n(?=\[)", r"\1", tomlkit.dumps(document))


def _guide(layout: FileLayout) -> Iterator[Message]:
    """The columns of each kind, and the needed ones that the layout does not yet give."""
    known = ALL_KINDS | STATEMENTS
    for kind in (known[name] for name in layout.kinds if name in known):
        columns = [each for each in kind.all_columns if each.name != "replaces"]
        names = joined(f"{each.name} ({each.headers[0]})" for each in columns)
        yield phrase("The columns of {kind}: {columns}", kind=kind.name, columns=names)
        given = {column_in(kind, each) for each in (*layout.columns.values(), *layout.constants)}
        absent = [each.name for each in columns if each.in_header and each.name not in given]
        if absent and kind.name == layout.kinds[0]:
            yield phrase("Needed, and not named below: {columns}", columns=joined(absent))
