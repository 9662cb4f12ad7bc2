"""Layouts: how an office's own export is read."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import Field

from domain.amounts import Frozen
from domain.events.base import Input, Key

STATEMENT = "statement"
Text = Annotated[str, Field(max_length=500)]


class FileLayout(Frozen):
    """A mapping of an office's headers and codes to our columns and words.

    A column is named as `date`, or as `readings.date` to mean it in one of several kinds.
    """

    name: Annotated[str, Field(min_length=1, max_length=64, pattern=r"^[^\x00-\x1f\x7f-\x9f]*$")]
    kinds: Annotated[tuple[Text, ...], Field(min_length=1)]
    """The kinds of input that each row holds, or `statement` alone for a bank's statement."""
    columns: dict[Text, Text] = Field(default_factory=dict)
    """Our column, by the office's header. Several headers for one address are joined."""
    ignore: tuple[Text, ...] = ()
    """Headers that are not read."""
    codes: dict[Text, dict[Text, Text]] = Field(default_factory=dict)
    """By our column: what each of the office's codes stands for."""
    constants: dict[Text, Text] = Field(default_factory=dict)
    """By our column: the value of every row, where the file has no such column."""
    facts: dict[Text, Text] = Field(default_factory=dict)
    """The fact whose value a column of a customer master holds, by the office's header."""
    keep: dict[Text, tuple[Text, ...]] = Field(default_factory=dict)
    """By the header of a status: the values of the rows to take. Any other refuses its row."""
    leave_out: dict[Text, tuple[Text, ...]] = Field(default_factory=dict)
    """By the header of a status: the values of the rows to leave out."""

    @property
    def is_statement(self) -> bool:
        """Whether it is for a bank's statement, and not for inputs."""
        return STATEMENT in self.kinds

    @property
    def needed_headers(self) -> tuple[str, ...]:
        """The headers that a file must have to be read by it."""
        return tuple(dict.fromkeys([*self.columns, *self.facts, *self.keep, *self.leave_out]))


class LayoutSaved(Input):
    """A layout is kept under its name, and from now on is recognised by its headers."""

    TYPE, KIND = "LayoutSaved", "layouts"

    layout: FileLayout

    @property
    def key(self) -> Key:
        """The layout's name."""
        return (self.KIND, self.layout.name)


def layouts_in(inputs: Mapping[Key, Input]) -> list[FileLayout]:
    """The layouts among a catalog's inputs, by name."""
    saved = (each.layout for each in inputs.values() if isinstance(each, LayoutSaved))
    return sorted(saved, key=lambda each: each.name)
