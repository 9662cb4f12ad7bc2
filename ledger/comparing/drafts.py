"""How the tariffs named to `compare` are read: which stand in for others, and who moves."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Literal, NamedTuple

from sqlalchemy import ColumnElement, func, select

from domain.catalog.aggregate import Catalog
from domain.errors import LedgerError, NotFound, choose_from
from domain.messages import Message, Name, joined, phrase
from domain.tariff.schema import Tariff
from ledger.store.view import View
from ledger.tariffs import known_tariffs, read_tariff
from projections.comparison.changes import Span, WhatIf, relatives
from projections.read_models.tables import accounts, contracts

_LONG_AGO = date(1900, 1, 1)


@dataclass(frozen=True, slots=True)
class Reading:
    """How one tariff was applied to the past."""

    tariff: str
    applied: Literal["as_dated", "throughout", "moved"]
    description: Message


class Drafts(NamedTuple):
    """The draft versions: `dated` ones join the published, and `undated` ones replace them."""

    dated: tuple[Tariff, ...]
    undated: tuple[Tariff, ...]

    def over(self, catalog: Catalog) -> Catalog:
        """A copy of the catalog with the drafts in it."""
        return catalog.with_drafts(self.undated, alone=True).with_drafts(self.dated)


class Request(NamedTuple):
    """What `compare` was asked. A tariff is a draft, its file, or an id."""

    tariffs: Sequence[str | os.PathLike[str] | Tariff]
    accounts: Sequence[str] | None
    replaces: Sequence[str]
    span: Span
    throughout: bool
    encoding: str | None


def holders(tariff_ids: set[str]) -> ColumnElement[bool]:
    """The accounts that have had a contract on any of these tariffs."""
    named = select(contracts.c.account).where(contracts.c.tariff.in_(sorted(tariff_ids)))
    return accounts.c.account.in_(named)


def read_drafts(view: View, ask: Request) -> tuple[Drafts, list[tuple[WhatIf, list[Reading]]]]:
    """Revisions make one case together. Each tariff to move to makes another, on top of them."""
    catalog = view.catalog
    files, named = _files_and_ids(catalog, ask)
    generals = {
        each.general_id
        for versions in (catalog.versions(), *files.values())
        for each in versions
        if each.general_id != each.id
    }
    revised = frozenset(each for each in files if each in catalog.tariffs or each in generals)
    dated, undated, readings = [], [], []
    for tariff_id, (first, *later) in files.items():
        reading = _revision(view, first, ask) if tariff_id in revised else None
        readings += [reading] if reading else []
        if reading and reading.applied == "as_dated":
            dated += [first, *later]
        else:
            undated += [_for_all_time(first), *later]
    drafts = Drafts(tuple(dated), tuple(undated))
    targets = dict.fromkeys([*(each for each in files if each not in revised), *named])
    if ask.replaces and not targets:
        raise LedgerError(
            Message(
                "draft_replaces_none",
                "A draft with a known id stands in for that tariff, and replaces no other. Leave "
                "--replaces out, or give the draft a new id.",
            )
        )
    cases = [(WhatIf(revised), readings)] if revised & catalog.tariffs.keys() or not targets else []
    for target in targets:
        replaced = _replaced(view, drafts.over(catalog), target, ask)
        reading = Reading(target, "moved", _moved(replaced, target, is_draft=target in files))
        what_if = WhatIf(revised, target, frozenset({*replaced, target}))
        cases.append((what_if, [reading, *readings]))
    return drafts, cases


def _moved(replaced: set[str], target: str, is_draft: bool) -> Message:
    name = Name("tariff", target)
    if not replaced:
        return Message("already_on_tariff", "The contracts are already on {tariff}.", tariff=name)
    return Message(
        "contracts_move",
        "Contracts on {replaced} move to {tariff}, {when}. They keep their class, and a discount "
        "that it also has.",
        replaced=joined(Name("tariff", each) for each in sorted(replaced)),
        tariff=name,
        when=phrase("whatever its date") if is_draft else phrase("as it was published"),
    )


def _for_all_time(draft: Tariff) -> Tariff:
    """The prices stand as written, and each period bears the tax of its own day."""
    tax = draft.tax.model_copy(update={"rate": None})
    return draft.model_copy(update={"effective_from": _LONG_AGO, "tax": tax})


def _files_and_ids(catalog: Catalog, ask: Request) -> tuple[dict[str, list[Tariff]], list[str]]:
    """Drafts by id, oldest first, and the published tariffs that were named by id."""
    known = {each.id: each for each, _ in known_tariffs(catalog.versions())}
    files: dict[str, list[Tariff]] = {}
    named = []
    if not ask.tariffs:
        raise LedgerError(
            Message(
                "no_tariff_to_compare", "Name at least one tariff: a draft's TOML file, or an id."
            )
        )
    for given in ask.tariffs:
        if isinstance(given, Tariff):
            draft = given
        elif (name := os.fspath(given)) in catalog.tariffs:
            named.append(name)
            continue
        else:
            draft = known.get(name) or _read_draft(name, known, ask.encoding)
        versions = files.setdefault(draft.id, [])
        if any(v.effective_from == draft.effective_from and v != draft for v in versions):
            raise LedgerError(
                Message(
                    "two_drafts",
                    "Two drafts are both {tariff} from {day}. Compare them one at a time, or "
                    "give each a new id.",
                    tariff=Name("tariff", draft.id),
                    day=draft.effective_from,
                )
            )
        if draft not in versions:
            versions.append(draft)
            versions.sort(key=lambda each: each.effective_from)
    return files, named


def _read_draft(name: str, known: Iterable[str], encoding: str | None) -> Tariff:
    if not (Path(name).suffix or os.path.lexists(name)):
        raise NotFound(
            Message(
                "no_file_or_tariff",
                "There is no file or tariff {name}. {remedy}",
                name=name,
                remedy=choose_from(name, known),
            )
        )
    return read_tariff(name, encoding)


def _revision(view: View, draft: Tariff, ask: Request) -> Reading:
    who = holders(WhatIf(frozenset([draft.id])).concerns(view.catalog))
    query = select(func.max(accounts.c.last_read))
    query = query.where(accounts.c.account.in_(ask.accounts) if ask.accounts else who)
    last = min(view.connection.execute(query).scalar() or "", str(ask.span.last))
    start, name = draft.effective_from, Name("tariff", draft.id)
    if ask.throughout or draft.id not in view.catalog.tariffs or str(start) > last:
        why = phrase("is after them all") if str(start) > last else phrase("is ignored")
        said = Message(
            "draft_throughout",
            "The draft stands in for {tariff} in every period: its date, {day}, {why}.",
            tariff=name,
            day=start,
            why=why,
        )
        return Reading(draft.id, "throughout", said)
    published = (each.effective_from for each in view.catalog.tariffs[draft.id])
    following = min((day for day in published if day > start), default=None)
    until = phrase(" until the version of {day}", day=following) if following else ""
    return Reading(
        draft.id,
        "as_dated",
        Message(
            "draft_as_dated",
            "The draft stands in for {tariff} from {day}{until}, as if published. --throughout "
            "applies it to every period.",
            tariff=name,
            day=start,
            until=until,
        ),
    )


def _replaced(view: View, drafted: Catalog, target: str, ask: Request) -> set[str]:
    query = select(contracts.c.tariff).distinct()
    if ask.accounts:
        query = query.where(contracts.c.account.in_(ask.accounts))
    held = set(view.connection.execute(query).scalars())
    for each in ask.replaces:
        if each not in held:
            whose = phrase("of these accounts ") if ask.accounts else ""
            raise NotFound(
                Message(
                    "no_contract_on_tariff",
                    "No contract {whose}is on {tariff}. {remedy}",
                    whose=whose,
                    tariff=Name("tariff", each),
                    remedy=choose_from(each, held, "tariff"),
                )
            )
    related = set() if ask.accounts else held & relatives(drafted, {target}) - {target}
    return (set(ask.replaces) or related or held) - {target}
