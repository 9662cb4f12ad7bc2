"""What a customer owes, by the slow road of docs/rulings.md. It uses nothing of the product.

It reads the documents as they were issued and the rows that stand, and starts afresh every time.
"""

from collections import Counter
from datetime import date, timedelta
from fractions import Fraction

from tests.simulation.naive_allocation import Debt, Fall, Money, allocate

day_of = date.fromisoformat
_HOLIDAYS = {
    2019: "04-29 04-30 05-01 05-02 05-03 05-06 07-15 08-12 09-16 09-23 10-14 10-22 11-04 12-31",
    2020: "01-01 01-02 01-03 01-13 02-11 02-24 03-20 04-29 05-04 05-05 05-06 07-23 07-24 08-10 "
    "09-21 09-22 11-03 11-23 12-31",
}
HOLIDAYS = {day_of(f"{year}-{each}") for year, days in _HOLIDAYS.items() for each in days.split()}


def bank_day(day, days_later=0):
    day += timedelta(days_later)
    while day.weekday() > 4 or day in HOLIDAYS:
        day += timedelta(1)
    return day


def deadline_of(read_on, issued_on, days, terms):
    least = terms.least_days_after_issue
    return max(bank_day(read_on, days), bank_day(issued_on, least) if least else date.min)


def _days_moved(line):
    if {"period_removed", "period_restored", "period_changed"} & {*line["causes"]}:
        return min(line["period_start"], line["start_before"] or "9"), line["period_end"]
    return None


def _gas(price):
    if price is None:
        return 0, 0
    total, tax = (price.get(name) or 0 for name in ("other_charges", "other_charges_tax"))
    return price["total"] - total, price["tax"] - tax


