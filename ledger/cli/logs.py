"""Turning the log on, for a run of the command."""

import logging
import os

from ledger.support.log import log

_OFF = ("0", "off", "no", "false")
_HANDLER = logging.StreamHandler()
_HANDLER.setFormatter(
    logging.Formatter("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%dT%H:%M:%S%z")
)


def start_log(*, asked: bool = False, by_default: bool = False) -> None:
    """Logs to standard error if `--log` asked for it, or else as GASLEDGER_LOG says."""
    setting = os.environ.get("GASLEDGER_LOG", "").strip().lower()
    if asked or (setting not in _OFF if setting else by_default):
        log.setLevel(logging.INFO)
        log.addHandler(_HANDLER)
