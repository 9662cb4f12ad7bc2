"""Seeded tariffs that use every key, and a naive price for them that shares no product code."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor

WAYS = ("down", "half_up", "up")


def sen(random, low, high):
    return Decimal(random.randint(low * 100, high * 100)) / 100


def random_tariff(random):
    """The keys of a valid tariff file."""
    limits = [*sorted(random.sample(range(1, 60), random.randint(0, 3))), None]
    rows = [{"unit": sen(random, 100, 700)} | ({"up_to": n} if n else {}) for n in limits]
    table = {"basic": sen(random, 0, 3000), "blocks": rows}
    if random.random() < 0.5:
        table = {
            "bands": [
                x | {"name": n, "basic": sen(random, 0, 3000)}
                for n, x in zip("ABCD", rows, strict=False)
            ]
        }
    if random.random() < 0.3:
        table["quantities"] = {"most": sen(random, 1, 1200), "night": sen(random, 1, 9)}
    formula = {"weights": {"lng": 1}, "base_price": 70030, "coefficient": Decimal("0.081")}
    fees = [{"id": "lease", "name": "リース料", "yen": random.choice([0, 333])}]
    fees.append({"id": "kit", "name": "設備料金", "fact": "kit"})
    keys = {
        "id": "random",
        "name": "架空プラン",
        "retailer": "架空ガス",
        "effective_from": date(2020, 1, 1),
        "usage_step": random.choice([1, Decimal("0.1")]),
        "subsidy": random.random() < 0.7,
        "cut_usage_charge": random.random() < 0.2,
        "tax": {"included": random.random() < 0.5},
        "rounding": {
            "charge": random.choice(WAYS),
            "tax": random.choice(WAYS),
            "flow": random.choice(["down", "none"]),
            "price_change": random.choice(["down", "half_up", "none"]),
            "adjustment": random.choice(["sum", "toward_zero", "half_up"]),
        },
        "fuel": random.choice([None, formula, {"announced": "told"}]),
        "table": [table],
        "fee": random.sample(fees, random.randint(0, 2)),
        "discount": [
            _discount(random, g, table) for g in (None, "a", "b") if random.random() < 0.5
        ],
        "facts": {name: {"type": "number"} for name in ("most", "night", "kit")},
    }
    return {key: value for key, value in keys.items() if value is not None}


def _discount(random, group, table):
    named = {"id": f"off-{group}".lower(), "name": f"割引{group or ''}"} | (
        {"group": group} if group else {}
    )
    if random.random() < 0.3:
        return named | {"yen": random.choice([55, 110, 4000])}
    by_band = {band["name"]: sen(random, 0, 9) for band in table.get("bands", [])[1:]}
    return (
        named
        | {"percent": by_band if by_band and random.random() < 0.4 else sen(random, 1, 45)}
        | {"rounding": random.choice(WAYS), "base": random.choice(["charge", "before_fuel"])}
        | ({"cap": 700} if random.random() < 0.2 else {})
    )


def random_enquiry(random, keys):
    """The arguments of a quote for that tariff."""
    indices = {
        "subsidy": random.choice([0, 15, Decimal("17.5")]),
        "lng": random.randint(4000, 9000) * 10,
    }
    if "announced" in keys.get("fuel", {}):
        indices["told"] = sen(random, -40, 40)
    return {
        "usage": random.choice([0, *random.sample(range(int(80 / keys["usage_step"])), 9)])
        * keys["usage_step"],
        "days": random.choice([None, None, 7, 20, 41]),
        "discount": [each["id"] for each in keys["discount"]],
        "facts": {"most": random.randint(1, 30), "night": random.randint(0, 99), "kit": 651},
        "indices": indices,
    }


def _round(value, way, step=1):
    if way == "none":
        return value
    size = abs(value) / step
    whole = {"up": ceil(size), "half_up": floor(size + Fraction(1, 2))}.get(way, floor(size))
    return whole * step * (-1 if value < 0 else 1)


def _exact(value):
    if isinstance(value, dict):
        return {key: _exact(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_exact(each) for each in value]
    return Fraction(value) if type(value) in (int, Decimal) else value


def _unit_price(base, keys, indices):
    hundredth, ways, fuel = Fraction(1, 100), keys["rounding"], keys.get("fuel")
    taxed = Fraction(11, 10) if keys["tax"]["included"] else 1
    if fuel:
        added = indices.get("told")
        if added is None:
            change = _round(indices["lng"] - fuel["base_price"], ways["price_change"], 100)
            added = fuel["coefficient"] * change / 100 * taxed
        if ways["adjustment"] == "sum":
            base = _round(base + added, "down", hundredth)
        else:
            base += _round(added, ways["adjustment"], hundredth)
    return base - keys["subsidy"] * _round(indices["subsidy"] * taxed * 10 / 11, "up", hundredth)


def _rows_used(keys, usage, share):
    """The row that gives the basic charge, and each base unit price with its usage."""
    table = keys["table"][0]
    if "bands" in table:
        band = next(x for x in table["bands"] if usage / share <= x.get("up_to", 10**9))
        return band, [(band["unit"], usage)]
    tops = [
        _round(x.get("up_to", 10**9) * share, "half_up", keys["usage_step"])
        for x in table["blocks"]
    ]
    spans = zip(table["blocks"], [0, *tops], tops, strict=False)
    return table, [(x["unit"], max(0, min(usage, top) - low)) for x, low, top in spans]


def naive_price(keys, asked):
    """The total and its tax at 10%, as the manual describes them."""
    keys, asked = _exact(keys), _exact(asked)
    usage, share, ways = asked["usage"], (asked["days"] or Fraction(30)) / 30, keys["rounding"]
    row, parts = _rows_used(keys, usage, share)
    quantities = keys["table"][0].get("quantities", {}).items()
    basic = row["basic"] + sum(
        _round(yen * asked["facts"][x], ways["flow"]) for x, yen in quantities
    )
    basic = _round(basic * share, "down", Fraction(1, 100))
    cut = "down" if keys["cut_usage_charge"] else "none"
    used = sum(_round(_unit_price(base, keys, asked["indices"]) * m3, cut) for base, m3 in parts)
    bases = {
        "charge": _round(basic + used, ways["charge"]),
        "before_fuel": basic + sum(base * m3 for base, m3 in parts),
    }
    off = sum(each.get("yen", 0) for each in keys["discount"])
    for each in keys["discount"]:
        if usage and (percent := each.get("percent")):
            percent = percent.get(row["name"], 0) if isinstance(percent, dict) else percent
            off += min(
                _round(bases[each["base"]] * Fraction(percent) / 100, each["rounding"]),
                each.get("cap", 10**9),
            )
    net = max(0, bases["charge"] - off) + sum(
        x.get("yen", asked["facts"]["kit"]) for x in keys["fee"]
    )
    tax = _round(Fraction(net) / (11 if keys["tax"]["included"] else 10), ways["tax"])
    return (net if keys["tax"]["included"] else net + tax), tax
