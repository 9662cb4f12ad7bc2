"""What each period should cost, from the rows that stand. It uses nothing of the product."""

from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from math import ceil, floor

from tests.simulation.plans import PERCENT_OFF, YEN_OFF

DAY = timedelta(1)
DIAL = 10_000
TEN_PERCENT_FROM = date(2019, 10, 1)


@dataclass
class Period:
    since: date
    end: date
    opening: bool
    closing: bool
    estimated: bool
    meters: int
    usage: int
    total: int = 0
    tax: int = 0

    @property
    def start(self):
        return self.since if self.opening else self.since + DAY


def visits(readings):
    """Each reading day with its rows, in order."""
    days = sorted({row["date"] for row in readings})
    return [(day, [row for row in readings if row["date"] == day]) for day in days]


def periods(readings, usage_before=0):
    found, last, dials, guessed = [], None, 0, 0
    for day, rows in visits(readings):
        kinds = {row["kind"] for row in rows}
        shown = {row["meter"]: row["reading"] for row in rows}
        if last is None or "opening" in kinds:
            last, dials = (day, kinds), shown
            continue
        since, opening, estimated = last[0], "opening" in last[1], "estimated" in kinds
        period = Period(since, day, opening, "closing" in kinds, estimated, len(rows), 0)
        if estimated:
            period.usage = 0 if opening else found[-1].usage if found else usage_before
            found.append(period)
            guessed += 1
        else:
            found.append(period)
            _true_up(found[-guessed - 1 :], sum((shown[m] - dials[m]) % DIAL for m in shown))
            dials, guessed = shown, 0
        last = (day, kinds)
    return found


def _true_up(run, turned):
    """Estimates stand from the earliest on while the dial bears them out. The rest share alike."""
    while len(run) > 1 and run[0].usage <= turned:
        turned -= run[0].usage
        run = run[1:]
    for left in range(len(run), 0, -1):
        run[left - 1].usage = ceil(Fraction(turned, left))
        turned -= run[left - 1].usage


def priced(rows, plans, subsidies):
    """Every period by its end. `rows` gives an account's standing rows of a kind."""
    readings = rows("readings")
    past = max(rows("past_bills"), key=lambda row: row["period_end"], default=None)
    follows = past and min(row["date"] for row in readings) >= past["period_end"]
    found = periods(readings, past["usage"] if follows else 0)
    openings = [row["date"] for row in readings if row["kind"] == "opening"]
    for period in found:
        old_rate = period.since < TEN_PERCENT_FROM and period.end < date(2019, 11, 1)
        rate = Fraction(8 if old_rate else 10, 100)
        period.total, period.tax = _gas(period, rows, plans, subsidies, rate)
        first = date.min if period is found[0] else period.start
        reopened = min((day for day in openings if day > period.end), default=date.max)
        last = reopened - DAY if period.closing else period.end
        charges = [
            row
            for row in rows("charges")
            if (
                row["charged_on"] <= period.end <= row["until"]
                if row["until"]
                else first <= row["charged_on"] <= last
            )
        ]
        if taxed := sum(row["amount"] for row in charges if row["tax"] == "standard"):
            period.tax = int((period.total + taxed) * rate / (1 + rate))
        period.total += sum(row["amount"] for row in charges)
    return {period.end: period for period in found}


def _gas(period, rows, plans, subsidies, rate):
    contracts = sorted(rows("contracts"), key=lambda row: row["accepted_on"])
    contract = [row for row in contracts if row["accepted_on"] <= period.since][-1]
    plan, days = plans[contract["tariff"]], (period.end - period.start).days + 1
    basic = Fraction(plan.basic * period.meters)
    if days >= 36 or days <= (29 if period.opening or period.closing else 24):
        basic = Fraction(floor(basic * days / 30 * 100), 100)
    subsidy = Fraction(subsidies.get(f"{period.end:%Y-%m}", 0))
    if not plan.tax_included:
        subsidy = Fraction(ceil(subsidy / (1 + rate) * 100), 100)
    charge = floor(basic + (plan.unit - subsidy) * period.usage)
    held = {
        row["discount"]
        for row in rows("discounts")
        if contract["accepted_on"] <= row["accepted_on"] <= period.since
    }
    for row in rows("facts"):
        told_in_time = period.since < row["since"] and row["learned_on"] <= period.end
        if row["value"] == "no" and row["since"] <= period.end and not told_in_time:
            held.discard(row["fact"])
    off = sum(charge * PERCENT_OFF.get(each, 0) // 100 for each in held if period.usage)
    net = max(0, charge - off - sum(YEN_OFF.get(each, 0) for each in held))
    if plan.tax_included:
        return net, floor(net * rate / (1 + rate))
    return net + floor(net * rate), floor(net * rate)