class Books:
    """One account's books, from its events and a function that gives its rows of a kind."""

    def __init__(self, account, events, rows):
        self.account, self.rows, self.debts, self.money = account, rows, [], []
        self.late, self.late_payments, self.write_offs, self.falls = Counter(), set(), set(), []
        # By period end: what was charged, its tax with the waived tax, and what was waived.
        self.charged, self.tax, self.waived = Counter(), Counter(), Counter()
        self.billed_through = max((x["period_end"] for x in rows("past_bills")), default=date.min)
        self.requests, self.extended, self.credited = {}, {}, []
        for event in events:
            getattr(self, f"_on_{event.type}", lambda _: None)(event.data)
        self._add_rows()
        self.debts.sort(key=lambda debt: (debt.day, debt.bill is None))
        self.money.sort(key=lambda each: (each.day, each.reference))

    def _on_BillIssued(self, bill):
        name, end, price = bill["bill"], day_of(bill["period_end"]), bill["price"]
        deadline = day_of(bill.get("early_until") or bill["due_on"])
        debt = Debt(name, name, end, deadline, max(0, price["total"]))
        if day_of(bill["since"]) < self.billed_through:
            debt.day, debt.period_end = day_of(bill["issued_on"]), end
            self._bill_again((bill["period_start"], bill["period_end"]), debt.day)
        else:
            debt.bill, debt.price, debt.gas = bill, price, _gas(price)
        self.debts.append(debt)
        if price["total"] < 0:
            self.money.append(Money(debt.day, name, -price["total"], exempt=True))
        self.billed_through = max(self.billed_through, end)
        self.charged[end] += price["total"]
        self.tax[end] += price["tax"]

    def _lower(self, subject, yen, day):
        """Returns what was left over, and each debt that fell with its fall."""
        lowered = []
        for debt in reversed(self.debts):
            if debt.subject == subject and (taken := min(yen, debt.amount)):
                debt.amount, yen = debt.amount - taken, yen - taken
                lowered.append((debt, taken))
                debt.fell.append((day, taken))
        return yen, lowered

    def _on_SettlementIssued(self, issued):
        day, offsets = day_of(issued["issued_on"]), set()
        deadlines = [day_of(issued.get("due_on") or issued["issued_on"])]
        for line in issued["lines"]:
            end, subject = day_of(line["period_end"]), line["bill"]
            self.charged[end] += line["amount"]
            self.tax[end] += line["tax"] + line["waived_tax"]
            self.waived[end] += line["waived"]
            for debt in (each for each in self.debts if each.bill and each.document == subject):
                debt.price = line.get("after") or debt.price
                debt.gas = min(debt.gas, _gas(line.get("after")), key=lambda each: each[0])
            if line["amount"] < 0:
                left, lowered = self._lower(subject, -line["amount"], day)
                offsets.update(debt.document for debt, _ in lowered)
                self.credited.append((end, day, left))
                deadlines += [
                    max(debt.deadline, self.extended.get(debt.document, date.min))
                    for debt, _ in lowered
                ]
                if left:
                    self.money.append(Money(end, subject, left, (subject,), exempt=True))
                fell = [(debt.day, yen) for debt, yen in lowered] + [(end, left)]
                if self.write_offs:
                    self.falls += [Fall(*each, day, _days_moved(line)) for each in fell]
        for line in (each for each in issued["lines"] if each["amount"] > 0):
            self._bill_again(_days_moved(line), day)
            rise = Debt(issued["settlement"], line["bill"], day, max(deadlines), line["amount"])
            rise.period_end, rise.offsets = day_of(line["period_end"]), offsets
            self.debts.append(rise)

    _on_UnderchargeWaived = _on_PeriodsRerated = _on_SettlementIssued

    def _on_LateChargeIssued(self, late):
        self.late[late["bill"]] += late["amount"]
        self.late_payments.update(late["payments"])
        subject = f"late on {late['bill']}"
        if late["amount"] < 0:
            self._lower(subject, -late["amount"], day_of(late["issued_on"]))
        else:
            day = self.billed_through if late.get("issued_with") else day_of(late["issued_on"])
            due_on = day_of(late["due_on"])
            self.debts.append(Debt(late["late_charge"], subject, day, due_on, late["amount"]))

    def _on_DebtWrittenOff(self, write_off):
        self.write_offs.add(write_off["reference"])

    def _on_BillExtended(self, extension):
        day = self.extended[extension["bill"]] = bank_day(day_of(extension["extended_to"]))
        put_off = {extension["bill"]}
        for debt in self.debts:
            if debt.offsets & put_off:
                debt.deadline = max(debt.deadline, day)
                put_off.add(debt.document)

    def _on_InputRetracted(self, retraction):
        if retraction["key"][0] == "extensions":
            del self.extended[retraction["key"][1]]
        if retraction["key"][0] == "write_offs":
            self.write_offs.remove(retraction["key"][1])

    def _bill_again(self, days, day):
        for fall in self.falls:
            if days and fall.days and fall.days[0] <= days[1] and days[0] <= fall.days[1]:
                fall.told_on = day

    def _on_DebitRequested(self, request):
        self.requests[request["request"]] = request

    def _add_rows(self):
        rows, returned = self.rows, {row["reference"] for row in self.rows("returns")}
        for row in rows("past_bills"):
            name, end = f"{self.account}-{row['period_end']:%Y%m%d}", row["period_end"]
            self.debts.append(Debt(name, "", end, row["due_on"], row["unpaid"]))
        for row in rows("opening_balances"):
            if row["amount"] > 0:
                name, day = f"opening {row['reference']}", row["as_of"]
                self.debts.append(Debt(name, "", day, day, row["amount"]))
            else:
                self.money.append(Money(row["as_of"], row["reference"], -row["amount"], (), True))
        for row in rows("refunds"):
            day = row["refunded_on"]
            self.debts.append(Debt("refund", row["reference"], day, day, row["amount"]))
        for row in (each for each in rows("payments") if each["reference"] not in returned):
            request = self.requests.get(row["reference"], {})
            names = (row.get("pays"), *request.get("documents", ()))
            exempt = row.get("method") == "debit_delayed"
            self.money.append(Money(row["paid_on"], row["reference"], row["amount"], names, exempt))
        for row in rows("extensions"):
            for debt in (each for each in self.debts if each.document == row["bill"]):
                debt.extended_to = bank_day(row["extended_to"])
                debt.deadline = max(debt.deadline, debt.extended_to)

    def allocate(self, through=date.max):
        """Gives the money of the days up to `through` to the debts. Returns what found none."""
        money = [each for each in self.money if each.day <= through]
        write_offs = [row for row in self.rows("write_offs") if row["written_off_on"] <= through]
        return allocate(self.debts, money, write_offs, self.falls)

    def credit_on(self, day):
        """The most that can be refunded on a day, and leave enough for the refunds after it."""
        days = {day} | {x.day for x in self.debts if x.document == "refund" and x.day > day}
        return max(
            0,
            min(
                sum(x.amount for x in self.money if x.day <= each)
                - sum(x.amount for x in self.debts if x.day <= each)
                - sum(yen for x in self.debts for told, yen in x.fell if x.day <= each < told)
                - sum(yen for since, told, yen in self.credited if since <= each < told)
                for each in days
            ),
        )

    def debt_on(self, day):
        self.allocate(day)
        return sum(debt.open for debt in self.debts if debt.day <= day)

    def right_late_charges(self, plans, through):
        """By bill, for the payments made by that day, or by the last that was charged for."""
        charged_for = (each.day for each in self.money if each.reference in self.late_payments)
        self.allocate(max([through, *charged_for]))
        return Counter(
            {x.document: _late_charge(x, plans[x.price["tariff"]]) for x in self.debts if x.bill}
        )


def _late_charge(debt, plan):
    (gas, gas_tax), terms, parts = debt.gas, plan.terms, []
    read_on, issued_on = day_of(debt.bill["period_end"]), day_of(debt.bill["issued_on"])
    rate, left = Fraction(debt.bill["price"]["tax_rate"]), gas
    for money, yen, recovery in debt.paid:
        if left > 0 and not (money.exempt or recovery):
            parts.append((money.day, min(yen, left)))
        left -= yen
    if terms.early_days:
        deadline = max(debt.deadline, deadline_of(read_on, issued_on, terms.early_days, terms))
        if all(day <= deadline for day, _ in parts):
            return 0
        if plan.tax_included:
            return gas * 103 // 100 - gas
        net = (gas - gas_tax) * 103 // 100
        return net + int(net * rate) - gas
    printed = day_of(debt.bill["due_on"])
    due_on = max(printed, debt.extended_to, deadline_of(read_on, issued_on, terms.due_days, terms))
    return sum(
        (yen - int(yen * rate / (1 + rate))) * (day - due_on).days * 274 // 10**6
        for day, yen in parts
        if (day - due_on).days > terms.grace_days
    )
