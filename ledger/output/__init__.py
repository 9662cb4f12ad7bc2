"""Results as people and programs get them: JSON, report files, and words for a screen."""

from pathlib import PurePath

FORMATS = ("csv", "json", "xlsx")


def format_of(path: PurePath) -> str | None:
    """The format that a file's suffix stands for, if any."""
    suffix = path.suffix.lower().removeprefix(".")
    return suffix if suffix in FORMATS else None
