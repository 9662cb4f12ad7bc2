"""Recording tariffs and indices."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from domain.catalog.aggregate import Catalog
from domain.catalog.index_rules import check_index, far_from_neighbours
from domain.errors import BadValue, LedgerError, Problem, Refused
from domain.events.base import Key
from domain.events.catalog import IndexPublished, TariffPublished
from domain.events.envelope import Origin
from domain.messages import Message, Name, joined, phrase, sentences
from domain.tariff.doubts import price_doubts
from domain.tariff.schema import Tariff
from ledger.files import Row
from ledger.importing.intake import Imported, Intake
from ledger.importing.retraction import replace_input
from ledger.store.store import Store
from ledger.store.view import View
from ledger.tariffs import BUNDLED, read_tariff, shipped


def publish_bundled(catalog: Catalog, named: Iterable[str], intake: Intake) -> None:
    """Publishes those of the named tariffs that come with gasledger and are not yet published."""
    for tariff_id in sorted(set(named) - catalog.tariffs.keys()):
        if tariff := shipped(BUNDLED).get(tariff_id):
            origin = Origin(intake.actor, f"{tariff_id}.toml (bundled)")
            catalog.record(TariffPublished(tariff=tariff), origin)
            intake.tariffs_published.append(tariff_id)


def publish_tariffs(
    store: Store,
    given: Sequence[Path | Tariff],
    encoding: str | None,
    intake: Intake,
    dry_run: bool,
) -> Imported:
    """Records tariffs, all or none. A bundled one may be named by its id."""
    files = []
    for each in given:
        if isinstance(each, Tariff):
            files.append((each.id, each))
            continue
        try:
            bundled = None if each.exists() else shipped(BUNDLED).get(str(each))
            files.append((each.name, bundled or read_tariff(each, encoding)))
        except Refused as refused:
            intake.problems += refused.problems
    with store.writer(keep=not dry_run) as writer:
        start, catalog = writer.position, writer.draft_catalog()
        _take_tariffs(catalog, files, intake)
        intake.stop_if_refused()
        writer.save_catalog(catalog)
        return intake.result(writer.awaiting(), start if dry_run else writer.position, dry_run)


def _take_tariffs(catalog: Catalog, files: Sequence[tuple[str, Tariff]], intake: Intake) -> None:
    seen: dict[Key, Row] = {}
    for name, tariff in files:
        new, row = TariffPublished(tariff=tariff), Row(TariffPublished.KIND, {}, name, None)
        old = catalog.inputs.get(new.key)
        if isinstance(old, TariffPublished) and old.tariff == tariff:
            intake.skipped += 1
        elif old is None or (intake.correct and new.key not in seen):
            for doubt in price_doubts(tariff, catalog.versions()):
                intake.warn(Problem(doubt, name))
            catalog.record(new, intake.origin(row, corrects=old is not None))
            intake.count(row, corrects=old is not None)
            intake.tariffs_published.append(tariff.id)
        else:
            was = old.tariff.model_dump() if isinstance(old, TariffPublished) else {}
            intake.refuse(Problem(_published_otherwise(tariff, was, seen.get(new.key)), name))
        seen.setdefault(new.key, row)


def _published_otherwise(tariff: Tariff, was: dict[str, object], earlier: Row | None) -> Message:
    said = Message(
        "tariff_already_published",
        "{tariff} from {day} is already published with another {keys}.",
        tariff=Name("tariff", tariff.id),
        day=tariff.effective_from,
        keys=joined(key for key, value in tariff.model_dump().items() if was[key] != value),
    )
    if earlier:
        remedy = phrase("{file} gives the other. Keep only the right one.", file=earlier.file)
    else:
        remedy = Message(
            "revise_or_correct",
            "Give a revision a later effective_from, or put a misprint right with --correct "
            "--reason TEXT.",
        )
    return sentences(said, remedy)


def take_indices(view: View, catalog: Catalog, rows: Sequence[Row], intake: Intake) -> None:
    """Records rows of indices on a draft of the catalog."""
    seen: dict[Key, Row] = {}
    ready, taken = [], []
    # Every replaced value goes first, since one row may move onto another's old window.
    for row in rows:
        values = dict(row.values)
        replaces, new = values.pop("replaces", None), IndexPublished.model_validate(values)
        try:
            if replaces:
                replace_input(view, catalog, replaces, new, row, intake)
            ready.append((row, new))
        except LedgerError as bad:
            intake.refuse(row.problem("replaces", bad.message))
    for row, new in ready:
        try:
            check_index(catalog, new)
        except BadValue as bad:
            intake.refuse(row.problem(bad.column, bad.message))
            continue
        old = catalog.inputs.get(new.key)
        earlier = seen.get(new.key)
        seen.setdefault(new.key, row)
        if old is None or intake.is_correction(row, new.model_dump(), old.model_dump(), earlier):
            catalog.record(new, intake.origin(row, corrects=old is not None))
            intake.count(row, corrects=old is not None)
            taken.append((row, new))
    for row, index in taken:
        if warning := far_from_neighbours(catalog, index):
            intake.warn(row.problem("value", warning))
