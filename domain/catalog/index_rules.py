"""What the catalog accepts as an index, and which reading months a value can reach."""

from collections.abc import Sequence
from decimal import Decimal

from domain.amounts import figure
from domain.catalog.aggregate import Catalog
from domain.dates import Month, add_months, months_between
from domain.errors import BadValue, choose_from
from domain.events.inputs import IndexPublished
from domain.tariff.fuel import SUBSIDY, WINDOW

# The usual series can be imported before any tariff names them.
USUAL_SPANS = {"lng": 3, "lpg": 3, "propane": 3} | dict.fromkeys(
    ("cp", "mb", "tts", "mb_cost", "expenses"), 1
)
HIGHEST_PRICE, HIGHEST_SUBSIDY = 1_000_000, 200
NEIGHBOURHOOD_MONTHS, FAR_FACTOR = 12, Decimal("1.5")
LAST_MONTH = "9999-12"


def spans(catalog: Catalog) -> dict[str, int]:
    found = dict(USUAL_SPANS)
    for tariff in catalog.versions():
        if tariff.fuel:
            found |= dict.fromkeys(tariff.fuel.weights, 3) | dict.fromkeys(tariff.fuel.series, 1)
    return found


def check_index(catalog: Catalog, index: IndexPublished) -> None:
    span = months_between(index.first, index.last) + 1
    if span < 1:
        raise BadValue("to", f"It ends before {index.first}. Swap from and to.")
    highest = HIGHEST_SUBSIDY if index.series == SUBSIDY else HIGHEST_PRICE
    if index.value > highest:
        raise BadValue("value", f"That is above {highest:,}. Check the figure and its unit.")
    if index.series == SUBSIDY:
        for other in catalog.indices(SUBSIDY):
            if other.key != index.key and other.first <= index.last and index.first <= other.last:
                raise BadValue(
                    "from",
                    f"It overlaps the subsidy of {other.first} to {other.last}. "
                    "Shorten it, or retract that one.",
                )
        return
    known = spans(catalog)
    if index.series not in known:
        raise BadValue(
            "series",
            f"No tariff here uses this series. {choose_from(index.series, [*known, SUBSIDY])} "
            "For a new series, publish its tariff first.",
        )
    if span != known[index.series]:
        last = add_months(index.first, known[index.series] - 1)
        raise BadValue(
            "to",
            f"{index.series} spans {known[index.series]} month(s), not {span}: "
            f"the window from {index.first} ends with {last}.",
        )


def far_from_neighbours(series: Sequence[IndexPublished], index: IndexPublished) -> str | None:
    """A warning if the value is far from both the one before and the one after."""
    at = series.index(index)
    near = [
        each
        for each in series[max(0, at - 1) : at + 2]
        if each is not index
        and abs(months_between(each.first, index.first)) <= NEIGHBOURHOOD_MONTHS
    ]
    if index.series == SUBSIDY or not near:
        return None
    if any(max(n.value, index.value) <= min(n.value, index.value) * FAR_FACTOR for n in near):
        return None
    others = " and ".join(f"{figure(each.value)} ({each.first})" for each in near)
    return f"It is far from its neighbours, {others}. Check the figure."


def reach(catalog: Catalog, index: IndexPublished, is_new: bool) -> tuple[Month, Month] | None:
    """The reading months whose issued bills can change with this record."""
    if index.series == SUBSIDY:
        return index.first, index.last
    backs, carried = [], False
    for _, tariff in catalog.revisions:
        if tariff.fuel and index.series in tariff.fuel.weights:
            backs.append(WINDOW[0])
        elif tariff.fuel and (series := tariff.fuel.series.get(index.series)):
            backs += series.months_back
            carried |= series.carry_forward
    # No bill can have been issued without a value that it needs, unless an older one carried.
    if not backs or (is_new and not carried):
        return None
    last = LAST_MONTH if carried else add_months(index.first, max(backs))
    return add_months(index.first, min(backs)), last


def users_of(catalog: Catalog, series: str) -> set[str]:
    return {
        tariff.id
        for _, tariff in catalog.revisions
        if series == SUBSIDY or (tariff.fuel and series in tariff.fuel.names())
    }
