"""Making a layout by answering questions about a file, with no TOML."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from pydantic import ValidationError

from domain.errors import Problem, Refused
from domain.events.layouts import FileLayout
from domain.messages import Message, Name, joined, phrase
from ledger.files.columns import Column, Kind
from ledger.files.layout_checks import layout_faults
from ledger.files.layout_drafts import LAYOUT_KINDS, Draft, unreadable
from ledger.files.layout_fitting import column_in, lacking
from ledger.files.parts import joiner
from ledger.files.recognition import MASTER_KINDS
from ledger.files.row import shown
from ledger.files.toml_faults import describe
from ledger.files.words import METHODS

STATUS, KEEP, LEAVE_OUT = "status", "keep", "leave_out"
# These take any word, so an office's number for one is not refused, and must be asked about.
_OFTEN_CODED = ("tariff", "discount", "method", "fact")


class Question(NamedTuple):
    """One field of the form. Without `options` it takes text."""

    field: str
    label: str
    options: Mapping[str, str] | None
    guess: str = ""


class Choices:
    """A draft and the answers so far. An answer can raise further questions, as of its codes."""

    def __init__(self, draft: Draft, answers: Mapping[str, str]) -> None:
        self.draft, self._answers = draft, answers
        self.kind = LAYOUT_KINDS[draft.layout.kinds[0]]
        further = MASTER_KINDS[1:] if self.kind.name == MASTER_KINDS[0] else draft.layout.kinds[1:]
        self._targets: dict[str, tuple[Kind, Column]] = {
            f"{kind.name}.{column.name}" if further and column.name != "account" else column.name: (
                kind,
                column,
            )
            for kind in (self.kind, *(LAYOUT_KINDS[name] for name in further))
            for column in (kind.all_columns if kind is self.kind else kind.columns)
            if column.name != "replaces" and (kind is self.kind or column.name != "account")
        }

    def __reduce__(self) -> tuple[Any, ...]:
        """A kind holds its parsers, which cannot be pickled."""
        return Choices, (self.draft, self._answers)

    def answer(self, question: Question) -> str:
        """The answer that was given, or else the guess."""
        return self._answers.get(question.field, question.guess).strip()

    def columns(self) -> list[Question]:
        """For each header: which column it is. No answer ignores it."""
        options: dict[str, str] = {
            target: column.title
            if kind is self.kind
            else joined([Name("kind", kind.name), column.title], ": ")
            for target, (kind, column) in self._targets.items()
        }
        options[STATUS] = phrase("A status that says which rows to take")
        found = []
        for place, header in enumerate(self.draft.samples):
            guess = self.draft.layout.columns.get(header, "")
            guess = guess if guess in options or not guess else f"{self.kind.name}.{guess}"
            found.append(Question(f"column-{place}", header, options, guess))
        return found

    def further(self) -> list[Question]:
        """What the columns that were chosen leave open."""
        return [each for _, _, each in self._codes()] + [each for _, each in self._constants()]

    @property
    def all_asked(self) -> bool:
        """Whether every question has been put, even if its answer was left empty."""
        return all(each.field in self._answers for each in self.further())

    def _chosen(self) -> dict[str, str]:
        answers = {each.label: self.answer(each) for each in self.columns()}
        return {header: x for header, x in answers.items() if x in self._targets or x == STATUS}

    def _codes(self) -> Iterator[tuple[str, str, Question]]:
        """Each header and value that needs a meaning."""
        chosen = self._chosen()
        for place, (header, values) in enumerate(self.draft.samples.items()):
            if not (target := chosen.get(header)):
                continue
            codes, options = self._unknown(target, values)
            for number, code in enumerate(codes):
                label = phrase("{header}: what {code} means", header=header, code=shown(code))
                yield header, code, Question(f"code-{place}-{target}-{number}", label, options)

    def _unknown(self, target: str, values: list[str]) -> tuple[list[str], dict[str, str] | None]:
        if target == STATUS:
            return values, {KEEP: phrase("Take the row"), LEAVE_OUT: phrase("Leave the row out")}
        column = self._targets[target][1]
        words = column.choices or (tuple(METHODS.values()) if column.name == "method" else ())
        options: dict[str, str] = {word: Name("value", word) for word in words}
        if column.name in _OFTEN_CODED:
            return [each for each in values if each.strip().isdecimal()], options or None
        return unreadable(column, values) if column.choices else [], options

    def _constants(self) -> Iterator[tuple[str, Question]]:
        """Each needed column that no header gives, but for those that differ from row to row."""
        chosen = self._chosen().values()
        for target, (kind, column) in self._targets.items():
            varies = column.name in ("account", "reference") or column.type in ("yen", "decimal")
            if kind is self.kind and column.in_header and target not in chosen and not varies:
                label = phrase("{column}: one value for every row", column=column.title)
                yield target, Question(f"constant-{target}", label, None)

    def layout(self, name: str) -> FileLayout:
        """The layout that the answers give. Raises Refused if it could not read the file."""
        chosen = self._chosen()
        columns = {header: target for header, target in chosen.items() if target != STATUS}
        tables: dict[str, dict[str, list[str]]] = {KEEP: {}, LEAVE_OUT: {}}
        codes: dict[str, dict[str, str]] = {}
        for header, code, question in self._codes():
            if chosen[header] == STATUS:
                tables[KEEP].setdefault(header, [])
                tables.get(self.answer(question), {}).setdefault(header, []).append(code)
            elif meaning := self.answer(question):
                codes.setdefault(chosen[header], {})[code] = meaning
        constants = {x: answer for x, each in self._constants() if (answer := self.answer(each))}
        constants |= self.draft.layout.constants
        kinds = [self.kind.name, *(self._targets[each][0].name for each in columns.values())]
        try:
            layout = FileLayout(
                name=name.strip(),
                kinds=tuple(dict.fromkeys(kinds)),
                columns=columns,
                ignore=tuple(each for each in self.draft.samples if each not in chosen),
                codes=codes,
                constants={
                    k: v
                    for k, v in constants.items()
                    if k.partition(".")[0] in kinds or "." not in k
                },
                keep={header: tuple(each) for header, each in tables[KEEP].items()},
                leave_out={header: tuple(each) for header, each in tables[LEAVE_OUT].items()},
            )
        except ValidationError as error:
            raise Refused(map(Problem, describe(error, FileLayout.model_fields))) from None
        if faults := layout_faults(layout) or [*self._twice(columns), *self._absent(layout)]:
            raise Refused(map(Problem, faults))
        return layout

    def _twice(self, columns: Mapping[str, str]) -> Iterator[Message]:
        for target, (_, column) in self._targets.items():
            headers = [header for header, each in columns.items() if each == target]
            if len(headers) > 1 and not joiner(column.name):
                yield Message(
                    "column_chosen_twice",
                    "{headers} are all read as {column}. Choose it for only one.",
                    headers=joined(headers),
                    column=column.title,
                )

    def _absent(self, layout: FileLayout) -> Iterator[Message]:
        if absent := lacking(layout, list(self.draft.samples), LAYOUT_KINDS):
            yield Message(
                "columns_not_chosen",
                "These are needed too: {columns}. Choose a column for each.",
                columns=joined(absent),
            )


def target_title(kinds: Sequence[str], target: str) -> str:
    """What people call the column that `column` or `kind.column` means among these kinds."""
    columns = (
        column.title
        for kind in map(LAYOUT_KINDS.__getitem__, kinds)
        for column in kind.all_columns
        if column.name == column_in(kind, target)
    )
    return next(columns, target)
