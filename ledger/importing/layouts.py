"""Recording a layout."""

from domain.events.layouts import FileLayout, LayoutSaved
from ledger.files import Row
from ledger.importing.intake import Intake
from ledger.store.writer import Writer


def save_layout(writer: Writer, layout: FileLayout, intake: Intake) -> None:
    """Records a layout unless it stands as it is. It changes no amount, so it needs no reason."""
    new, row = LayoutSaved(layout=layout), Row(LayoutSaved.KIND, {}, layout.name, None)
    catalog = writer.draft_catalog()
    if (old := catalog.inputs.get(new.key)) == new:
        intake.skipped += 1
        return
    catalog.record(new, intake.origin(row, corrects=old is not None))
    intake.count(row, corrects=old is not None)
    writer.save_catalog(catalog)
