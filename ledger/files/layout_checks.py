"""What is wrong with a layout, before any file is read by it."""

from collections.abc import Iterator, Mapping

from domain.errors import choose_from
from domain.events.layouts import FileLayout
from domain.messages import Message, joined, message_of, sentences
from ledger.files.columns import Column, Kind
from ledger.files.kinds import KINDS, STATEMENTS
from ledger.files.layout_fitting import column_in, header_key
from ledger.files.records import no_such_kind
from ledger.files.row import shown


def layout_faults(layout: FileLayout, kinds: Mapping[str, Kind] | None = None) -> list[Message]:
    """Every fault of a layout, each after the key that it is about."""
    faults = _faults(layout, KINDS | STATEMENTS if kinds is None else kinds)
    return [joined([shown(key), fault], ": ") for key, fault in faults]


def _faults(layout: FileLayout, known: Mapping[str, Kind]) -> Iterator[tuple[str, Message]]:
    if not known.keys() >= set(layout.kinds):
        yield "kinds", no_such_kind(known)
        return
    kinds = [known[name] for name in layout.kinds]
    if len(kinds) > 1 and (
        len(set(kinds)) < len(kinds) or any(k.key[0] != "account" for k in kinds)
    ):
        yield (
            "kinds",
            Message(
                "kinds_cannot_share_a_row",
                "Only different kinds that each have an account can share a row. Name fewer.",
            ),
        )
    if layout.facts and "facts" not in layout.kinds[1:]:
        yield (
            "facts",
            Message(
                "facts_need_their_kind",
                'Columns of facts need "facts" in kinds, after the first kind. Add it.',
            ),
        )
    targets = [(f"columns.{header}", target) for header, target in layout.columns.items()]
    targets += [(f"codes.{target}", target) for target in layout.codes]
    targets += [(f"constants.{target}", target) for target in layout.constants]
    for key, target in targets:
        if not _columns(kinds, target):
            names = [each.name for kind in kinds for each in kind.all_columns]
            fault = Message(
                "no_such_layout_column",
                "There is no column {column} in these kinds.",
                column=shown(target),
            )
            yield key, sentences(fault, choose_from(target.rpartition(".")[2], names))
    for target, value in layout.constants.items():
        if target in layout.columns.values():
            yield (
                f"constants.{target}",
                Message(
                    "constant_for_a_mapped_column",
                    "A header gives this column too. Keep only one of the two.",
                ),
            )
        for column in _columns(kinds, target)[:1]:
            try:
                column.parse(value)
            except ValueError as error:
                yield f"constants.{target}", message_of(error)
    read = {header_key(header) for header in (*layout.columns, *layout.facts)}
    for header in layout.ignore:
        if header_key(header) in read:
            yield (
                f"ignore.{header}",
                Message(
                    "ignored_and_mapped",
                    "This header is also read as a column. Keep only one of the two.",
                ),
            )


def _columns(kinds: list[Kind], target: str) -> list[Column]:
    return [
        each for kind in kinds for each in kind.all_columns if each.name == column_in(kind, target)
    ]
