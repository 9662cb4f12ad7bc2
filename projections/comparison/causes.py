"""The kinds of cause for which another system's bill can differ from ours."""

from domain.messages import Message, joined

OTHER_INDEX = Message("other_index", "neighbouring month's index")
MISSED_DISCOUNT = Message("missed_discount", "missed discount")
OTHER_DISCOUNT = Message("other_discount", "another discount")
OTHER_BAND = Message("other_band", "another band")
OTHER_SEASON = Message("other_season", "another season")
OTHER_ROUNDING = Message("other_rounding", "other rounding of the adjustment")
MISSED_SUBSIDY = Message("missed_subsidy", "missed subsidy")
OTHER_SUBSIDY = Message("other_subsidy", "another subsidy")
MISSED_PRORATION = Message("missed_proration", "missed proration")
OLDER_TARIFF = Message("older_tariff", "older tariff")
OTHER_TARIFF = Message("other_tariff", "another tariff")
OTHER_USAGE = Message("other_usage", "another usage")
LINE_LEFT_OUT = Message("line_left_out", "line left out")
TAX_LEFT_OUT = Message("tax_left_out", "tax left out")
UNKNOWN_ACCOUNT = Message("their_account_unknown", "unknown account")
PENDING_SETTLEMENT = Message("our_settlement_pending", "pending settlement")
WAIVED = Message("undercharge_waived", "waived undercharge")
SETTLEMENT_LEFT_OUT = Message("settlement_left_out", "settlement left out")
NOT_BILLED = Message("not_billed_yet", "not billed yet")
TAKEN_OVER = Message("billed_before_takeover", "before the takeover")
OTHER_DAY = Message("other_reading_day", "another reading day")


def cause(kind: Message, detail: Message) -> Message:
    """One likely cause. It has the code of its kind."""
    return joined([kind, detail], ": ")


def kind_of(said: Message) -> Message:
    """The kind that `cause` was given."""
    kind: Message = said.values["parts"][0]
    return kind
