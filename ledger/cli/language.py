"""The language that the command speaks."""

import locale
import os
import sys
from collections.abc import Mapping

from ledger.i18n import ENGLISH, JAPANESE, Language, Names, language_named

_spoken = ENGLISH


def spoken() -> Language:
    """The language of this run, with the names that it has learned."""
    return _spoken


def speak(language: Language) -> None:
    """Sets the language for the rest of this run."""
    global _spoken
    _spoken = language


def learn_names(names: Names) -> None:
    """Adds names to show in place of ids. They replace those learned before."""
    speak(_spoken.with_names({**_spoken.names, **names}))


def chosen_language(option: str | None, as_json: bool) -> Language:
    """By `--language`, GASLEDGER_LANGUAGE or the locale. A run for JSON ignores the locale."""
    if named := option or os.environ.get("GASLEDGER_LANGUAGE"):
        return language_named(named)
    return ENGLISH if as_json else language_named(locale_name(os.environ))


def locale_name(environment: Mapping[str, str]) -> str:
    """The locale for messages, in gettext's order. Windows is asked if none is set."""
    if environment.get("LC_ALL") in ("C", "POSIX"):  # how a script asks for untranslated output
        return "C"
    for wanted in environment.get("LANGUAGE", "").split(":"):
        if wanted.startswith((ENGLISH.code, JAPANESE.code)):
            return wanted
    for variable in ("LC_ALL", "LC_MESSAGES", "LANG"):
        if name := environment.get(variable):
            return name
    return _windows_locale()


def _windows_locale() -> str:
    if sys.platform == "win32":
        import ctypes

        return locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")
    return ""
