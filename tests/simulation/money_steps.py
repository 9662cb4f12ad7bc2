"""The steps that move money, or ask for it."""

from datetime import date, timedelta

from tests.simulation import promises
from tests.simulation.naive_money import bank_day
from tests.simulation.office import PUNCTUAL, UNRULY
from tests.support.debits import answered

DAYS = {"payments": "paid_on", "refunds": "refunded_on", "write_offs": "written_off_on"}


def _documents(books):
    return sorted({debt.document for debt in books.debts if debt.amount and "-" in debt.document})


def _payment(office, account):
    chance, books = office.random, office.books(account)
    books.allocate()
    amounts = [debt.open for debt in books.debts if debt.open] or [2_000]
    amount = chance.choice([amounts[0], amounts[-1], sum(amounts), sum(amounts) + 700, 3_000])
    row = {"account": account, "reference": office.reference(), "amount": amount}
    row["paid_on"] = office.today - timedelta(chance.choice([0, 0, 0, 3, 10, 25, 45]))
    if (documents := _documents(books)) and chance.random() < 0.4:
        named = chance.choice(documents)
        used = any(each["reference"] == named for each in office.of("payments", account))
        row["reference" if chance.random() < 0.3 and not used else "pays"] = named
    return row


def pay(office, account):
    row = _payment(office, account)
    returned = {each["reference"] for each in office.of("returns", account)}
    assert office.put("payments", row) or row["reference"] in returned


def pay_on_the_wrong_account(office, account):
    """It is keyed on the other customer's account, and then moved in one step."""
    row = _payment(office, account) | {"reference": office.reference(), "pays": None}
    assert office.put("payments", row | {"account": PUNCTUAL})
    position = office.position("payments", row | {"account": PUNCTUAL})
    office.ledger.move_payment(position, account, reason="the neighbour's")
    office.forget("payments", row | {"account": PUNCTUAL})
    office.note("payments", row)


def transfer(office, account):
    """Money arrives at the bank and waits, until a later step finds whose it is."""
    ledger, chance = office.ledger, office.random
    if (waiting := office.unmatched) and chance.random() < 0.8:
        ledger.assign_transfer((found := waiting.pop()).transfer, account)
        row = {"account": account, "reference": found.transfer, "amount": found.amount}
        office.note("payments", row | {"paid_on": found.received_on, "by_bank": True})
        return
    row, path = _payment(office, account), office.folder / "statement.csv"
    line = f"{row['paid_on']},{row['amount']},フメイ{office.serial}"
    path.write_text(f"取引日,入金金額,摘要\n{line}\n", encoding="utf-8")
    ledger.import_transfers(path)
    office.unmatched = ledger.transfers()
    assert row["amount"] in [each.amount for each in office.unmatched]


def remind(office, account):
    position = office.read_log()
    office.ledger.remind(on=office.today)
    office.read_log()
    for event in (each for each in office.events(account) if each.position > position):
        promises.check_reminder(office, account, event.data)


def correct_money(office, account):
    chance = office.random
    kind = chance.choice(["payments"] * 5 + ["returns", "refunds", "write_offs", "extensions"])
    if not (rows := [row for row in office.of(kind, account) if not row.get("by_bank")]):
        return
    row, how = chance.choice(rows), chance.random()
    if how < 0.25 or kind not in DAYS:
        office.retract(kind, row)
    elif how < 0.5 and kind == "payments":
        back = {"account": account, "reference": row["reference"], "returned_on": office.today}
        office.put("returns", back)
    elif how < 0.75:
        office.put(kind, row | {"amount": row["amount"] * chance.randint(5, 14) // 10 + 1})
    else:
        office.put(kind, row | {DAYS[kind]: office.some_day()})


def _give_up(office, account, kind, most_on):
    """It must be taken if and only if the model allows it."""
    day = (
        office.today
        if account == PUNCTUAL
        else office.random.choice([office.some_day(), office.today])
    )
    most = most_on(day)
    amount = office.random.choice([most, most, most // 2, most + 1]) or 1
    row = {"account": account, "reference": office.reference(), DAYS[kind]: day, "amount": amount}
    assert office.put(kind, row) == (amount <= most), (row, most)


def refund(office, account):
    _give_up(office, account, "refunds", office.books(account).credit_on)


def write_off(office, account):
    _give_up(office, account, "write_offs", office.books(account).debt_on)


def extend(office, account):
    if documents := _documents(office.books(account)):
        row = {"account": account, "bill": office.random.choice(documents)}
        assert office.put("extensions", row | {"extended_to": office.some_day(ahead=60)})


def debit(office, account):
    """Asks the bank for what is owed, or takes in its answer."""
    ledger, path = office.ledger, office.folder / f"{office.reference()}.txt"
    if office.open_debit is None:
        day = bank_day(office.today)
        asked = ledger.request_debits(day, path).total
        promises.check_collected(office, account, asked, by_debit=True)
        office.open_debit = path.read_bytes() if asked else None
        return
    records = answered(office.open_debit, office.random.choice("0001"))
    path.write_bytes(b"".join(each + b"\r\n" for each in records))
    ledger.import_debit_result(path)
    office.open_debit = None
    office.read_log()
    if (last := office.events(account)[-1]).type == "PaymentReceived":
        paid_on = date.fromisoformat(last.data["paid_on"])
        office.note(
            "payments", last.data | {"account": account, "paid_on": paid_on, "by_bank": True}
        )


def promise_to_pay(office, after):
    """The punctual customer reads the documents that were issued after a position."""
    chance = office.random
    new = [event for event in office.events(PUNCTUAL) if event.position > after]
    books = office.books(PUNCTUAL)
    credit = books.allocate()
    owed = sum(debt.open for debt in books.debts) - credit
    for event in new:
        data = event.data
        if event.type == "BillIssued":
            name, asked = data["bill"], data["price"]["total"]
        elif event.type == "SettlementIssued":
            name, asked = data["settlement"], sum(line["amount"] for line in data["lines"])
        else:
            continue
        if chance.random() < 0.5:  # less the credit that the document shows
            asked = min(asked, owed)
        last = date.fromisoformat(data.get("early_until") or data["due_on"])
        paid_on = chance.choice([last, last, min(last, office.today + timedelta(2))])
        office.promise(asked, paid_on, chance.choice([None, None, name]))


def keep_promises(office):
    due = [row for row in office.promised if row["paid_on"] <= office.today]
    office.promised = [row for row in office.promised if row not in due]
    assert not due or office.put("payments", *due)


# Each step, and how often it is taken.
MONEY_STEPS = {
    UNRULY: {
        pay: 14,
        pay_on_the_wrong_account: 1,
        correct_money: 7,
        refund: 3,
        write_off: 4,
        extend: 2,
        debit: 5,
        transfer: 3,
        remind: 2,
    },
    PUNCTUAL: {refund: 3, extend: 1},
}
