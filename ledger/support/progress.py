"""How long work tells its caller how far it is."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# Called with the stage's name, the units done, and the total if that is known.
Progress = Callable[[str, int, int | None], None]


def silent(stage: str, done: int, total: int | None) -> None:
    """The progress of a caller that does not ask for any."""


@contextmanager
def bulk_work() -> Iterator[None]:
    """A batch keeps many small objects alive, and the collector would scan them again and again."""
    before = gc.get_threshold()
    gc.set_threshold(200_000, *before[1:])
    try:
        yield
    finally:
        gc.set_threshold(*before)
