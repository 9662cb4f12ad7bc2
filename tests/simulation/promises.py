"""The five promises of docs/rulings.md, and what the ledger must share with the naive model."""

from datetime import date

from domain.account.billing import BillingOrder, issue_bills
from domain.errors import Held
from domain.events.envelope import Origin
from projections.read_models.source import HISTORY, LATEST, UNSETTLED
from projections.settlement.differences import differences
from projections.settlement.settle import SettlingOrder, settle
from projections.views.statement import statement
from tests.simulation.naive_prices import visits
from tests.simulation.office import ACCOUNTS, PUNCTUAL


def check_account(office, account):
    """All that must hold after any step. Returns the balance, and the late charges to settle."""
    with office.ledger._store.view() as view:
        found = statement(view, account)
        late = _check_caches(office, view, account)
    _check_books(office, account, found)
    return found.balance, late


def _check_caches(office, view, account):
    """The snapshot answers as a replay does, and plain `settle` does what `settle --all` does."""

    def sums(loaded):
        receivables = loaded.state.receivables
        return loaded.balance, receivables.due_dates(), loaded.closed

    def settled(loaded):
        try:
            return settle(
                loaded, view.catalog, SettlingOrder(Origin("test"), office.today, named=True)
            )
        except Held as held:
            return held.code

    def on(start, job):
        return next(view.work_on([account], job, start))[1]

    whole, marked, everything = on(HISTORY, lambda x: (sums(x), x.unsettled_from, settled(x)))
    assert on(LATEST, sums) == whole
    assert (on(UNSETTLED, settled) if marked else ([], [])) == everything
    if _unconfirmed(office, account):
        assert everything == "past_bills_unconfirmed"
        return []
    return everything.late_charges


def _check_books(office, account, statement):
    """The balance, the write-offs and each open bill, and with them the first two promises."""
    books = office.books(account)
    credit = books.allocate()
    owed, given_up = (sum(getattr(x, name) for x in books.debts) for name in ("open", "given_up"))
    assert (statement.balance, statement.written_off) == (owed - credit, given_up)
    assert [each.balance for each in statement.movements[-1:]] in ([], [statement.balance])
    unpaid = {debt.document: debt.open for debt in books.debts if debt.bill}
    assert {x.bill: x.open for x in statement.bills if x.bill in unpaid} == unpaid
    # Credit is money that came in beyond all that was charged, and never a write-off or a waiver.
    beyond = sum(x.amount for x in books.money) - sum(x.amount for x in books.debts)
    assert statement.credit == max(0, beyond)
    assert min(books.waived.values(), default=0) >= 0
    if account == PUNCTUAL:
        # Nobody can pay in time a bill that is overdue on arrival.
        overdue = {x.bill for x in statement.bills if (x.early_until or x.due_on) < x.issued_on}
        assert {each.bill for each in statement.late_charges} <= overdue
    if not _unconfirmed(office, account):
        waits = sum(office.gaps(account, books).values())
        assert bool(waits) <= bool(statement.unsettled_periods)


def _unconfirmed(office, account):
    right = office.right(account)
    ends = (row["period_end"] for row in office.of("past_bills", account))
    return [end for end in ends if end in right and (account, end) not in office.confirmed]


def confirm_past_bills(office):
    for account in ACCOUNTS:
        if ends := _unconfirmed(office, account):
            left = office.random.random() < 0.4
            office.ledger.confirm_takeover(account, reason="checked", settle_differences=left)
            office.read_log()
            gaps = office.gaps(account, office.books(account))
            totals = {row["period_end"]: row["total"] for row in office.of("past_bills", account)}
            for end in [key[1] for key in office.confirmed if left and key[0] == account] + ends:
                # Confirming again accepts the corrected total, and no other news.
                key = account, end
                more = office.totals[key] - totals[end] if key in office.totals else gaps[end]
                office.accepted[key] = 0 if left else office.accepted[key] + more
                office.totals[key] = totals[end]
                office.confirmed.add(key)


def check_collected(office, account, asked, by_debit=False):
    """No more is asked for than will be owed once the account is settled, and not of a stranger."""
    if not asked:
        return
    books = office.books(account)
    books.allocate()
    owed = sum(debt.open for debt in books.debts)
    unsure = _unconfirmed(office, account)
    gaps = {end: gap for end, gap in office.gaps(account, books).items() if end not in unsure}
    # A fall is first taken out of what was waived.
    pending = sum(gap if gap > 0 else min(0, gap + books.waived[end]) for end, gap in gaps.items())
    given_up = sum(debt.given_up for debt in books.debts)
    assert asked <= owed + min(0, pending + given_up)
    assert not (by_debit and len(office.of("contracts", account)) > 1)


def check_reminder(office, account, reminder):
    """It is only for what is overdue, and that neither a debit nor a settlement will clear."""
    books = office.books(account)
    books.allocate()
    for arrear in reminder["arrears"]:
        debts = [each for each in books.debts if each.document == arrear["document"]]
        assert arrear["amount"] == sum(each.open for each in debts)
        assert debts[0].extended_to < office.today
        assert date.fromisoformat(arrear["due_on"]) < office.today
    check_collected(office, account, sum(each["amount"] for each in reminder["arrears"]))


def balances_after(office, runs, waive):
    """The balances after these runs, made in memory on full replays. Nothing is saved."""
    origin, today, found = Origin("test"), office.today, {}
    with office.ledger._store.view() as view:
        for account in view.replay(ACCOUNTS):
            for run in runs:
                account.unsettled_from = date.min
                if run == "bill":
                    issue_bills(
                        account,
                        view.catalog,
                        BillingOrder(origin, today, today, named=True),
                        differences,
                    )
                else:
                    settle(account, view.catalog, SettlingOrder(origin, today, waive, named=True))
            found[account.account_id] = account.balance
    return found


def check_no_false_charge(office, account, position, to_settle):
    """No late charge since that position was taken back, or would be by `settle`."""
    issued = [
        (each.data["bill"], each.data["kind"], each.data["amount"])
        for each in office.events(account)
        if each.position > position and each.type == "LateChargeIssued"
    ]
    raised = set()
    for bill, kind, amount in issued + [(x.bill, x.kind, x.amount) for x in to_settle]:
        if amount > 0:
            raised.add((bill, kind))
        assert amount > 0 or (bill, kind) not in raised


def check_all_put_right(office, account, position):
    """After `bill` and `settle`, which began at that position, all stands as the model has it."""
    books, right = office.books(account), office.right(account)
    past = office.past_through(account) or date.min
    assert not any(office.gaps(account, books).values()), office.gaps(account, books)
    for end in {end for end in [*right, *books.charged] if end > past}:
        assert end in books.charged
        assert books.tax[end] == (right[end].tax if end in right else 0), end
    ended = visits(office.of("readings", account))[-1][1][0]["kind"] == "closing"
    due = books.right_late_charges(office.plans, office.today if ended else books.billed_through)
    newest = f"{account}-{books.billed_through:%Y%m%d}"
    carried = any(
        each.position > position and each.type == "BillIssued" and each.data["bill"] == newest
        for each in office.events(account)
    )
    # A bill's first late charge waits for a new bill to carry it.
    for bill in {*due, *books.late}:
        if books.late[bill] or carried or ended:
            assert books.late[bill] == due[bill], bill
