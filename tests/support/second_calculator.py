"""Late charges from the tariff texts, by the slow road, with none of the product's arithmetic.

Charges and money are each laid end to end on a line, and a part payment is where they overlap.
"""

from collections import Counter, defaultdict
from datetime import date
from itertools import accumulate

# Days of grace before interest. Takikawa and Suwa have a late price instead.
GRACE = {"home-heating": 0, "home-heating-general": 10, "ota": 10, "toyooka": 10}


def _charges(events, refunds):
    """Lists of day, rank on that day, amount and bill, oldest first."""
    queue, subjects, read = [], defaultdict(list), date.min

    def post(subject, day, amount, bill=None):
        if amount > 0 or bill:
            queue.append([day, bill is None, amount, bill])
            subjects[subject].append(queue[-1])
        for charge in sorted(subjects[subject], key=lambda each: each[:2])[::-1]:
            taken = min(charge[2], max(0, -amount))
            charge[2], amount = charge[2] - taken, amount + taken

    for event in events:
        data = event.data
        if event.type == "BillIssued":
            end = date.fromisoformat(data["period_end"])
            read = max(read, end)
            post(data["bill"], end, data["price"]["total"], data)
        elif event.type == "SettlementIssued":
            day = max(read, date.fromisoformat(data["issued_on"]))
            for line in data["lines"]:
                post(line["bill"] or "uplift", day, line["amount"])
        elif event.type == "LateChargeIssued":
            day = read if data["issued_with"] else max(read, date.fromisoformat(data["issued_on"]))
            post(("late", data["bill"]), day, data["amount"])
    for row in refunds:
        post(row["reference"], row["refunded_on"], row["amount"])
    return sorted(queue, key=lambda each: each[:2])


def _late_charge(bill, amount, parts):
    tariff = bill["price"]["tariff"]
    if bill["early_until"]:
        if not any(day > date.fromisoformat(bill["early_until"]) for day, _ in parts):
            return 0
        if tariff.startswith("suwa"):
            return amount * 103 // 100 - amount
        net = next(n for n in range(amount * 10 // 11, amount + 1) if n + n // 10 >= amount)
        raised = net * 103 // 100
        return raised + raised // 10 - amount
    grace = GRACE.get(tariff, GRACE.get(tariff.partition("-")[0]))
    late = [((day - date.fromisoformat(bill["due_on"])).days, paid) for day, paid in parts]
    return sum((paid - paid // 11) * days * 274 // 10**6 for days, paid in late if days > grace)


def late_charges(events, rows, through):
    """By bill, for the payments made by `through`. `rows` gives the standing rows of a kind."""
    returned = {row["reference"] for row in rows("returns")}
    money = sorted(
        [
            (row["written_off_on"], row["reference"], row["amount"], True)
            for row in rows("write_offs")
        ]
        + [
            (row["paid_on"], row["reference"], row["amount"], row["method"] == "debit_delayed")
            for row in rows("payments")
            if row["reference"] not in returned
        ]
    )
    reached = list(accumulate(amount for _, _, amount, _ in money))
    found, start = Counter(), 0
    for _, _, amount, bill in _charges(events, rows("refunds")):
        parts = [
            (day, overlap)
            for (day, _, size, exempt), end in zip(money, reached, strict=True)
            if (overlap := min(end, start + amount) - max(end - size, start)) > 0
            and not exempt
            and day <= through
        ]
        start += amount
        if bill:
            found[bill["bill"]] = _late_charge(bill, amount, parts)
    return found
