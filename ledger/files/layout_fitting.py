"""Reading a header by a layout, whether it is named or recognised among those saved."""

import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from domain.events.layouts import FileLayout
from domain.messages import Message, joined
from ledger.files.columns import Kind
from ledger.files.matching import matches_of, sources_of, twins
from ledger.files.parts import Part, Source, beside, code_key, joiner, lenient_columns
from ledger.files.recognition import Fit
from ledger.files.row import label_of, shown


def header_key(header: str) -> str:
    """A header as layouts compare it: without case, width and spaces."""
    return "".join(unicodedata.normalize("NFKC", header).lower().split()).strip("\ufeff")


def distinct_names(names: Sequence[str]) -> dict[str, int]:
    """The place of each header that is not empty. A second 日付 is called 日付 (2)."""
    seen, places = Counter[str](), {}
    for place, name in enumerate(names):
        if key := header_key(name):
            seen[key] += 1
            name = " ".join(name.split()).strip("\ufeff")
            places[name if seen[key] == 1 else f"{name} ({seen[key]})"] = place
    return places


def places_by_key(names: Sequence[str]) -> dict[str, int]:
    """The place of each header, by its `header_key`."""
    return {header_key(name): place for name, place in distinct_names(names).items()}


def named_places(layout: FileLayout, names: Sequence[str]) -> set[int]:
    """The places of the headers that a layout speaks of, if only to ignore them."""
    places = places_by_key(names)
    keys = map(header_key, (*layout.needed_headers, *layout.ignore))
    return {places[key] for key in keys if key in places}


def lacking(layout: FileLayout, names: Sequence[str], kinds: Mapping[str, Kind]) -> list[str]:
    """The headers of the layout that are not among these; or else the columns that none gives."""
    places = places_by_key(names)
    if absent := [shown(each) for each in layout.needed_headers if header_key(each) not in places]:
        return absent
    missing = (name for part in _fit(layout, names, kinds).parts for name in part.missing)
    return [label_of(name) for name in dict.fromkeys(missing)]


def fit_layout(layout: FileLayout, names: Sequence[str], kinds: Mapping[str, Kind]) -> Fit | None:
    """How this layout reads these headers, if they are all that it needs."""
    return None if lacking(layout, names, kinds) else _fit(layout, names, kinds)


def fit_saved(
    saved: Sequence[FileLayout], names: Sequence[str], kinds: Mapping[str, Kind], usual: Fit | None
) -> Fit | None:
    """The fit of the saved layout that these headers belong to, or else the usual one."""
    places = places_by_key(names)
    exact: list[tuple[int, str, Fit]] = []
    near: list[tuple[int, str, Fit]] = []
    for layout in saved:
        named = {header_key(each) for each in (*layout.needed_headers, *layout.ignore)}
        is_candidate = named and named <= places.keys() and kinds.keys() >= set(layout.kinds)
        if is_candidate and (fit := fit_layout(layout, names, kinds)):
            read = named_places(layout, names).union(*(part.places for part in fit.parts))
            (exact if read >= set(places.values()) else near).append((len(named), layout.name, fit))
    # An export that has gained a column may be another file altogether, if it makes sense as one.
    if usual and usual.parts and not exact:
        if not near:
            return usual
        remark = Message(
            "layout_not_used",
            "The layout {name} was not used, as it does not name every column. To use it, add "
            "--layout {name}.",
            name=near[0][1],
        )
        return usual._replace(remark=remark)
    if not (found := exact or near):
        return usual
    most = max(count for count, _, _ in found)
    best = {name: fit for count, name, fit in found if count == most}
    if len(best) == 1:
        return best.popitem()[1]
    message = Message(
        "header_fits_several_layouts",
        "The header fits the layouts {names} alike. Say which with --layout NAME.",
        names=joined(best, " and "),
    )
    return Fit([], [(None, message)])


def _fit(layout: FileLayout, names: Sequence[str], kinds: Mapping[str, Kind]) -> Fit:
    fit, taken = Fit([], [], layout), named_places(layout, names)
    places = places_by_key(names)
    for kind in (kinds[name] for name in layout.kinds):
        if kind.name == "facts" and layout.facts:
            for header, fact in layout.facts.items():
                given = {
                    "fact": Source(constant=fact),
                    "value": Source((places[header_key(header)],)),
                }
                _add_part(fit, kind, _sources(layout, kind, places) | given, layout)
            continue
        sources = _sources(layout, kind, places)
        # A header that the layout does not mention is read as in any other file.
        usual = {k: v for k, v in matches_of(kind, names, taken).items() if k not in sources}
        fit.faults.extend(twins(kind, usual, names, lenient_columns(kind)))
        _add_part(fit, kind, sources_of(usual, names) | sources, layout)
        taken |= fit.parts[-1].places
    return fit


def _add_part(fit: Fit, kind: Kind, sources: dict[str, Source], layout: FileLayout) -> None:
    for target, codes in layout.codes.items():
        if (column := column_in(kind, target)) in sources and column:
            keyed = {code_key(code): meaning for code, meaning in codes.items()}
            sources[column] = replace(sources[column], codes=keyed)
    if not fit.parts:
        part = Part(kind, sources, lenient_columns(kind))
    else:
        part = beside(fit.parts[0], kind, sources)
        if own := tuple(at for at in part.own_places if at not in fit.parts[0].places):
            part = replace(part, own_places=own)
    # What a layout maps is meant, so a bad cell there is a fault.
    mapped = {column_in(kind, target) for target in layout.columns.values()}
    fit.parts.append(replace(part, lenient=part.lenient - (mapped - {"name"})))


def _sources(layout: FileLayout, kind: Kind, places: dict[str, int]) -> dict[str, Source]:
    """What the layout itself says of this kind. `kind.column` comes before a bare `column`."""
    sources = {}
    for qualified in (False, True):
        found: dict[str, list[int]] = {}
        for header, target in layout.columns.items():
            if ("." in target) == qualified and (column := column_in(kind, target)):
                found.setdefault(column, []).append(places[header_key(header)])
        for target, value in layout.constants.items():
            if ("." in target) == qualified and (column := column_in(kind, target)):
                sources[column] = Source(constant=value)
        for column, at in found.items():
            join = joiner(column) if len(at) > 1 else None
            sources[column] = Source(tuple(sorted(at) if join else at), join)
    return sources


def column_in(kind: Kind, target: str) -> str | None:
    """The column of this kind that `column` or `kind.column` in a layout means, if any."""
    within, _, column = target.rpartition(".")
    is_ours = within in ("", kind.name) and any(each.name == column for each in kind.all_columns)
    return column if is_ours else None
