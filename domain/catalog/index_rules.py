"""What the catalog accepts as an index."""

from decimal import Decimal

from domain.amounts import figure
from domain.catalog.aggregate import Catalog
from domain.dates import add_months, months_between
from domain.errors import BadValue, choose_from
from domain.events.catalog import IndexPublished
from domain.messages import Message, Name, joined
from domain.tariff.fuel import SUBSIDY

# The usual series can be imported before any tariff names them.
USUAL_SPANS = {"lng": 3, "lpg": 3, "propane": 3} | dict.fromkeys(
    ("cp", "mb", "tts", "mb_cost", "expenses"), 1
)
HIGHEST_PRICE, HIGHEST_SUBSIDY, HIGHEST_ADJUSTMENT = 1_000_000, 200, 10_000
NEIGHBOURHOOD_MONTHS, FAR_FACTOR = 12, Decimal("1.5")
NOT_NEGATIVE = Message("index_negative", "This series cannot be negative. Check the sign.")


def spans(catalog: Catalog) -> dict[str, int]:
    """How many months one value of each series of import prices spans."""
    found = dict(USUAL_SPANS)
    for tariff in catalog.versions():
        if tariff.fuel:
            found |= dict.fromkeys(tariff.fuel.weights, 3) | dict.fromkeys(tariff.fuel.series, 1)
    return found


def announced_series(catalog: Catalog) -> set[str]:
    """The series that hold a retailer's own adjustment, in yen a m³ by reading months."""
    return {each.fuel.announced for each in catalog.versions() if each.fuel and each.fuel.announced}


def check_index(catalog: Catalog, index: IndexPublished) -> None:
    """Raises BadValue unless the value and its months suit its series."""
    span = months_between(index.first, index.last) + 1
    if span < 1:
        raise BadValue(
            "to",
            Message(
                "index_backwards", "It ends before {first}. Swap from and to.", first=index.first
            ),
        )
    announced, known = announced_series(catalog), spans(catalog)
    highest = HIGHEST_ADJUSTMENT if index.series in announced else HIGHEST_PRICE
    highest = HIGHEST_SUBSIDY if index.series == SUBSIDY else highest
    if abs(index.value) > highest:
        raise BadValue(
            "value",
            Message(
                "index_too_high",
                "That is above {highest:,}. Check the figure and its unit.",
                highest=highest,
            ),
        )
    if index.value < 0 and index.series not in announced and index.series in (*known, SUBSIDY):
        raise BadValue("value", NOT_NEGATIVE)
    if index.series == SUBSIDY or index.series in announced:
        _check_overlap(catalog, index)
    elif index.series not in known:
        remedy = choose_from(index.series, [*known, *announced, SUBSIDY], "series")
        raise BadValue(
            "series",
            Message(
                "unknown_series",
                "No tariff here uses this series. {remedy} For a new series, publish its tariff "
                "first.",
                remedy=remedy,
            ),
        )
    elif span != known[index.series]:
        months = known[index.series]
        raise BadValue(
            "to",
            Message(
                "index_span",
                "{series} spans {months} month(s), not {span}: the window from {first} ends with "
                "{last}.",
                series=Name("series", index.series),
                months=months,
                span=span,
                first=index.first,
                last=add_months(index.first, months - 1),
            ),
        )


def _check_overlap(catalog: Catalog, index: IndexPublished) -> None:
    for other in catalog.indices(index.series):
        if other.key != index.key and other.first <= index.last and index.first <= other.last:
            raise BadValue(
                "from",
                Message(
                    "index_overlaps",
                    "It overlaps the {series} of {first} to {last}. Shorten it, or retract that "
                    "one.",
                    series=Name("series", index.series),
                    first=other.first,
                    last=other.last,
                ),
            )


def far_from_neighbours(catalog: Catalog, index: IndexPublished) -> Message | None:
    """A warning if the value is far from both the one before and the one after."""
    series = catalog.indices(index.series)
    at = series.index(index)
    near = [
        each
        for each in series[max(0, at - 1) : at + 2]
        if each is not index
        and abs(months_between(each.first, index.first)) <= NEIGHBOURHOOD_MONTHS
    ]
    # An adjustment swings about zero, where no ratio tells anything.
    if index.series in (SUBSIDY, *announced_series(catalog)) or not near:
        return None
    if any(max(n.value, index.value) <= min(n.value, index.value) * FAR_FACTOR for n in near):
        return None
    others = joined((f"{figure(each.value)} ({each.first})" for each in near), " and ")
    return Message(
        "index_far", "It is far from its neighbours, {others}. Check the figure.", others=others
    )


def users_of(catalog: Catalog, series: str) -> set[str]:
    """The tariffs that have ever priced with a series."""
    return {
        tariff.id
        for _, tariff in catalog.revisions
        if series == SUBSIDY or (tariff.fuel and series in tariff.fuel.names())
    }
