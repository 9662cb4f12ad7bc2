"""Two workings of one bill, arranged to be read side by side."""

from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import zip_longest

from domain.pricing.steps import Step


def side_by_side(old: Sequence[Step], new: Sequence[Step]) -> list[tuple[Step | None, Step | None]]:
    """Like steps on one row. A step that only one side has stands alone."""
    names = [step.name for step in old], [step.name for step in new]
    rows: list[tuple[Step | None, Step | None]] = []
    for how, a, b, c, d in SequenceMatcher(None, *names).get_opcodes():
        if how == "equal":
            rows += zip(old[a:b], new[c:d], strict=True)
        else:
            rows += [*zip_longest(old[a:b], ()), *zip_longest((), new[c:d])]
    return rows
