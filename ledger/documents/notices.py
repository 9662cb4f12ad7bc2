"""The settlement notice, and the notice of a late charge that no bill carries."""

from collections.abc import Iterator

from domain.amounts import figure
from domain.catalog.aggregate import Catalog
from domain.events.names import CAUSE_NAMES
from domain.events.settlement_line import Cause, SettlementLine, changed_lines
from domain.messages import Name
from domain.pricing.price import Price
from domain.tariff.discounts import NO_DISCOUNT
from ledger.documents import frame, words
from ledger.documents.charges import plan
from ledger.documents.letterhead import letterhead
from ledger.documents.rows import Column
from ledger.documents.sheet import Sheet
from ledger.documents.words import _, sen, volume, yen
from ledger.i18n import JAPANESE, Language, names_in
from projections.invoices.invoice import Invoice
from projections.invoices.settlement import SettlementBody, by_class, parts_of


def draw_settlement(sheet: Sheet, invoice: Invoice, body: SettlementBody) -> None:
    """Draws a settlement notice, with the late charges that were issued with it."""
    _opening(
        sheet,
        invoice,
        _("Settlement of your gas bills"),
        _(
            "Thank you for using our gas. We have worked out earlier bills again, and settle the "
            "difference as follows."
        ),
        returns=any(line.amount < 0 for line in body.settlement.lines),
    )
    causes = "\n".join(_causes(body))
    frame.notices(sheet, [(_("Why we settle"), causes), *frame.way_to_pay(invoice)])
    frame.balance(sheet, frame.balance_rows(invoice))
    sheet.notes(frame.balance_notes(invoice))
    _by_class(sheet, body)
    settled_lines(sheet, body)
    frame.late_charges(sheet, invoice)


def draw_late_notice(sheet: Sheet, invoice: Invoice) -> None:
    """Draws late charges that went out alone, as after supply has ended."""
    kinds = dict.fromkeys(frame.late_name(bool(each.amended)) for each in invoice.late)
    _opening(
        sheet,
        invoice,
        _("Notice of {charges}", charges="・".join(kinds)),
        _("This notice concerns gas bills that were paid after their deadline."),
        returns=any(each.amended and each.charge.amount < 0 for each in invoice.late),
    )
    frame.notices(sheet, frame.way_to_pay(invoice))
    frame.late_charges(sheet, invoice)
    frame.balance(sheet, frame.balance_rows(invoice))
    sheet.notes(frame.balance_notes(invoice))


def _opening(sheet: Sheet, invoice: Invoice, title: str, greeting: str, returns: bool) -> None:
    standing = _("Amendment of a qualified invoice")
    if returns:
        standing = _("Amendment of a qualified invoice, and return invoice")
    letterhead(sheet, invoice.letter, title, standing if invoice.qualified else "")
    sheet.paragraph(greeting)
    beside = [frame.deadline(invoice)]
    if returns:
        returned = (_("Day of the return"), words.day(invoice.letter.issued_on))
        beside = [returned] if invoice.balance < 0 else [*beside, returned]
    label = _("To be given back to you") if invoice.balance < 0 else frame.to_pay()
    frame.amount_box(sheet, label, abs(invoice.balance), beside)


def _language_of(catalog: Catalog) -> Language:
    versions = sorted(catalog.versions(), key=lambda each: each.effective_from)
    return JAPANESE.with_names(names_in(versions))


def _causes(body: SettlementBody) -> list[str]:
    """Each cause once. A lost condition names its fact, and since when."""
    language, found = _language_of(body.catalog), dict[str, None]()
    for line in body.settlement.lines:
        for cause in line.causes:
            found[language(CAUSE_NAMES[cause])] = None
        for loss in line.losses:
            said = _(
                "Since {since}, “{fact}” has been “{value}”, which does not meet the conditions.",
                since=loss.since,
                fact=language(Name("fact", loss.fact)),
                value=language(Name("value", loss.value, loss.fact)),
            )
            found[said] = None
    return list(found)


