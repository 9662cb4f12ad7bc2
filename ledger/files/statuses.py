"""Watching the unread columns, for one that says a row failed, was cancelled or the like."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from domain.errors import Problem
from domain.events.layouts import FileLayout
from domain.messages import Message, phrase, sentences
from ledger.files import status_words as words
from ledger.files.dates import parse_date
from ledger.files.layout_fitting import distinct_names, header_key
from ledger.files.parts import code_key
from ledger.files.row import Row, shown
from ledger.files.spellings import loose
from ledger.files.stacking import is_empty
from ledger.files.status_words import SIGNS, Sign, status_text

_MOST_REMEMBERED, _MOST_UNKNOWN_TOLD = 2000, 10
_REMEDY = phrase("Correct or remove the row, or let a layout say what this value means.")
_READING_REMEDY = phrase(
    "Give it that kind in the column kind (検針区分), or let a layout say what this value means."
)


class Verdict(Enum):
    """What becomes of a row for its status."""

    WARN = auto()
    REFUSE = auto()
    LEAVE_OUT = auto()


class Finding(NamedTuple):
    """A status that is not normal."""

    verdict: Verdict
    problem: Problem


class StatusColumn:
    """One column that is not read, or that is read as free text."""

    def __init__(self, place: int, header: str, kind: str, layout: FileLayout | None) -> None:
        self.place, self.header = place, header
        self.quiet: set[str] = {""}
        """Cells that are known to say nothing."""
        self.says_something_else = False
        """Whether it has held a value that is neither normal nor a sign."""
        text = self._text = loose(header)
        self._signs = [each for each in SIGNS if re.fullmatch(each.kinds, kind)]
        self._is_result = bool(words.RESULT_HEADER.search(text))
        self._is_state = self._is_result or bool(words.STATE_HEADER.search(text))
        flags = (
            (each, re.fullmatch(f"{words.BEFORE}({each.headers}){words.FLAG_ENDING}", text))
            for each in self._signs
            if each.headers
        )
        self._flag = next(((sign, found["detail"]) for sign, found in flags if found), None)
        self.is_status = self._is_state or bool(self._flag or words.CLASS_HEADER.search(text))
        self._any_word = re.compile(
            "|".join(_as_word(each.words) for each in self._signs) or "(?!)"
        )
        self._keep = _codes(layout.keep, header) if layout else None
        self._leave_out = (_codes(layout.leave_out, header) if layout else None) or set()
        ignored = map(header_key, layout.ignore) if layout else ()
        self._unknown_to_tell = 0 if header_key(header) in ignored else _MOST_UNKNOWN_TOLD
        if self._keep is not None or "" in self._leave_out:
            self.quiet.clear()

    def is_quiet(self, cell: str) -> bool:
        """Whether a cell says nothing, whatever the rest of its row is. False if not yet known."""
        if cell in self.quiet:
            return True
        if self.is_status or self._keep is not None or self._leave_out:
            return False
        if not cell.isdigit() and self._any_word.search(status_text(cell)):
            return False
        self._remember(cell)
        return True

    def judge(self, row: Row, cell: str) -> Finding | None:
        """What this cell says against its row."""
        code, text = code_key(cell), status_text(cell)
        if code in self._leave_out:
            return self._finding(Verdict.LEAVE_OUT, row, cell, _REMEDY)
        if self._keep is not None and code not in self._keep:
            message = Message(
                "status_not_in_layout",
                "The layout does not list this value. Add it under keep or leave_out, or correct "
                "the row.",
            )
            return self._finding(Verdict.REFUSE, row, cell, message)
        if self._keep is not None or is_empty(cell) or self._is_normal(text):
            self._remember(cell)
            return None
        for sign, is_certain in self._signs_in(row, cell, text):
            if row.values.get("kind") in sign.reading_kinds or "ended_on" in row.values:
                return None
            verdict = Verdict.REFUSE if is_certain and sign.refuses else Verdict.WARN
            return self._finding(verdict, row, cell, _said(sign, verdict))
        self._remember(cell)
        if not ((self._is_state or self._flag) and self._unknown_to_tell):
            self.says_something_else = True
            return None
        self._unknown_to_tell -= 1
        message = Message(
            "unknown_status",
            "This status is not known to be normal, and its rows were read like any other. Check "
            "what it means; a layout can say which rows to take.",
        )
        return self._finding(Verdict.WARN, row, cell, message)

    def _is_normal(self, text: str) -> bool:
        if self._flag and (words.NO.fullmatch(text) or words.YES.fullmatch(text)):
            return not words.YES.fullmatch(text)
        # As the state of a supply, 開栓 only means that the gas is on.
        is_open = text == "開栓" and (self._is_state or "閉栓" in self._text)
        return is_open or bool(words.NORMAL.fullmatch(text))

    def _signs_in(self, row: Row, cell: str, text: str) -> Iterator[tuple[Sign, bool]]:
        """Each sign that the cell gives, and whether the cell says just that and no more."""
        # 振替不能（資金不足） says one thing twice.
        clauses = list(filter(None, words.CLAUSE_END.split(text)))
        for sign in self._signs:
            whole = re.compile(f"{words.BEFORE}({sign.words}){words.AFTER}")
            if whole.fullmatch(text) or (clauses and all(map(whole.fullmatch, clauses))):
                yield sign, True
        if self._flag:
            sign, detail = self._flag
            if detail and (sign.reading_kinds or not sign.refuses):
                yield sign, _is_day(cell, row)
            elif detail or words.YES.fullmatch(text):
                yield sign, True
        for sign in self._signs:
            if re.search(_as_word(sign.words), text):
                yield sign, self._is_result or (self.is_status and row.kind == "payments")
            elif sign is words.FAILURE and self._is_result:
                # Under 振替結果, every code of the banks but 0 is a failure.
                is_code = text.isdigit() and re.search("振替|引き?落|口振|debit", self._text)
                if is_code or text in ("×", "✕", "否", "未", "no", "false"):
                    yield sign, True

    def _remember(self, cell: str) -> None:
        if len(self.quiet) < _MOST_REMEMBERED:
            self.quiet.add(cell)

    def _finding(self, verdict: Verdict, row: Row, cell: str, message: Message) -> Finding:
        problem = row.problem(None, message)
        return Finding(
            verdict, replace(problem, column=shown(self.header.strip()) or None, value=shown(cell))
        )


def _said(sign: Sign, verdict: Verdict) -> Message:
    if verdict is Verdict.WARN:
        return Message(
            "row_may_differ",
            "This suggests that the row is {meaning}, but it was read like any other. Check it.",
            meaning=sign.meaning,
        )
    message = Message(
        "row_is_not_ordinary",
        "This says that the row is {meaning}, so it cannot be recorded as it stands.",
        meaning=sign.meaning,
    )
    return sentences(message, _READING_REMEDY if sign.reading_kinds else _REMEDY)


def _as_word(pattern: str) -> str:
    """A pattern that does not find English within a longer word: the ng of a reading."""
    return f"(?<![a-z])(?:{pattern})(?![a-z])"


def _codes(by_header: dict[str, tuple[str, ...]], header: str) -> set[str] | None:
    found = (codes for name, codes in by_header.items() if header_key(name) == header_key(header))
    return next(({code_key(code) for code in codes} for codes in found), None)


def _is_day(cell: str, row: Row) -> bool:
    with suppress(ValueError):
        return bool(parse_date(cell) == row.values.get("date"))
    return False


def status_columns(
    places: Sequence[int], names: Sequence[str], kind: str, layout: FileLayout | None
) -> list[StatusColumn]:
    """A watch on each of these columns, but for names and addresses."""
    called = {place: name for name, place in distinct_names(names).items()}
    told = {header_key(name) for name in (*layout.keep, *layout.leave_out)} if layout else set()
    places = [*places, *(at for at, name in called.items() if header_key(name) in told)]
    return [
        StatusColumn(place, called.get(place, ""), kind, layout)
        for place in dict.fromkeys(places)
        if header_key(called.get(place, "")) in told
        or not words.NAME_HEADER.search(loose(names[place]))
    ]
