"""Reports as files. Rows are written as they come, so memory does not grow with their number."""

from pathlib import PurePath

FORMATS = ("csv", "json", "xlsx")


def format_of(path: PurePath) -> str | None:
    suffix = path.suffix.lower().removeprefix(".")
    return suffix if suffix in FORMATS else None