def _by_class(sheet: Sheet, body: SettlementBody) -> None:
    sheet.heading(_("The settlement for each rate of tax"))
    within = _("Tax within it")
    titles = [each for title in frame.amendment_titles() for each in (title, within)]
    sheet.table(
        [Column(frame.rate_title(), 22, "centre"), *(Column(x, 26, "right") for x in titles)],
        [
            [
                words.subject_to(was.tax_class),
                *map(yen, (was.total, was.tax, now.total, now.tax)),
                yen(now.total - was.total, signed=True),
                yen(now.tax - was.tax, signed=True),
            ]
            for was, now in by_class(body.amendments)
        ],
    )
    sheet.notes(
        [
            _(
                "The tax is that of each bill worked out again, less the tax that it stated. "
                "Keep this notice with those bills."
            )
        ]
    )


def settled_lines(sheet: Sheet, body: SettlementBody) -> None:
    """Draws each bill that a settlement corrects, with why, and its amounts before and after."""
    language, rows = _language_of(body.catalog), []
    for amendment in body.amendments:
        about = [_subject(amendment.line), "\n".join(_why(amendment.line, language))]
        for part in parts_of(amendment):
            rows.append([*about, *frame.amendment_cells(part)])
            about = ["", ""]
    sheet.heading(_("The bills that are corrected: {count}", count=len(body.amendments)))
    sheet.table([frame.bill_column(47), frame.reason_column(44), *frame.amendment_columns()], rows)


def _subject(line: SettlementLine) -> str:
    if line.period_start and line.period_end:
        named = f"No. {line.past_bill or line.bill}"
        if line.past_bill:
            # Our id for a past bill was never printed on it.
            known_by = words.month(line.period_end) if line.past_bill == line.bill else named
            named = _("{bill}, from our earlier system", bill=known_by)
        return f"{named}\n{line.period_start:%Y/%m/%d}～{line.period_end:%Y/%m/%d}"
    bills = line.uplift.bills if line.uplift else ()
    if len(bills) > 1:
        return _(
            "The {count} bills from no. {first} to no. {last}",
            first=bills[0],
            last=bills[-1],
            count=len(bills),
        )
    return f"No. {bills[0]}" if bills else _("The uplift that was billed")


def _why(line: SettlementLine, language: Language) -> Iterator[str]:
    for cause in line.causes:
        yield language(CAUSE_NAMES[cause])
        if line.before and line.after:
            yield from _changes(cause, line.before, line.after, language)
    if basis := line.uplift:
        discount = language(Name("discount", basis.discount, basis.tariff))
        if basis.bills:
            yield _(
                "{discount}: on corrected bills of {amount}",
                discount=discount,
                amount=yen(basis.rerated),
            )
        else:
            yield _("{discount}: the uplift is taken back", discount=discount)
    if forgone := line.rerated - line.billed - line.amount:
        said = _("{amount} of the difference is not charged", amount=yen(forgone))
        if forgone < 0:
            said = _("A difference of {amount} in the earlier bill stands", amount=yen(-forgone))
        yield said


def _changes(cause: Cause, was: Price, now: Price, language: Language) -> list[str]:
    """What changed, where a customer can check it."""
    if cause == "charges_changed":
        return [language(each) for each in changed_lines(was, now)]
    before, after = _state(cause, was, now, language), _state(cause, now, was, language)
    return [f"{before} → {after}"] if before != after else []


def _state(cause: Cause, price: Price, other: Price, language: Language) -> str:
    """The figure or the name that a cause changes. Most causes have none to show."""
    if cause in ("usage_changed", "estimate_trued_up"):
        return volume(price.usage)
    if cause in ("contract_lost", "contract_changed"):
        return plan(price, language)
    if cause in ("discount_lost", "discount_changed"):
        own = [x for x in price.discounts() if x not in other.discounts()] or [NO_DISCOUNT]
        return "・".join(language(Name("discount", each, price.tariff)) for each in own)
    if cause == "index_changed" and price.average_price is not None:
        return f"{yen(price.average_price)}/t"
    if cause == "index_changed" and price.adjustment is not None:
        return f"{sen(price.adjustment, signed=True)}/m³"
    if cause == "subsidy_changed":
        return _("{amount} yen", amount=figure(price.subsidy or 0)) + "/m³"
    return ""
