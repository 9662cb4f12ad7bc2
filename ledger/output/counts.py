"""Numbers of things, in words. A noun that lacks its case here fails the type check."""

from typing import Literal

from domain.messages import Message, phrase, plural

Noun = Literal[
    "account",
    "bill",
    "correction",
    "debit",
    "document",
    "event",
    "failure",
    "fault",
    "held account",
    "late charge",
    "line",
    "new row",
    "new tariff",
    "page",
    "payment",
    "period",
    "record",
    "settlement",
    "time",
]


def counted(count: int, noun: Noun) -> Message:
    """The count with its noun, such as "3 bills"."""
    match noun:
        case "account":
            return plural(count, "{count:,} account", "{count:,} accounts")
        case "bill":
            return plural(count, "{count:,} bill", "{count:,} bills")
        case "correction":
            return plural(count, "{count:,} correction", "{count:,} corrections")
        case "debit":
            return plural(count, "{count:,} debit", "{count:,} debits")
        case "document":
            return plural(count, "{count:,} document", "{count:,} documents")
        case "event":
            return plural(count, "{count:,} event", "{count:,} events")
        case "failure":
            return plural(count, "{count:,} failure", "{count:,} failures")
        case "fault":
            return plural(count, "{count:,} fault", "{count:,} faults")
        case "held account":
            return plural(count, "{count:,} held account", "{count:,} held accounts")
        case "late charge":
            return plural(count, "{count:,} late charge", "{count:,} late charges")
        case "line":
            return plural(count, "{count:,} line", "{count:,} lines")
        case "new row":
            return plural(count, "{count:,} new row", "{count:,} new rows")
        case "new tariff":
            return plural(count, "{count:,} new tariff", "{count:,} new tariffs")
        case "page":
            return plural(count, "{count:,} page", "{count:,} pages")
        case "payment":
            return plural(count, "{count:,} payment", "{count:,} payments")
        case "period":
            return plural(count, "{count:,} period", "{count:,} periods")
        case "record":
            return plural(count, "{count:,} record", "{count:,} records")
        case "settlement":
            return plural(count, "{count:,} settlement", "{count:,} settlements")
        case "time":
            return plural(count, "{count:,} time", "{count:,} times")


def yen(amount: int, signed: bool = False) -> Message:
    """An amount in running text, such as "1,200 yen"."""
    figure = f"{amount:+,}" if signed else f"{amount:,}"
    return phrase("{amount} yen", amount=figure)
