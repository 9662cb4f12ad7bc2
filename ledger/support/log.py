"""The log of what the program did. It holds no personal detail, token or password.

It is silent until a handler is added to the logger "gasledger", or to the root logger.
"""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager

from domain.errors import LedgerError, Refused

log = logging.getLogger("gasledger")
log.addHandler(logging.NullHandler())


@contextmanager
def logged(run: str) -> Iterator[dict[str, int]]:
    """Logs a run with its time, and with the counts that are put into the dictionary.

    Of a refusal only the codes are logged, since its text may quote a customer's details.
    """
    counts: dict[str, int] = {}
    start = time.monotonic()
    try:
        yield counts
    except Refused as refused:
        codes = ",".join(sorted({each.code for each in refused.problems}))
        log.info("%s refused: faults=%d codes=%s", run, len(refused.problems), codes)
        raise
    except LedgerError as error:
        log.info("%s refused: codes=%s", run, error.code)
        raise
    except Exception as error:
        log.error("%s failed: %s", run, type(error).__name__)
        raise
    figures = "".join(f"{name}={count} " for name, count in counts.items())
    log.info("%s done: %sseconds=%.2f", run, figures, time.monotonic() - start)
