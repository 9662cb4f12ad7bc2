"""The short cut for most rows of most imports: one more ordinary reading of one meter.

Such a reading only lengthens the account's list of readings, so the snapshot is extended without
being decoded. The result is the aggregate's own, byte for byte, and `verify` holds it to that.
Every other row, and every faulty one, goes through the aggregate.
"""

from collections.abc import Mapping
from datetime import date

from domain.account.admission import in_the_future
from domain.account.record import STREAM_PREFIX
from domain.dates import iso
from domain.events.inputs import MeterRead
from domain.metering.periods import runs_plainly
from ledger.files import Row
from ledger.importing.intake import Intake
from ledger.importing.reading_checks import agrees_plainly
from ledger.store.mapper import record_of
from ledger.store.snapshots import readings_in, with_reading
from ledger.store.view import View
from ledger.store.writer import Change
from projections.read_models.rows import SUMMARY_COLUMNS, summary_after_reading

_BILLED_THROUGH = [each.name for each in SUMMARY_COLUMNS].index("billed_through")


def monthly_readings(
    view: View, batch: Mapping[str, list[Row]], intake: Intake, today: date
) -> list[Change]:
    """The changes of those accounts whose one row is such a reading."""
    single = {
        account_id: rows[0]
        for account_id, rows in batch.items()
        if len(rows) == 1 and rows[0].kind == "readings" and "replaces" not in rows[0].values
    }
    changes = []
    for *summary, snapshot in view.snapshots(list(single), *SUMMARY_COLUMNS) if single else ():
        account_id = summary[0]
        row, earlier = single[account_id], readings_in(snapshot) if snapshot else []
        values = row.values.copy()
        del values["account"]
        new = MeterRead(**values)
        if (
            earlier
            and (summary[_BILLED_THROUGH] or "") < iso(new.date)
            and runs_plainly([*earlier, new])
            and (not row.checks or agrees_plainly(earlier[-1], new, row.checks))
        ):
            if new.date > today:
                intake.warn(row.problem("date", in_the_future(new.date)))
            after = summary_after_reading(summary, new.date)
            record = record_of(STREAM_PREFIX + account_id, after[-1], new, intake.origin(row))
            extended = with_reading(snapshot, record.state.decode())
            changes.append(Change(account_id, [record], [[]], after, extended, None, summary))
            intake.count(row, corrects=False)
    return changes
