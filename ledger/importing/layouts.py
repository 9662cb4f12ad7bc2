"""Recording a layout."""

from domain.catalog.aggregate import Catalog
from domain.events.layouts import FileLayout, LayoutSaved
from ledger.files import Row
from ledger.importing.intake import Intake


def record_layout(draft: Catalog, layout: FileLayout, intake: Intake) -> None:
    """Records a layout unless it stands as it is. It changes no amount, so it needs no reason."""
    new, row = LayoutSaved(layout=layout), Row(LayoutSaved.KIND, {}, layout.name, None)
    if (old := draft.inputs.get(new.key)) == new:
        intake.skipped += 1
    else:
        draft.record(new, intake.origin(row, corrects=old is not None))
        intake.count(row, corrects=old is not None)
