"""The kinds of input that a header holds, going by the usual spellings."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from domain.events.layouts import FileLayout
from domain.messages import Message, Name, joined, phrase, sentences
from ledger.files.columns import Kind
from ledger.files.matching import CERTAIN, Matches, matches_of, near_miss, sources_of, twins
from ledger.files.parts import Part, Source, beside, lenient_columns
from ledger.files.spellings import loose

# The kinds that a customer master holds. An earlier one has first claim to a header.
MASTER_KINDS = (
    "contracts",
    "discounts",
    "mandates",
    "readings",
    "cancellations",
    "contacts",
    "payers",
)
# These say nothing of a file's kind: 日付 and 金額 may be a payment's or a charge's.
_VAGUE = re.compile("日|発生日|検針日|額|合計額?|(整理|参照|伝票|取引|明細)番号|摘要|内容|項目名?")
# In a customer master these could be about any of its kinds.
_VAGUE_IN_A_MASTER = re.compile("終了日|区分|種別|種類|グループ|利用中|使用中|訂正対象|replaces")
# Unread headers which show that a file is rather another kind, with a header that we do not know.
_RIVALS = {
    "past_bills": re.compile("針(?!日|月|員)|指示|reading"),
    "contacts": re.compile("プラン|料金|約款|口座|金融機関|銀行|tariff|bank"),
}
_OPENING_READING = re.compile("(開栓|使用開始|開始)時?指針")
START_A_LAYOUT = Message(
    "start_a_layout", "To say once how this file is read, start a layout with `layout draft FILE`."
)


class Fit(NamedTuple):
    """How a header is read. It is refused if it has faults, each at a place or of the whole."""

    parts: list[Part]
    faults: list[tuple[int | None, Message]]
    layout: FileLayout | None = None
    remark: Message | None = None
    """Another way in which the header might have been meant."""


def recognise(names: Sequence[str], kinds: Mapping[str, Kind]) -> Fit | None:
    """How these cells are read as a header. None if they lack a column of every kind."""
    found = {kind: matches_of(kind, names) for kind in kinds.values()}
    fitting = [kind for kind, matches in found.items() if _fits(kind, matches, names)]
    settled = [kind for kind in fitting if _has_telltales(kind, found[kind])]
    chosen = settled or fitting
    if not chosen:
        return None
    if len(chosen) > 1 and any(kind.name not in MASTER_KINDS for kind in chosen):
        message = Message(
            "header_fits_several_kinds",
            "The header fits {kinds} alike. Give each kind its own file or sheet, or remove the "
            "columns of the other.",
            kinds=_names_of(chosen),
        )
        return Fit([], [(None, sentences(message, START_A_LAYOUT))])
    if len(chosen) > 1:
        chosen.sort(key=lambda kind: MASTER_KINDS.index(kind.name))
    kind, matches, is_plain = chosen[0], found[chosen[0]], len(settled) == 1
    # A column that is stored, and is called by its own name, is meant.
    meant = {
        x.name for x in kind.columns if x.name in matches and matches[x.name][0].rank == CERTAIN
    }
    sources, lenient = sources_of(matches, names), lenient_columns(kind) - meant
    if is_plain:
        # The file is whole without a loosely spelt optional column, which may mean something else.
        lenient |= {name for name, each in matches.items() if each[0].rank != CERTAIN}
        lenient |= {name for name, source in sources.items() if source.join}
    first = Part(kind, sources, lenient)
    fit = Fit([first], [*twins(kind, matches, names, lenient)])
    if kind.name == "contracts":
        chosen = [kinds[name] for name in MASTER_KINDS if name in kinds]
    _add_further_kinds(fit, chosen[1:], names, incidental=is_plain)
    _add_near_misses(fit, names, [part for part in fit.parts if not part.incidental])
    read = {part.kind for part in fit.parts}
    if others := [each for each in fitting if each not in read and each.name not in MASTER_KINDS]:
        remark = phrase(
            "The header also fits {kinds}. To have it read so, name that kind in a layout.",
            kinds=_names_of(others),
        )
        return fit._replace(remark=remark)
    return fit


def _names_of(kinds: Sequence[Kind]) -> Message:
    return joined((Name("kind", kind.name) for kind in kinds), " and ")


def _fits(kind: Kind, matches: Matches, names: Sequence[str]) -> bool:
    needed = [each.name for each in kind.columns if each.in_header]
    if not matches.keys() >= set(needed) or (
        kind.one_of and matches.keys().isdisjoint(kind.one_of)
    ):
        return False
    if _has_telltales(kind, matches):
        return True
    best = [matches[name][0] for name in needed if name != "account"]
    if all(_VAGUE.fullmatch(loose(names[each.place])) for each in best):
        return False
    if kind.name not in _RIVALS or all(_is_unmistakable(names[each.place]) for each in best):
        return True
    read = {each.place for found in matches.values() for each in found}
    unread = (loose(name) for place, name in enumerate(names) if place not in read)
    return not any(map(_RIVALS[kind.name].search, unread))


def _is_unmistakable(header: str) -> bool:
    return bool(re.fullmatch("[a-z]+|(使用)?期間.*|請求.*|適用開始日", loose(header)))


def _has_telltales(kind: Kind, matches: Matches) -> bool:
    return bool(kind.telltales) and all(
        name in matches and matches[name][0].rank == CERTAIN for name in kind.telltales
    )


def _add_further_kinds(
    fit: Fit, kinds: Sequence[Kind], names: Sequence[str], incidental: bool
) -> None:
    """Adds a part for each of these kinds whose columns the earlier parts have left over."""
    first = fit.parts[0]
    for kind in kinds:
        taken = {place for part in fit.parts for place in part.places}
        optional = {each.name for each in kind.columns if not each.in_header}
        matches = {
            column: found
            for column, found in matches_of(kind, names, taken).items()
            if column not in ("account", "name")
            and not (column in optional and _VAGUE_IN_A_MASTER.match(loose(names[found[0].place])))
        }
        sources = sources_of(matches, names)
        if kind.name == "readings" and "reading" not in sources:
            sources = _opening_reading(first, names, sources)
        part = beside(first, kind, sources)
        if part.missing or (kind.one_of and sources.keys().isdisjoint(kind.one_of)):
            continue
        if kind.name == "readings" and "date" not in matches:
            part = replace(part, own_places=sources["reading"].places)
        faults = [*twins(kind, matches, names, part.lenient)]
        if not (faults and incidental):
            fit.parts.append(replace(part, incidental=incidental))
            fit.faults.extend(faults)


def _opening_reading(
    first: Part, names: Sequence[str], sources: dict[str, Source]
) -> dict[str, Source]:
    """The reading of a master that has 開栓指針, on its 開栓日 or else the day of its contract."""
    spellings = list(enumerate(map(loose, names)))
    readings = [place for place, text in spellings if _OPENING_READING.fullmatch(text)]
    if len(readings) != 1 or "date" in sources or "accepted_on" not in first.sources:
        return {}
    days = [place for place, text in spellings if text in ("開栓日", "使用開始日")]
    return {name: sources[name] for name in ("meter", "digits") if name in sources} | {
        "date": Source((*days[:1], *first.sources["accepted_on"].places)),
        "kind": Source(constant="opening"),
        "reading": Source((readings[0],)),
    }


def _add_near_misses(fit: Fit, names: Sequence[str], parts: list[Part]) -> None:
    read = {place for part in fit.parts for place in part.places}
    for place, name in enumerate(names):
        misses = (near_miss(part.kind, name, part.sources) for part in parts)
        if place not in read and (miss := next(filter(None, misses), None)):
            fit.faults.append((place, miss))
