"""The steps that change what the gas costs: readings, terms, other charges and past bills."""

from dataclasses import replace
from datetime import timedelta
from itertools import pairwise

from tests.simulation.naive_prices import DIAL, visits
from tests.simulation.office import FOUNDED, PUNCTUAL
from tests.simulation.plans import GROUPS, PERCENT_OFF, TERMS


def begin_supply(office, account):
    """A first reading. In some histories the old system billed the two months before it."""
    chance, today = office.random, office.today
    if chance.random() < 0.7:
        kind = chance.choice(["regular", "regular", "opening"])
        assert office.put("readings", *office.visit(account, today, kind))
        return
    assert office.put("readings", *office.visit(account, today))
    rows = [
        {"account": account, "period_end": end, "total": total, "usage": chance.randrange(90)}
        | {"unpaid": chance.choice([0, 0, total // 2, total]), "due_on": end + timedelta(30)}
        for end in (today - timedelta(30), today)
        for total in [chance.randrange(9_000, 15_000)]
    ]
    assert office.put("past_bills", *rows)
    opening = {"account": account, "reference": "old", "as_of": today}
    owed = chance.choice([-2_500, 800])
    assert office.put("opening_balances", opening | {"amount": owed})
    if account == PUNCTUAL:
        for amount, due_on in [(owed, today), *((row["unpaid"], row["due_on"]) for row in rows)]:
            office.promise(amount, due_on)
    if chance.random() < 0.6:
        forgotten_period(office, account)


def read_meters(office, account):
    chance, (last_day, last) = office.random.random(), _visits(office, account)[-1]
    day = office.today - timedelta(office.random.choice([0, 0, 1, 6]))
    if day <= last_day:
        return
    if last[0]["kind"] == "closing":
        if chance < 0.4:
            _put(office, account, office.visit(account, day, "opening"))
        return
    rows = office.visit(account, day, "closing" if chance > 0.88 else "regular")
    if chance < 0.2:
        for row in rows[-1 if chance < 0.1 else 0 :]:
            row.update(kind="estimated", reading=None, digits=None)
    _put(office, account, rows)


def _visits(office, account):
    return visits(office.of("readings", account))


def _believable(office, account, rows, gone=()):
    """Would no dial run backwards? That is held, and has tests of its own."""
    new = {(row["date"], row["meter"]) for row in [*rows, *gone]}
    kept = [x for x in office.of("readings", account) if (x["date"], x["meter"]) not in new]
    real = sorted(
        (x["meter"] or "", x["date"], x["reading"]) for x in kept + rows if x["reading"] is not None
    )
    return all(a[0] != b[0] or (b[2] - a[2]) % DIAL < DIAL / 2 for a, b in pairwise(real))


def _put(office, account, rows):
    if _believable(office, account, rows):
        assert office.put("readings", *rows)


def misread(office, account):
    row = office.random.choice(office.of("readings", account))
    if row["reading"] is not None:
        slip = office.random.choice([-40, -9, 1, 12, 60])
        _put(office, account, [row | {"reading": (row["reading"] + slip) % DIAL}])


def _ours(office, account):
    """The reading days from the last past bill on."""
    since = office.past_through(account) or FOUNDED
    return [each for each in _visits(office, account) if each[0] >= since]


def insert_reading(office, account):
    gaps = [
        (day, until)
        for (day, rows), (until, _) in pairwise(_ours(office, account))
        if rows[0]["kind"] != "closing" and (until - day).days > 2
    ]
    if gaps:
        day, until = office.random.choice(gaps)
        day += timedelta(office.random.randrange(1, (until - day).days))
        _put(office, account, office.visit(account, day))


def move_reading(office, account):
    found = _ours(office, account)
    at = office.random.randrange(len(found))
    day, rows = found[at]
    moved = day + timedelta(office.random.choice([-7, -2, -1, 1, 3]))
    before = found[at - 1][0] if at else FOUNDED
    after = found[at + 1][0] if at + 1 < len(found) else office.today + timedelta(1)
    if before < moved < after and day != office.past_through(account):
        office.move("readings", *rows, date=moved)


def retract_reading(office, account):
    found = _ours(office, account)[1:]
    loose = [
        rows
        for day, rows in found
        if rows[0]["kind"] in ("regular", "estimated") or day == found[-1][0]
    ]
    for row in office.random.choice(loose) if loose else ():
        office.retract("readings", row)


def forgotten_period(office, account):
    """Readings from before the first: an opening, or the history behind the past bills."""
    day, rows = _visits(office, account)[0]
    if day == office.past_through(account):
        earlier = (office.visit(account, day - timedelta(days)) for days in (60, 30))
        _put(office, account, [row for visit in earlier for row in visit])
    elif rows[0]["kind"] == "regular" and not office.past_through(account):
        _put(office, account, office.visit(account, day - timedelta(31), "opening"))


def change_discount(office, account):
    name = office.random.choice([*GROUPS])
    row = {"account": account, "accepted_on": FOUNDED, "discount": name, "group": GROUPS[name]}
    if row in office.of("discounts", account):
        office.retract("discounts", row)
    else:
        office.put("discounts", row | {"accepted_on": office.some_day()})


def lose_discount(office, account):
    fact = office.random.choice([*PERCENT_OFF])
    if known := [row for row in office.of("facts", account) if row["fact"] == fact]:
        office.retract("facts", known[0])
        return
    since = office.some_day(office.first_day - timedelta(50))
    learned_on = office.random.choice([since, office.today])
    row = {"account": account, "fact": fact, "value": "no"}
    assert office.put("facts", row | {"since": since, "learned_on": learned_on})


def correct_contract(office, account):
    row = office.random.choice(office.of("contracts", account))
    office.put("contracts", row | {"tariff": "net" if row["tariff"] == "gross" else "gross"})


def new_tenant(office, account):
    row = {"account": account, "accepted_on": office.today, "name": f"別人 {office.reference()}"}
    office.put("contracts", row | {"tariff": office.random.choice([*office.plans])})


def new_contact(office, account):
    row = {"account": account, "since": office.some_day(), "addressee": office.reference()}
    assert office.put("contacts", row)


def correct_tariff(office, _):
    chance = office.random
    plan = chance.choice([*office.plans.values()])
    if chance.random() < 0.5:
        office.publish(replace(plan, terms=chance.choice(TERMS)))
    else:
        office.publish(replace(plan, basic=plan.basic + chance.choice([-110, 1, 60])))


def correct_subsidy(office, _):
    month = f"{office.some_day(office.first_day - timedelta(30)):%Y-%m}"
    row = {"series": "subsidy", "from": month, "to": month}
    if month in office.subsidies:
        del office.subsidies[month]
        office.retract("indices", row)
    else:
        office.subsidies[month] = office.random.choice([5, 17, 30])
        assert office.put("indices", row | {"value": office.subsidies[month]})


def other_charge(office, account):
    chance, known = office.random, office.of("charges", account)
    if known and chance.random() < 0.25:
        office.retract("charges", chance.choice(known))
        return
    day = office.some_day(office.first_day + timedelta(1), ahead=20)
    row = {
        "account": account,
        "reference": chance.choice(["alarm", "repair", "goodwill"]),
        "item": "架空の品目",
        "charged_on": day,
        "until": chance.choice([None, None, day + timedelta(100)]),
        "amount": chance.choice([275, 3_300, -1_000, -9_000]),
        "tax": chance.choice(["standard", "standard", "exempt", "outside"]),
    }
    assert office.put("charges", row)


def correct_past_bill(office, account):
    if known := office.of("past_bills", account):
        row = office.random.choice(known)
        change = office.random.choice([{"total": row["total"] + 300}, {"unpaid": 0}])
        assert office.put("past_bills", row | change)
        if "total" in change:
            office.confirmed.discard((account, row["period_end"]))


# Each step, and how often it is taken.
SUPPLY_STEPS = {
    misread: 6,
    insert_reading: 3,
    move_reading: 5,
    retract_reading: 3,
    forgotten_period: 2,
    change_discount: 1,
    lose_discount: 2,
    correct_contract: 2,
    new_tenant: 1,
    new_contact: 1,
    correct_tariff: 3,
    correct_subsidy: 2,
    other_charge: 4,
    correct_past_bill: 1,
}
