"""Saved layouts of an office's files."""

import os
from pathlib import Path

from domain.errors import NotFound, Problem, Refused, choose_from
from domain.events.layouts import FileLayout, LayoutSaved, layouts_in
from domain.messages import Message, phrase, sentences
from ledger.application.base import FilePath, OpenLedger
from ledger.files import draft_layout, layout_faults, layout_toml, read_layout
from ledger.files.header import kind_title
from ledger.files.layout_choices import Choices, target_title
from ledger.files.layout_drafts import LAYOUT_KINDS, Draft, draft_with_samples
from ledger.files.row import shown
from ledger.importing.intake import Imported, Intake, checked_reason
from ledger.importing.layouts import record_layout
from ledger.importing.retraction import retract

__all__ = [
    "LAYOUT_KINDS",
    "Choices",
    "Draft",
    "FileLayout",
    "GivenLayout",
    "Layouts",
    "draft_layout",
    "draft_with_samples",
    "kind_title",
    "layout_toml",
    "read_layout",
    "target_title",
]

GivenLayout = FileLayout | FilePath
"""A layout itself, the name of a saved one, or its TOML file."""


class Layouts(OpenLedger):
    """Saved layouts of an office's files."""

    def layouts(self) -> list[FileLayout]:
        """The saved layouts, by name."""
        with self._store.view() as view:
            return layouts_in(view.catalog.inputs)

    def layout(self, name: str) -> FileLayout:
        """The saved layout of this name. Raises NotFound."""
        saved = {each.name: each for each in self.layouts()}
        if name not in saved:
            missing = Message("no_such_layout", "There is no layout {name}.", name=shown(name))
            start = phrase("Start one with `layout draft FILE`.")
            raise NotFound(sentences(missing, choose_from(name, saved) if saved else start))
        return saved[name]

    def _layout_given(self, given: GivenLayout, encoding: str | None = None) -> FileLayout:
        """The layout that an option stands for. A saved name comes before a file of that name."""
        if isinstance(given, FileLayout):
            return given
        is_file = Path(given).suffix.lower() == ".toml" or os.path.lexists(given)
        if isinstance(given, str) and (not is_file or given in (x.name for x in self.layouts())):
            return self.layout(given)
        return read_layout(given, encoding)

    def save_layout(
        self,
        layout: FileLayout | FilePath,
        *,
        reason: str | None = None,
        encoding: str | None = None,
        dry_run: bool = False,
    ) -> Imported:
        """Keeps a layout, or the one in a TOML file, in place of any of the same name.

        From then on a file with its headers is read by it unasked. Raises Refused.
        """
        if not isinstance(layout, FileLayout):
            layout = read_layout(layout, encoding)
        elif faults := layout_faults(layout):
            raise Refused(Problem(fault, layout.name) for fault in faults)
        intake = Intake(self.actor, checked_reason(reason) if reason else None, correct=True)
        with self._store.writer(keep=not dry_run) as writer:
            start, catalog = writer.position, writer.draft_catalog()
            record_layout(catalog, layout, intake)
            writer.save_catalog(catalog)
            return intake.result(writer.awaiting(), start if dry_run else writer.position, dry_run)

    def remove_layout(self, name: str, *, reason: str, dry_run: bool = False) -> FileLayout:
        """Withdraws a saved layout, and returns it. What was read by it stays. Raises NotFound."""
        layout, origin = self.layout(name), self._origin(checked_reason(reason))
        with self._store.writer(keep=not dry_run) as writer:
            saved = (x for x in writer.catalog_entries() if x.data == LayoutSaved(layout=layout))
            retract(writer, max(each.position for each in saved), origin)
        return layout
